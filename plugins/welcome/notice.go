package welcome

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/storage"
)

// kind is which notice, and the key under which a guild keeps it.
type kind string

const (
	greeting kind = "greeting"
	farewell kind = "farewell"
)

// notice is off without a channel, and has the default text without one of its own.
type notice struct {
	ChannelID string `json:"channel"`
	Text      string `json:"text"`
}

func (k kind) read(r storage.Reader) (notice, error) {
	n, err := storage.Get[notice](r, string(k))
	if errors.Is(err, storage.ErrNotFound) {
		err = nil
	}
	return n, err
}

func (k kind) load(s *framework.Scope) (n notice, err error) {
	err = s.GuildStorage().View(s, func(r storage.Reader) (err error) {
		n, err = k.read(r)
		return err
	})
	return n, err
}

// change edits the notice, and replies with how it then stands.
func (k kind) change(c *framework.Context, edit func(*notice)) error {
	var n notice
	err := c.GuildStorage().Update(c, func(tx storage.Tx) (err error) {
		if n, err = k.read(tx); err != nil {
			return err
		}
		edit(&n)
		return storage.Put(tx, string(k), n)
	})
	if err != nil {
		return err
	}
	return c.Reply(k.describe(c, n))
}

func (k kind) describe(c *framework.Context, n notice) string {
	switch text := k.render(&c.Scope, n, c.Message.Sender); {
	case k == greeting && n.ChannelID == "":
		return c.T("New members get no greeting.")
	case k == greeting:
		return c.T("New members are greeted in <#%s>, like this:\n%s", n.ChannelID, text)
	case n.ChannelID == "":
		return c.T("Members who leave get no farewell.")
	default:
		return c.T("Members who leave get a farewell in <#%s>, like this:\n%s", n.ChannelID, text)
	}
}

// render speaks the server's language, as a notice is for everyone.
func (k kind) render(s *framework.Scope, n notice, who framework.Member) string {
	s = s.For("")
	text, user, server := s.T("Welcome to {server}, {user}!"), "<@"+who.ID+">", s.T("the server")
	if k == farewell {
		// A mention of someone who has left shows as a number.
		text, user = s.T("{user} has left {server}."), cmp.Or(strings.ReplaceAll(framework.Escape(who.Name), "://", ":\u200b//"), user)
	}
	if guild, ok := s.Bot.Adapter().Guild(s.GuildID); ok {
		server = framework.Escape(guild.Name)
	}
	return strings.NewReplacer("{user}", user, "{server}", server).Replace(cmp.Or(n.Text, text))
}

// post takes the time of the event, as Discord may deliver one twice.
func (k kind) post(s *framework.Scope, who framework.Member, at time.Time) error {
	n, err := k.load(s)
	if err != nil || n.ChannelID == "" || who.Bot || who.ID == "" {
		return err
	}
	reply := framework.Reply{Text: k.render(s, n, who), Key: fmt.Sprintf("%s/%s/%s/%d", k, s.GuildID, who.ID, at.UnixMilli())}
	if k == greeting {
		reply.PingUsers = []string{who.ID}
	}
	_, err = s.Send(n.ChannelID, reply)
	return err
}
