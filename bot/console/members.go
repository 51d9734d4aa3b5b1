package console

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/usher-bot/usher/bot/internal/pretend"
	"github.com/usher-bot/usher/framework"
)

func (c *Console) become(name string) error {
	if name == "" {
		c.screen.note(c.listMembers())
		return nil
	}
	return c.sit(c.server.As(c.where(), name))
}

func (c *Console) setRole(arg string, held bool) error {
	member, role := cutWord(arg)
	if err := c.server.SetRole(member, role, held); err != nil {
		return err
	}
	verb := " no longer has "
	if held {
		verb = " now has "
	}
	c.screen.hint(member + verb + role + ".")
	return nil
}

func (c *Console) join(arg string) error {
	name, state := cutWord(arg)
	if state != "" && !strings.EqualFold(state, "pending") {
		return errors.New("usage: :join NAME [pending]")
	}
	return c.happens(func(name string) error { return c.server.Join(name, state != "") }, " joined.")(name)
}

// happens returns a command that changes a member, and says so at a prompt.
func (c *Console) happens(change func(name string) error, news string) func(string) error {
	return func(name string) error {
		err := change(name)
		if err == nil {
			c.screen.hint(name + news)
		}
		return err
	}
}

// latest returns the latest message of a member or bot where the console is.
func (c *Console) latest(name string) (framework.Message, error) {
	sender, err := c.server.FindAnyone("", name)
	if err != nil {
		return framework.Message{}, err
	}
	for _, message := range slices.Backward(c.server.History(c.where().ChannelID)) {
		if message.Sender.ID == sender.ID {
			message.ReplyTo = nil
			return message, nil
		}
	}
	return framework.Message{}, fmt.Errorf("@%s has written nothing here", sender.Name)
}

func (c *Console) reply(ctx context.Context, arg string) error {
	name, text := cutWord(arg)
	replied, err := c.latest(name)
	if err != nil {
		return err
	}
	return c.say(ctx, text, &replied)
}

func (c *Console) react(arg string, add bool) error {
	name, emoji := cutWord(arg)
	message, err := c.latest(name)
	if err = cmp.Or(c.canAct(), err); err != nil {
		return err
	}
	return c.server.React(message.ChannelID, message.ID, c.where().UserID, emoji, add)
}

func (c *Console) rightClick(ctx context.Context, arg string) error {
	name, label := cutWord(arg)
	inbox, command, err := pretend.FindRightClick(c.inboxes(), framework.NoRightClick, label)
	if err != nil {
		return err
	}
	var target framework.Message
	if command.RightClick == framework.RightClickUser {
		target.Sender, err = c.server.FindAnyone(c.where().GuildID, name)
	} else {
		target, err = c.latest(name)
	}
	if err = cmp.Or(c.canAct(), err); err != nil {
		return err
	}
	c.await(ctx, inbox.HandleCall(pretend.RightClick(c.message(""), command, target), c.responder(inbox, &pretend.Component{})))
	return nil
}
