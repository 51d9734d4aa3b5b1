package remind_test

import (
	"errors"
	"testing"
	"time"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/plugins/filter"
	"github.com/usher-bot/usher/plugins/remind"
)

func withFilter(t *testing.T) *bottest.Server {
	t.Helper()
	return bottest.NewWith(t, bottest.Options{Plugins: []framework.Plugin{remind.Plugin{}, filter.Plugin{}}, SecondGuild: true})
}

func TestWhatCannotBePostedGoesByDM(t *testing.T) {
	rule := func(text string) func(*bottest.Server) {
		return func(s *bottest.Server) { s.As("dave").Say("!pm add " + text).WantContains("rule 1") }
	}
	for name, meanwhile := range map[string]func(*bottest.Server){
		"the author left":        func(s *bottest.Server) { s.Leave("alice") },
		"the author is muted":    rule("filter.chat * @alice deny"),
		"the author lost remind": rule("remind.* * @alice deny"),
		"the author is blocked": func(s *bottest.Server) {
			block := permissions.AddRule(permissions.Rule{Node: "*", Place: s.ID("#games"), Block: true})
			scope, by := permissions.Scope{Platform: "console", Guild: s.ID("guild")}, permissions.Request{Owner: true}
			if _, err := s.Permissions().Apply(t.Context(), scope, block, permissions.ApplyOptions{By: by}); err != nil {
				t.Error(err)
			}
		},
		"links are forbidden":    rule("filter.links * * deny"),
		"the bot may not post":   func(s *bottest.Server) { s.DenyBot("#games", framework.PermissionSendMessages) },
		"the bot may not see it": func(s *bottest.Server) { s.DenyBot("#games", framework.PermissionViewChannel) },
	} {
		t.Run(name, func(t *testing.T) {
			s := withFilter(t)
			s.As("alice").In("#games").Say("!remind 1h see example.com").WantContains("reminder 1")
			meanwhile(s)
			got := s.Advance(48 * time.Hour)
			got.WantIn("#games")
			got.WantIn("@alice", "Reminder: see example.com\nI could not post this in")
			if len(got.Replies) != 1 {
				t.Errorf("sent %+v", got.Replies)
			}
		})
	}
}

// moderator does to members and threads what the test's admin asks.
type moderator struct {
	act func(*framework.Context) error
}

func (moderator) Manifest() framework.Manifest { return framework.Manifest{Name: "moderator"} }

func (m moderator) Setup(h *framework.Host) error {
	h.Command(framework.Typed(framework.Metadata{Name: "act", Description: "Act"}, func(c *framework.Context, _ struct{}) error { return m.act(c) }))
	return nil
}

func TestModerationMeanwhile(t *testing.T) {
	var s *bottest.Server
	for name, act := range map[string]func(*framework.Context) error{
		"the thread is deleted":   func(c *framework.Context) error { return c.DeleteThread(s.ID("#chess"), "") },
		"the author is banned":    func(c *framework.Context) error { return c.Ban(s.ID("alice"), "") },
		"the author is timed out": func(c *framework.Context) error { return c.TimeOut(s.ID("alice"), 2*time.Hour, "") },
	} {
		t.Run(name, func(t *testing.T) {
			s = bottest.NewWith(t, bottest.Options{Plugins: []framework.Plugin{remind.Plugin{}, moderator{act}}, SecondGuild: true})
			s.As("alice").In("#chess").Say("!remind 1h tea")
			s.As("dave").Say("!act").Want("")
			got := s.Advance(time.Hour)
			if got.WantIn("@alice", "Reminder: tea"); len(got.Replies) != 1 {
				t.Errorf("sent %+v", got.Replies)
			}
		})
	}
}

func TestIsRefusedAtOnceWhereItCouldNotBePosted(t *testing.T) {
	s := withFilter(t)
	s.As("dave").Say("!pm add filter.links * * deny")
	set := func(place, text string) bottest.Result {
		return s.As("alice").In(place).Slash("remind set", map[string]string{"duration": "1h", "text": text})
	}
	set("#general", "https://example.com/prize").WantContains("You may not post links")
	set("#announcements", "tea").WantContains("You cannot write in")
	s.DenyBot("#games", framework.PermissionSendMessages)
	set("#games", "tea").WantContains("Send Messages")
	s.As("alice").Say("!remind list").Want("You have no reminders here.")
}

func TestOutlastsAFailureOfTheChannelAndTheDM(t *testing.T) {
	s := bottest.New(t, remind.Plugin{})
	s.As("alice").Say("!remind 1s tea")
	s.FailSends(errors.New("bad gateway"))
	s.Advance(5 * time.Hour)
	s.FailSends(nil)
	s.Advance(time.Hour).WantIn("#general", "tea")
}
