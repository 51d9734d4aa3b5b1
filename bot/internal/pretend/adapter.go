package pretend

import (
	"context"
	"fmt"
	"slices"

	"github.com/usher-bot/usher/framework"
)

// adapter is one bot's connection to a Server.
type adapter struct {
	server *Server
	user   framework.Member
}

func (*adapter) Platform() string { return Platform }

// Run has nothing to read: whoever made the server hands messages to the inbox.
func (*adapter) Run(ctx context.Context, _ *framework.Inbox) error {
	<-ctx.Done()
	return nil
}

func (a *adapter) Mentions(string) []string {
	return []string{"<@" + a.user.ID + ">", "<@!" + a.user.ID + ">"}
}

func (a *adapter) Send(_ context.Context, channelID string, reply framework.Reply) (string, error) {
	if _, isDM := a.server.dmPartner(channelID); !isDM {
		channel, _, err := a.server.FindChannel(channelID)
		if err != nil || channel.ID != channelID || channel.Kind == framework.KindCategory {
			return "", fmt.Errorf("send to channel %q: %w", channelID, framework.ErrNotFound)
		}
	}
	return a.server.post(Post{Reply: reply, Bot: a.user.Name, ChannelID: channelID})
}

func (a *adapter) Delete(_ context.Context, _, messageID string) error {
	a.server.watcher.Deleted(a.user.Name, messageID)
	return nil
}

func (a *adapter) Guilds() []string {
	var ids []string
	for _, guild := range a.server.guilds {
		ids = append(ids, guild.ID)
	}
	return ids
}

func (a *adapter) Guild(id string) (*framework.Guild, bool) { return a.server.Guild(id) }

func (a *adapter) Channel(_ context.Context, guildID, channelID string) (framework.Channel, error) {
	if guild, ok := a.server.Guild(guildID); ok {
		for _, channel := range guild.Channels {
			if channel.ID == channelID {
				return channel, nil
			}
		}
	}
	return framework.Channel{}, fmt.Errorf("channel %q: %w", channelID, framework.ErrNotFound)
}

func (a *adapter) Member(_ context.Context, guildID, userID string) (framework.Member, error) {
	if _, ok := a.server.Guild(guildID); !ok && guildID != "" {
		return framework.Member{}, fmt.Errorf("guild %q: %w", guildID, framework.ErrNotFound)
	}
	member, err := a.server.FindMember(guildID, userID)
	if i := slices.IndexFunc(a.server.bots, func(bot framework.Member) bool { return isUser(bot, userID) }); err != nil && i >= 0 {
		return a.server.bots[i], nil
	}
	return member, err
}

func (a *adapter) CanWrite(ctx context.Context, guildID, channelID string, who framework.Member) (bool, error) {
	channel, err := a.Channel(ctx, guildID, channelID)
	if err != nil || channel.Kind == framework.KindCategory {
		return false, err
	}
	return !AdminsOnly(channelID) || who.ID == OperatorID || slices.Contains(who.Roles, adminsID), nil
}

// AdminsOnly reports whether ordinary members cannot write in a channel.
func AdminsOnly(channelID string) bool { return channelID == announcementsID }

// Responder returns the function by which a bot answers in a channel.
func Responder(bot *framework.Bot, channelID string) framework.Responder {
	return func(ctx context.Context, reply framework.Reply) (string, error) {
		return bot.Adapter().Send(ctx, channelID, reply)
	}
}
