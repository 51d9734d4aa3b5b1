package bottest_test

import (
	"context"
	"fmt"
	"io"
	"runtime"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/plugins/basics"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// probe is a plugin, open to everyone, that is nothing but its Setup.
type probe func(*framework.Host)

func (probe) Manifest() framework.Manifest {
	return framework.Manifest{Name: "probe", OffByDefault: true, Grants: framework.ForEveryone("probe.command.user*")}
}

func (p probe) Setup(h *framework.Host) error { p(h); return nil }

func command[A any](run func(*framework.Context, A) error) probe {
	return func(h *framework.Host) {
		h.Command(framework.Typed(framework.Metadata{Name: "try", Description: "Try it"}, run))
	}
}

func TestLinesGoThroughTheRules(t *testing.T) {
	s := bottest.New(t, basics.Plugin{})
	alice := s.As("alice")
	alice.Say("ping").Want("")
	alice.In("dm").Say("ping").Want("Pong!")
	alice.Say("@main ping").Want("Pong!")
	s.As("dave").Say("!pm add basics.command.ping Community @Regulars deny")
	s.GiveRole("alice", "Regulars")
	alice.In("#chess").Say("!ping").Want("You need basics.command.ping to use ping.")
	if got := alice.Slash("ping", nil).Outcome; got != framework.OutcomeDenied {
		t.Errorf("the slash command ended in %q", got)
	}
	s.TakeRole("alice", "Regulars")
	alice.Say("!ping").Want("Pong!")
}

func TestEditsRunACommandOnce(t *testing.T) {
	alice := bottest.New(t, basics.Plugin{}).As("alice")
	alice.Say("hello").Want("")
	alice.Edit("!echo one").Want("one")
	alice.Edit("!echo two").Want("")
}

func TestFilesReachACommand(t *testing.T) {
	type args struct {
		File framework.Attachment `arg:"file"`
	}
	alice := bottest.New(t, command(func(c *framework.Context, a args) error {
		data, err := a.File.Read(c)
		return c.Replyf("%s %s %v", a.File.Name, data, err)
	})).As("alice")
	file := framework.File{Name: "a.txt", Data: []byte("hi")}
	alice.Say("!try", file).Want("a.txt hi <nil>")
	alice.Slash("try", nil, file).Want("a.txt hi <nil>")
}

func TestButtons(t *testing.T) {
	s := bottest.New(t, command(func(c *framework.Context, _ struct{}) error {
		_, err := c.Respond(framework.Reply{Text: "Sure?", Buttons: []framework.Button{
			{Label: "Yes", Press: func(c *framework.Context) error { return c.Reply("Done.") }},
		}})
		return err
	}))
	s.As("alice").Say("!try").Want("Sure?\n[Yes]")
	s.As("bob").Press("Yes").WantContains("for @alice")
	s.As("alice").Press("yes").Want("Done.")
	s.Advance(16 * time.Minute)
	s.As("alice").Press("Yes").WantContains("expired")
}

func TestTimersRunAtTheirOwnTimes(t *testing.T) {
	var ran []string
	s := bottest.New(t, probe(func(h *framework.Host) {
		note := func(context.Context) error { ran = append(ran, h.Now().Format("15:04")); return nil }
		h.Schedule(framework.Timer{Every: 25 * time.Minute, Run: note})
		h.Schedule(framework.Timer{Cron: "30 * * * *", Run: note})
	}))
	s.Advance(time.Hour)
	s.Restart(time.Hour)
	s.Advance(25 * time.Minute)
	if got, want := strings.Join(ran, " "), "12:25 12:30 12:50 14:25"; got != want {
		t.Errorf("ran at %s, want %s", got, want)
	}
}

func TestConfigAndSeveralBots(t *testing.T) {
	greeter := probe(func(h *framework.Host) {
		var config struct {
			Word string `toml:"word"`
		}
		if err := h.Config(&config); err != nil {
			t.Error(err)
		}
		command(func(c *framework.Context, _ struct{}) error { return c.Reply(config.Word + " from " + c.Bot.Name()) })(h)
	})
	alice := bottest.NewWith(t, bottest.Options{Plugins: []framework.Plugin{basics.Plugin{}, greeter}, Config: `
		prefix = "?"
		[[bots]]
		name = "one"
		[[bots]]
		name = "two"
		plugins = ["probe"]
		[plugins.probe]
		word = "hi"
		rename = { try = "greet" }`,
	}).As("alice")
	alice.Say("?greet").Want("hi from one\nhi from two")
	alice.Say("?ping").Want("Pong!")
	alice.In("dm").Say("greet").Want("hi from one")
	alice.To("two").Slash("greet", nil).Want("hi from two")
	if got := alice.Say("?help").Replies; len(got) != 1 {
		t.Errorf("help ran %d times", len(got))
	}
}

func TestAHandlerThatHangsTimesOut(t *testing.T) {
	hang := command(func(c *framework.Context, _ struct{}) error { <-c.Done(); return c.Err() })
	s := bottest.NewWith(t, bottest.Options{Plugins: []framework.Plugin{hang}, Timeout: time.Millisecond})
	if got := s.As("alice").Say("!try").Outcome; got != framework.OutcomeTimeout {
		t.Errorf("ended in %q", got)
	}
}

// spy records how a test would have failed.
type spy struct {
	testing.TB
	failure string
	log     strings.Builder
}

func (s *spy) Output() io.Writer { return &s.log }

func (s *spy) Errorf(format string, args ...any) { s.failure += fmt.Sprintf(format, args...) }
func (s *spy) Fatalf(format string, args ...any) { s.Errorf(format, args...); runtime.Goexit() }
func (s *spy) Fatal(args ...any)                 { s.Fatalf("%s", fmt.Sprint(args...)) }

func TestMistakesFailTheTestAndNameTheCause(t *testing.T) {
	for want, act := range map[string]func(testing.TB, *bottest.Server){
		`got: "Pong!"`:         func(_ testing.TB, s *bottest.Server) { s.As("alice").Say("!ping").Want("Pong") },
		`lacks "Ping"`:         func(_ testing.TB, s *bottest.Server) { s.As("alice").Say("!ping").WantContains("Pong", "Ping") },
		"try operator, alice":  func(_ testing.TB, s *bottest.Server) { s.As("eve") },
		"try #general":         func(_ testing.TB, s *bottest.Server) { s.As("bob").In("#lobby") },
		`no bot is named "x"`:  func(_ testing.TB, s *bottest.Server) { s.As("bob").To("x") },
		`labelled "Next"`:      func(_ testing.TB, s *bottest.Server) { s.As("bob").Press("Next") },
		"needs an earlier Say": func(_ testing.TB, s *bottest.Server) { s.As("bob").Edit("x") },
		"event named JOIN":     func(_ testing.TB, s *bottest.Server) { s.Event("", "JOIN", nil) },
		`is named "x"`:         func(_ testing.TB, s *bottest.Server) { s.ID("x") },
		"prefx":                func(t testing.TB, _ *bottest.Server) { bottest.NewWith(t, bottest.Options{Config: `prefx = "?"`}) },
		`"guild" is no guild's ID`: func(t testing.TB, _ *bottest.Server) {
			listener := probe(func(h *framework.Host) { h.OnEvent("JOIN", func(*framework.Scope, any) error { return nil }) })
			bottest.New(t, listener).Event("guild", "JOIN", nil)
		},
		"a timer needs": func(t testing.TB, _ *bottest.Server) {
			bottest.New(t, probe(func(h *framework.Host) { h.Schedule(framework.Timer{}) }))
		},
	} {
		watched, done := &spy{TB: t}, make(chan struct{})
		go func() {
			defer close(done)
			act(watched, bottest.New(watched, basics.Plugin{}))
		}()
		if <-done; !strings.Contains(watched.failure, want) {
			t.Errorf("the failure %q lacks %q", watched.failure, want)
		}
	}
}
