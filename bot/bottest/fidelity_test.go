package bottest_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/framework"
)

func wantError(t *testing.T, result bottest.Result, want string) {
	t.Helper()
	if !slices.Equal(result.Errors, []string{want}) {
		t.Errorf("logged the errors %q, want %q", result.Errors, want)
	}
}

func TestAMemberIsFoundByNameOnlyInAGuild(t *testing.T) {
	type args struct{ Who framework.Member }
	s := bottest.New(t, command(func(c *framework.Context, a args) error { return c.Reply(a.Who.Name) }))
	s.As("alice").Say("!try @bob").Want("bob")
	s.As("alice").Say("!try " + s.ID("bob")).Want("bob")
	s.As("alice").Say("!try Bob").Want("bob")
	s.As("alice").In("dm").Say("!try bob").WantContains("Mention them")
}

func TestThePlatformsOwnPermissions(t *testing.T) {
	s := bottest.New(t, command(func(c *framework.Context, a struct{ Where framework.Channel }) error {
		held, err := c.Bot.Adapter().(framework.PermissionReader).MemberPermissions(c, c.GuildID, a.Where.ID, c.Message.Sender)
		if err = errors.Join(err, c.RequireBotCanPost(a.Where.ID)); err != nil {
			return err
		}
		return c.Replyf("%v", held&(framework.PermissionBanMembers|framework.PermissionSendMessages))
	}))
	s.As("alice").Say("!try #games").Want("Send Messages")
	s.As("carol").Say("!try #announcements").Want("Ban Members")
	s.As("dave").Say("!try #announcements").Want("Ban Members, Send Messages")
}

func TestAContextEndsWithItsHandler(t *testing.T) {
	var kept *framework.Context
	s := bottest.New(t, command(func(c *framework.Context, _ struct{}) error { kept = c; return nil }))
	s.As("alice").Say("!try")
	if err := kept.Reply("late"); !errors.Is(err, context.Canceled) {
		t.Errorf("a late reply gave %v", err)
	}
	s.Advance(0).Want("")
}

func TestButtonsKeepToDiscordsLimit(t *testing.T) {
	type args struct{ Count int }
	link := []framework.Button{{Label: "Go", URL: "https://example.com"}}
	alice := bottest.New(t, command(func(c *framework.Context, a args) error {
		_, err := c.Respond(framework.Reply{Buttons: slices.Repeat(link, a.Count)})
		return err
	})).As("alice")
	alice.Say("!try 25").WantContains("[Go]")
	wantError(t, alice.Say("!try 26"), "try failed: a reply has 26 buttons, and Discord allows 25")
}

func TestAFailedTimerIsInTheResult(t *testing.T) {
	s := bottest.New(t, probe(func(h *framework.Host) {
		h.Schedule(framework.Timer{Every: time.Hour, Run: func(context.Context) error { return errors.New("no luck") }})
	}))
	wantError(t, s.Advance(time.Hour), "timer failed: no luck")
	if got := s.Advance(time.Minute).Errors; got != nil {
		t.Errorf("the next result has the errors %q", got)
	}
}

func TestAPanicFailsTheTestAndShowsItsStack(t *testing.T) {
	watched := &spy{TB: t}
	s := bottest.New(watched, probe(func(h *framework.Host) {
		h.Listen(framework.Listener{Handle: func(*framework.Context) error { panic("boom") }})
	}))
	s.As("alice").Say("hello").Want("")
	if !strings.Contains(watched.failure, "panic: boom") {
		t.Errorf("the failure is %q", watched.failure)
	}
	if log := watched.log.String(); !strings.Contains(log, "\nruntime/debug.Stack()\n") {
		t.Errorf("the log lacks a readable stack:\n%s", log)
	}
}

func TestAReplacedMessageLosesItsButtons(t *testing.T) {
	done := framework.Button{Label: "Yes", Press: func(c *framework.Context) error {
		_, err := c.Respond(framework.Reply{Text: "Done.", Replace: true})
		return err
	}}
	watched := &spy{TB: t}
	alice := bottest.New(watched, command(func(c *framework.Context, _ struct{}) error {
		_, err := c.Respond(framework.Reply{Buttons: []framework.Button{done}})
		return err
	})).As("alice")
	asked, answered := alice.Say("!try").Replies[0], alice.Press("Yes").Replies[0]
	if asked.Edited || !answered.Edited || answered.ID != asked.ID {
		t.Errorf("%+v was answered by %+v", asked, answered)
	}
	ended := make(chan struct{})
	go func() { defer close(ended); alice.Press("Yes") }()
	if <-ended; !strings.Contains(watched.failure, `labelled "Yes"`) {
		t.Errorf("the second press gave %q", watched.failure)
	}
}

func TestDMs(t *testing.T) {
	var reply framework.Reply
	s := bottest.New(t, command(func(c *framework.Context, a struct{ Who string }) error {
		_, err := c.SendDM(a.Who, reply)
		return err
	}))
	reply.Text = "psst"
	sent := s.As("alice").Say("!try " + s.ID("bob"))
	sent.Want("psst")
	if dm := s.As("bob").In("dm").Say("help").Replies[0].ChannelID; sent.Replies[0].ChannelID != dm {
		t.Errorf("it went to %s, not to %s", sent.Replies[0].ChannelID, dm)
	}
	wantError(t, s.As("alice").Say("!try bob"), `try failed: user "bob": not found`)
	reply.Buttons = []framework.Button{{Label: "Yes", Press: func(*framework.Context) error { return nil }}}
	wantError(t, s.As("alice").Say("!try "+s.ID("bob")), "try failed: a DM that is sent from a guild can have no buttons but links")
}

func TestACompleterSeesWhatWasTyped(t *testing.T) {
	search := func(c *framework.Context) ([]framework.Choice, error) {
		return []framework.Choice{{Value: c.Raw + "x"}}, nil
	}
	meta := framework.Metadata{Name: "try", Description: "Try it", Complete: map[string]framework.Completer{"word": search}}
	s := bottest.New(t, probe(func(h *framework.Host) {
		h.Command(framework.Typed(meta, func(*framework.Context, struct{ Word string }) error { return nil }))
	}))
	if got := s.As("alice").Complete("try", "word", "fo"); len(got) != 1 || got[0].Value != "fox" {
		t.Errorf("got %v", got)
	}
}
