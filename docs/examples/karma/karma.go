// Karma counts thanks. It is the source of the examples in the plugin
// author's reference, and so uses more of the framework than it needs.
package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/usher-bot/usher/docs/examples/internal/demo"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

func main() { demo.Main(Plugin{}, "thank @bob 2") }

// Plugin is the karma plugin.
type Plugin struct{}

// Manifest describes the plugin.
func (Plugin) Manifest() framework.Manifest {
	return framework.Manifest{
		Name:        "karma",
		Description: "Counts thanks",
		Nodes:       []permissions.Node{{Name: "karma.hint", Description: "Get hints on thanking"}},
		Grants:      framework.ForEveryone("karma.command.user*", "karma.hint"),
	}
}

// Setup registers one of everything.
func (Plugin) Setup(h *framework.Host) error {
	config := struct {
		ResetAt string `toml:"reset_at"`
	}{ResetAt: "0 0 * * MON"}
	if err := h.Config(&config); err != nil {
		return err
	}

	h.Command(framework.Typed(framework.Metadata{
		Name: "thank", Description: "Thank a member", Where: framework.GuildOnly,
	}, thank))
	h.Command(framework.Typed(framework.Metadata{
		Name: "forget", Description: "Clear all karma", Tier: permissions.TierAdmin,
	}, confirm))
	h.Command(framework.Typed(framework.Metadata{Name: "volunteer", Description: "Join the helpers for a week", Where: framework.GuildOnly},
		func(c *framework.Context, _ struct{}) error { return volunteer(h, c) }))
	h.Schedule(framework.Timer{Cron: config.ResetAt, EachGuild: reset})

	h.Listen(framework.Listener{Node: "karma.hint", Handle: func(c *framework.Context) error {
		if !strings.EqualFold(c.Raw, "thanks") {
			return nil
		}
		return c.Replyf("Make it count with %s.", framework.Code(c.Prefix()+"thank"))
	}})

	h.Use(func(c *framework.Context, next func() error) error {
		began := h.Now()
		err := next()
		c.Log.Debug().Str("command", c.Command.Path).Dur("took", h.Now().Sub(began)).Msg("ran")
		return err
	})

	h.Provide("weekday", func(context.Context, *permissions.Request) (string, error) {
		return strings.ToLower(h.Now().UTC().Weekday().String()), nil
	})
	return nil
}

type thankArgs struct {
	Who    framework.Member `arg:"who" help:"Whom to thank"`
	Points int              `arg:"points" help:"How much" default:"1" min:"1" max:"5"`
	Quiet  bool             `arg:"quiet,flag" help:"Do not ping them"`
}

func thank(c *framework.Context, args thankArgs) error {
	if args.Who.ID == c.Message.Sender.ID {
		return framework.UserErrorf("You cannot thank yourself.")
	}
	var total int
	err := c.GuildStorage().Update(c, func(tx storage.Tx) error {
		before, err := storage.Get[int](tx, args.Who.ID)
		if err != nil && !errors.Is(err, storage.ErrNotFound) {
			return err
		}
		total = before + args.Points
		return storage.Put(tx, args.Who.ID, total)
	})
	if err != nil {
		return err
	}
	reply := framework.Reply{Text: fmt.Sprintf("<@%s> has %d karma.", args.Who.ID, total)}
	if !args.Quiet {
		reply.PingUsers = []string{args.Who.ID}
	}
	_, err = c.Respond(reply)
	return err
}

func volunteer(h *framework.Host, c *framework.Context) error {
	guild := c.Request().Scope
	byPlugin := permissions.ApplyOptions{By: permissions.Request{Owner: true, User: c.Message.Sender.ID}}
	if _, err := h.Permissions().EnsureGroup(c, guild, permissions.Group{Name: "helpers"}, byPlugin); err != nil {
		return err
	}
	sender := permissions.Subject{Kind: permissions.SubjectUser, ID: c.Message.Sender.ID}
	join := permissions.AddMember(permissions.Member{Group: "helpers", Subject: sender, Until: h.Now().AddDate(0, 0, 7)})
	if _, err := h.Permissions().Apply(c, guild, join, byPlugin); err != nil {
		return err
	}
	return c.Reply("You are a helper for a week.")
}

func confirm(c *framework.Context, _ struct{}) error {
	yes := framework.Button{Label: "Clear", Style: framework.ButtonDanger, Press: func(c *framework.Context) error {
		if err := reset(&c.Scope); err != nil {
			return err
		}
		_, err := c.Respond(framework.Reply{Text: "Cleared.", Replace: true})
		return err
	}}
	_, err := c.Respond(framework.Reply{Text: "Clear everyone's karma?", Buttons: []framework.Button{yes}})
	return err
}

func reset(s *framework.Scope) error {
	return s.GuildStorage().Update(s, func(tx storage.Tx) error {
		return tx.Scan("", func(key string, _ []byte) error { return tx.Delete(key) })
	})
}
