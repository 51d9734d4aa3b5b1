package framework_test

import (
	"testing"
	"time"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

// The manual quotes this file.

type deskSettings struct {
	Log   framework.Channel `setting:"log" help:"Where reports go"`
	Quiet time.Duration     `setting:"quiet" help:"How long hush lasts" default:"10m" max:"1d"`
}

type report struct {
	Kind    string `label:"Kind" choices:"spam,abuse"`
	Details string `label:"What happened?" arg:",rest" max:"500"`
}

type desk struct{}

func (desk) Manifest() framework.Manifest {
	return framework.Manifest{
		Name:  "desk",
		Nodes: []permissions.Node{{Name: "desk.vote", Description: "Vote for a drink"}},
		Grants: append(framework.ForEveryone("desk.command.user*", "desk.vote"),
			framework.ForHolders(framework.PermissionTimeoutMembers, "desk.command.hush")...),
	}
}

func (desk) Setup(h *framework.Host) error {
	settings := framework.NewSettings[deskSettings](h, nil)

	vote := framework.NewAction(h, "vote", "desk.vote", func(c *framework.Context, round int) error {
		return c.Replyf("Round %d: you chose %s.", round, c.Selected[0])
	})
	h.Command(does(named("drinks"), func(c *framework.Context) error {
		_, err := c.Respond(framework.Reply{Text: c.T("What shall we drink?"), Selects: []framework.Select{{
			Action: vote.With(1), Placeholder: c.T("Drinks"), Min: 1, Anyone: true,
			Options: []framework.SelectOption{{Label: "tea"}, {Label: "coffee"}},
		}}})
		return err
	}))

	h.Command(framework.MessageCommand(framework.Metadata{Name: "report", Label: "Report", Description: "Report a message"},
		func(c *framework.Context, target framework.Message) error {
			return framework.OpenForm(c, c.T("Report"), report{}, func(c *framework.Context, r report) error {
				entry := c.For("").T("%s by <@%s>: %s", r.Kind, target.Sender.ID, framework.Code(r.Details))
				_, err := c.Send(settings.Get(&c.Scope).Log.ID, framework.Reply{Text: entry})
				return err
			})
		}))

	h.Command(does(named("name"), func(c *framework.Context) error {
		answer, err := c.Ask(c.T("What is your name?"), time.Minute)
		if err != nil {
			return err
		}
		return c.Replyf("Hello, %s!", framework.Escape(answer.Text))
	}))

	type hushArgs struct {
		Who framework.Member `arg:"who"`
	}
	h.Command(framework.Typed(framework.Metadata{
		Name: "hush", Description: "Time a member out", Tier: permissions.TierAdmin,
		BotPermissions: framework.PermissionTimeoutMembers,
	}, func(c *framework.Context, a hushArgs) error {
		if err := c.RequireOutranks(a.Who.ID); err != nil {
			return err
		}
		return c.TimeOut(a.Who.ID, settings.Get(&c.Scope).Quiet, "hushed by "+c.Message.Sender.Name)
	}))

	nudge := framework.NewJob(h, "nudge", func(s *framework.Scope, userID string) error {
		_, err := s.SendDM(userID, framework.Reply{Text: s.For(userID).T("How do you like it here?")})
		return err
	})
	framework.On(h, func(s *framework.Scope, e framework.MemberJoined) error {
		return nudge.Schedule(s, e.Member.ID, h.Now().Add(24*time.Hour), e.Member.ID)
	})
	return nil
}

func TestTheManualsDesk(t *testing.T) {
	s := bottest.New(t, desk{})
	alice, bob := s.As("alice"), s.As("bob")
	s.As("dave").Say("!plugin set desk log #announcements")

	alice.Say("!drinks")
	s.Restart(time.Hour)
	bob.Choose("Drinks", "tea").Want("Round 1: you chose tea.")

	bob.Say("buy now")
	alice.RightClick(s.Messages("#general")[len(s.Messages("#general"))-1].ID, "Report")
	alice.Submit(map[string]string{"kind": "spam", "details": "again"}).WantIn("#announcements", "spam by @bob: `again`")

	alice.Say("!name").Want("What is your name?")
	alice.Say("Ann").Want("Hello, Ann!")

	alice.Say("!hush @bob").WantContains("You need")
	s.As("carol").Say("!hush @dave").Want("@dave does not rank below you.")
	s.As("carol").Say("!hush @bob").Want("")
	if until := s.Standing("bob").TimedOutUntil; !until.Equal(s.Now().Add(10 * time.Minute)) {
		t.Errorf("bob is timed out until %v", until)
	}

	s.Join("erin")
	s.Advance(24 * time.Hour).Want("How do you like it here?")
}
