package pretend

import (
	"cmp"
	"encoding/json"
	"errors"
	"regexp"
	"time"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/framework"
)

const (
	memberAdd      = "GUILD_MEMBER_ADD"
	memberUpdate   = "GUILD_MEMBER_UPDATE"
	memberRemove   = "GUILD_MEMBER_REMOVE"
	reactionAdd    = "MESSAGE_REACTION_ADD"
	reactionRemove = "MESSAGE_REACTION_REMOVE"

	// mostEvents is how many may wait, and how many one action may cause.
	mostEvents = 1024
)

var customEmoji = regexp.MustCompile(`^<(a?):(\w+):(\d+)>$`)

// payload has the fields of Discord's events about members and reactions.
type payload struct {
	GuildID string `json:"guild_id,omitzero"`
	memberPayload

	UserID    string        `json:"user_id,omitzero"`
	ChannelID string        `json:"channel_id,omitzero"`
	MessageID string        `json:"message_id,omitzero"`
	Member    memberPayload `json:"member,omitzero"`
	Emoji     emojiPayload  `json:"emoji,omitzero"`
}

type memberPayload struct {
	User     userPayload `json:"user,omitzero"`
	Nick     string      `json:"nick,omitzero"`
	Roles    []string    `json:"roles,omitzero"`
	Pending  bool        `json:"pending,omitzero"`
	Joined   time.Time   `json:"joined_at,omitzero"`
	TimedOut time.Time   `json:"communication_disabled_until,omitzero"`
}

type userPayload struct {
	ID         string `json:"id"`
	Username   string `json:"username"`
	GlobalName string `json:"global_name,omitzero"`
	Bot        bool   `json:"bot,omitzero"`
}

type emojiPayload struct {
	ID       string `json:"id,omitzero"`
	Name     string `json:"name"`
	Animated bool   `json:"animated,omitzero"`
}

func userOf(member framework.Member) userPayload {
	return userPayload{ID: member.ID, Username: member.Name, Bot: member.Bot}
}

func (m memberPayload) member() framework.Member {
	return framework.Member{ID: m.User.ID, Name: cmp.Or(m.Nick, m.User.GlobalName, m.User.Username), Roles: m.Roles, Bot: m.User.Bot}
}

func emojiOf(written string) emojiPayload {
	if parts := customEmoji.FindStringSubmatch(written); parts != nil {
		return emojiPayload{parts[3], parts[2], parts[1] != ""}
	}
	return emojiPayload{Name: written}
}

func (e emojiPayload) written() string {
	switch {
	case e.ID == "":
		return e.Name
	case e.Animated:
		return "<a:" + e.Name + ":" + e.ID + ">"
	}
	return "<:" + e.Name + ":" + e.ID + ">"
}

// NewEvent returns the event that Discord sends as data, in each form that a listener
// can ask for. Decode works for the events about members and reactions.
func NewEvent(guildID, name string, data []byte) framework.Event {
	return framework.Event{
		Name: name, GuildID: guildID, JSON: data,
		Decode: func() (any, error) {
			into := map[string]any{
				memberAdd: new(discordgo.GuildMemberAdd), memberUpdate: new(discordgo.GuildMemberUpdate), memberRemove: new(discordgo.GuildMemberRemove),
				reactionAdd: new(discordgo.MessageReactionAdd), reactionRemove: new(discordgo.MessageReactionRemove),
			}[name]
			return into, json.Unmarshal(data, into)
		},
		Common: func() (any, error) {
			var p payload
			err := json.Unmarshal(data, &p)
			switch name {
			case memberAdd:
				return framework.MemberJoined{Member: p.member(), At: p.Joined, Pending: p.Pending}, err
			case memberUpdate:
				return framework.MemberChanged{Member: p.member(), Pending: p.Pending}, err
			case memberRemove:
				p.Roles = nil
				return framework.MemberLeft{Member: p.member()}, err
			}
			p.Member.User.ID = cmp.Or(p.UserID, p.Member.User.ID)
			return framework.Reaction{
				ChannelID: p.ChannelID, MessageID: p.MessageID, Emoji: p.Emoji.written(), Member: p.Member.member(), Removed: name == reactionRemove,
			}, err
		},
	}
}

func (s *Server) memberPayload(guildID, userID string) memberPayload {
	member, _ := s.FindAnyone(guildID, userID) // the caller has found them
	standing := s.Standing(guildID, userID)
	return memberPayload{
		User: userOf(member), Roles: append([]string{}, member.Roles...),
		Pending: standing.Pending, Joined: standing.joined, TimedOut: standing.TimedOutUntil,
	}
}

func (s *Server) announceMember(name, guildID, userID string) {
	s.announce(name, payload{GuildID: guildID, memberPayload: s.memberPayload(guildID, userID)})
}

func (s *Server) announce(name string, p payload) {
	data, _ := json.Marshal(p) // texts, and times near the present
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.events) < mostEvents {
		s.events = append(s.events, NewEvent(p.GuildID, name, data))
	}
}

// Settle passes each event that has happened to hand, also those that this causes in
// turn. Events wait for it, so that their answers come in the same order every time.
func (s *Server) Settle(hand func(framework.Event)) error {
	for range mostEvents {
		s.mu.Lock()
		if len(s.events) == 0 {
			s.mu.Unlock()
			return nil
		}
		event := s.events[0]
		s.events = s.events[1:]
		s.mu.Unlock()
		hand(event)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.events = nil
	return errors.New("the bots keep causing events for their own listeners, so the rest are dropped")
}
