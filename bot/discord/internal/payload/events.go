package payload

import (
	"encoding/json"
	"time"

	"github.com/usher-bot/usher/bot/discord/internal/directory"
	"github.com/usher-bot/usher/bot/discord/internal/render"
	"github.com/usher-bot/usher/framework"
)

type memberEvent struct {
	directory.Member
	Pending bool      `json:"pending"`
	Joined  time.Time `json:"joined_at"`
}

type reactionEvent struct {
	UserID    string           `json:"user_id"`
	ChannelID string           `json:"channel_id"`
	MessageID string           `json:"message_id"`
	Member    directory.Member `json:"member"`
	Emoji     render.Emoji     `json:"emoji"`
}

// Common returns the [framework.Event.Common] of a gateway event, which is nil for most.
func Common(name string, data []byte) func() (any, error) {
	switch name {
	case "GUILD_MEMBER_ADD":
		return decoder(data, func(e memberEvent) any {
			return framework.MemberJoined{Member: e.View(), Pending: e.Pending, At: e.Joined}
		})
	case "GUILD_MEMBER_UPDATE":
		return decoder(data, func(e memberEvent) any { return framework.MemberChanged{Member: e.View(), Pending: e.Pending} })
	case "GUILD_MEMBER_REMOVE":
		return decoder(data, func(e memberEvent) any { return framework.MemberLeft{Member: e.View()} })
	case "MESSAGE_REACTION_ADD", "MESSAGE_REACTION_REMOVE":
		removed := name == "MESSAGE_REACTION_REMOVE"
		return decoder(data, func(e reactionEvent) any {
			e.Member.User.ID = e.UserID
			return framework.Reaction{ChannelID: e.ChannelID, MessageID: e.MessageID, Emoji: e.Emoji.String(), Member: e.Member.View(), Removed: removed}
		})
	}
	return nil
}

func decoder[E any](data []byte, view func(E) any) func() (any, error) {
	return func() (any, error) {
		var event E
		if err := json.Unmarshal(data, &event); err != nil {
			return nil, err
		}
		return view(event), nil
	}
}
