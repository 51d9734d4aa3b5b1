package tests

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/usher-bot/usher/framework"
)

// warden is a plugin of the custom bot that moderates, for those who may ban in Discord.
type warden struct{}

func (warden) Manifest() framework.Manifest {
	return framework.Manifest{
		Name: "warden", Description: "Moderation",
		Grants: framework.ForHolders(framework.PermissionBanMembers, "warden.command.user*"),
	}
}

type targetArgs struct {
	User   framework.User `arg:"user" help:"Whom"`
	Reason string         `arg:"reason,rest" help:"Why"`
}

func (warden) Setup(h *framework.Host) error {
	command := func(name string, needs framework.Permission, act func(s *framework.Scope, userID, reason string) error) {
		meta := framework.Metadata{Name: name, Description: "Moderate a user", BotPermissions: needs}
		h.Command(framework.Typed(meta, func(c *framework.Context, a targetArgs) error {
			if err := c.RequireOutranks(a.User.ID); err != nil {
				return err
			}
			return done(c, act(&c.Scope, a.User.ID, a.Reason))
		}))
	}
	lift := framework.NewJob(h, "lift", func(s *framework.Scope, userID string) error {
		reason, err := s.BanReason(userID)
		if errors.Is(err, framework.ErrNotFound) {
			return nil
		} else if err != nil {
			return err
		}
		return s.Unban(userID, "served: "+reason)
	})
	command("hush", framework.PermissionTimeoutMembers, func(s *framework.Scope, userID, reason string) error {
		return s.TimeOut(userID, time.Hour, reason)
	})
	command("eject", framework.PermissionKickMembers, (*framework.Scope).Kick)
	command("exile", framework.PermissionBanMembers, (*framework.Scope).Ban)
	command("pardon", framework.PermissionBanMembers, func(s *framework.Scope, userID, _ string) error {
		return lift.Schedule(s, userID, h.Now(), userID)
	})
	h.Command(framework.Typed(framework.Metadata{Name: "badge", Description: "Give or take a role", BotPermissions: framework.PermissionManageRoles}, setBadge))
	h.Command(framework.Typed(framework.Metadata{Name: "sweep", Description: "Delete spam", BotPermissions: framework.PermissionManageMessages}, sweep))
	return nil
}

func done(c *framework.Context, err error) error {
	if err != nil {
		return err
	}
	return c.Reply("Done.")
}

type badgeArgs struct {
	Member framework.Member `arg:"member" help:"Whose"`
	Role   framework.Role   `arg:"role" help:"Which"`
	Take   bool             `arg:"take,flag" help:"Take it"`
}

func setBadge(c *framework.Context, a badgeArgs) error {
	if err := c.RequireOutranksRole(a.Role.ID); err != nil {
		return err
	}
	if a.Take {
		return done(c, c.TakeRole(a.Member.ID, a.Role.ID, "lost"))
	}
	return done(c, c.GiveRole(a.Member.ID, a.Role.ID, "earned"))
}

type sweepArgs struct {
	Count int `arg:"count" help:"How many"`
}

func sweep(c *framework.Context, a sweepArgs) error {
	deleted, err := c.Purge(c.Message.ChannelID, a.Count, func(m framework.Message) bool { return m.Text == "spam" }, "swept")
	if err != nil {
		return err
	}
	return c.Replyf("Swept %d.", deleted)
}

// porter is a plugin of the custom bot that reports events in the channel of its
// settings, and screens what is posted for members.
type porter struct{}

func (porter) Manifest() framework.Manifest {
	return framework.Manifest{Name: "porter", Description: "Events and settings"}
}

type porterSettings struct {
	Log   framework.Channel `setting:"log" help:"Where to report"`
	Stars int               `setting:"stars" help:"The reactions that get a message noticed" default:"3" min:"1" max:"10"`
}

func (porter) Setup(h *framework.Host) error {
	settings := framework.NewSettings[porterSettings](h, nil)
	report := func(s *framework.Scope, words ...any) (err error) {
		if log := settings.Get(s).Log.ID; log != "" {
			_, err = s.Send(log, framework.Reply{Text: fmt.Sprintln(words...)})
		}
		return err
	}
	framework.On(h, func(s *framework.Scope, e framework.MemberJoined) error { return report(s, "joined", e.Member.Name) })
	framework.On(h, func(s *framework.Scope, e framework.MemberChanged) error {
		return report(s, "changed", e.Member.Name, e.Member.Roles)
	})
	framework.On(h, func(s *framework.Scope, e framework.MemberLeft) error { return report(s, "left", e.Member.Name) })
	framework.On(h, func(s *framework.Scope, e framework.Reaction) error {
		if e.Emoji == "✅" {
			return nil
		}
		m, err := s.FetchMessage(e.ChannelID, e.MessageID)
		if err == nil && m.Reactions[e.Emoji] >= settings.Get(s).Stars {
			err = s.React(e.ChannelID, e.MessageID, "✅")
		}
		return errors.Join(err, report(s, e.Member.ID, e.Emoji, e.Removed, m.Text, m.Reactions[e.Emoji]))
	})
	h.OnEventJSON("GUILD_ROLE_CREATE", func(s *framework.Scope, raw json.RawMessage) error {
		return report(s, "a role with colors:", strings.Contains(string(raw), `"primary_color"`))
	})
	h.Screen(func(c *framework.Context) error {
		if strings.Contains(c.Raw, "rude") {
			return framework.UserErrorf("Mind your words.")
		}
		return nil
	})
	return nil
}
