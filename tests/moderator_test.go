package tests

import (
	"errors"
	"fmt"

	"github.com/usher-bot/usher/bot/discord"
	"github.com/usher-bot/usher/framework"
)

// moderator is a plugin of the custom bot that calls Discord without asking first
// whether it may.
type moderator struct{}

func (moderator) Manifest() framework.Manifest {
	return framework.Manifest{Name: "moderator", Description: "Calls that may be refused", Grants: framework.ForEveryone("moderator.command.user*")}
}

func (moderator) Setup(h *framework.Host) error {
	h.Command(framework.Typed(framework.Metadata{Name: "post", Description: "Post in a channel"}, postUnasked))
	h.Command(framework.Typed(framework.Metadata{Name: "ban", Description: "Ban through the session"}, banUnasked))
	h.Command(framework.Typed(framework.Metadata{Name: "upload", Description: "Send two files"}, uploadFiles))
	h.Command(framework.Typed(framework.Metadata{Name: "erase", Description: "Delete the command"},
		func(c *framework.Context, _ struct{}) error {
			return c.Bot.Adapter().Delete(c, c.Message.ChannelID, c.Message.ID)
		}))
	return nil
}

type postArgs struct {
	Channel framework.Channel `arg:"channel" help:"Where"`
}

func postUnasked(c *framework.Context, a postArgs) error {
	_, err := c.Send(a.Channel.ID, framework.Reply{Text: "Posted."})
	if errors.Is(err, framework.ErrNotFound) {
		return c.Reply("Not found.")
	}
	return err
}

type banArgs struct {
	Member framework.Member `arg:"member" help:"Whom"`
}

func banUnasked(c *framework.Context, a banArgs) error {
	adapter, _ := discord.From(c.Bot)
	if err := adapter.Session().GuildBanCreate(c.GuildID, a.Member.ID, 0); err != nil {
		return fmt.Errorf("ban: %w", err)
	}
	return c.Reply("Banned.")
}

type uploadArgs struct {
	Size int `arg:"size" help:"The bytes in the second file"`
}

func uploadFiles(c *framework.Context, a uploadArgs) error {
	_, err := c.Respond(framework.Reply{Files: []framework.File{{Name: "small.bin", Data: []byte("x")}, {Name: "large.bin", Data: make([]byte, a.Size)}}})
	return err
}
