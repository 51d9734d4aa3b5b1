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

func TestAMemberNeedsAMentionOrID(t *testing.T) {
	type args struct{ Who framework.Member }
	s := bottest.New(t, command(func(c *framework.Context, a args) error { return c.Reply(a.Who.Name) }))
	s.As("alice").Say("!try @bob").Want("bob")
	s.As("alice").Say("!try " + s.ID("bob")).Want("bob")
	s.As("alice").Say("!try bob").WantContains("Mention them")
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
