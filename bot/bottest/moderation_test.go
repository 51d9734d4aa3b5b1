package bottest_test

import (
	"encoding/json"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/bot/discord"
	"github.com/usher-bot/usher/framework"
)

// stage returns a plugin whose command does what the test has last put in act.
func stage() (plugin probe, act *func(*framework.Context) error) {
	act = new(func(*framework.Context) error)
	return plain(func(c *framework.Context) error { return (*act)(c) }), act
}

func TestModeration(t *testing.T) {
	plugin, act := stage()
	bothWays(t, plugin, func(t *testing.T, s *bottest.Server, try func(bottest.Chat) bottest.Result) {
		bob, regulars := s.ID("bob"), s.ID("Regulars")
		for _, step := range []struct {
			act   func(*framework.Context) error
			audit string
			want  bottest.Standing
		}{
			{func(c *framework.Context) error { return c.TimeOut(bob, time.Hour, "spam") }, "timed out @bob for 1h: spam", bottest.Standing{Member: true, TimedOutUntil: s.Now().Add(time.Hour)}},
			{func(c *framework.Context) error { return c.TimeOut(bob, 0, "") }, "ended the timeout of @bob", bottest.Standing{Member: true}},
			{func(c *framework.Context) error { return c.GiveRole(bob, regulars, "a") }, "gave @Regulars to @bob: a", bottest.Standing{Member: true, Roles: []string{"Regulars"}}},
			{func(c *framework.Context) error { return c.TakeRole(bob, regulars, "b") }, "took @Regulars from @bob: b", bottest.Standing{Member: true}},
			{func(c *framework.Context) error { return c.Kick(bob, strings.Repeat("界", 600)) }, "kicked @bob: " + strings.Repeat("界", 512), bottest.Standing{}},
			{func(c *framework.Context) error { return c.Ban(bob, "c") }, "banned @bob: c", bottest.Standing{Banned: true}},
			{func(c *framework.Context) error {
				reason, err := c.BanReason(bob)
				return errors.Join(err, c.Unban(bob, reason))
			}, "unbanned @bob: c", bottest.Standing{}},
		} {
			*act = step.act
			if got := try(s.As("carol")).Audit; !slices.Equal(got, []string{step.audit}) || !reflect.DeepEqual(s.Standing("bob"), step.want) {
				t.Errorf("for %q the log has %q, and bob stands as %+v", step.audit, got, s.Standing("bob"))
			}
		}
	})
}

func TestTheServerRefusesWhatDiscordWould(t *testing.T) {
	plugin, act := stage()
	s := bottest.New(t, plugin)
	s.DefineRole(framework.Role{Name: "Booster", Managed: true})
	s.DefineRole(framework.Role{Name: "Helpers", Admin: true})
	s.GiveRole("alice", "Helpers")
	said, general := s.As("bob").Say("hi").MessageID, s.ID("#general")
	s.DenyBot("#general", framework.PermissionManageMessages|framework.PermissionAddReactions)
	s.DenyBot("#games", framework.PermissionViewChannel)
	s.DenyBot("guild", framework.PermissionBanMembers)
	*act = func(c *framework.Context) error {
		_, purge := c.Purge(general, 1, nil, "")
		_, send := c.Send(s.ID("#chess"), framework.Reply{Text: "x"})
		for want, errs := range map[error][]error{
			framework.ErrMissingPermission: {
				c.Kick(s.ID("dave"), ""), c.Kick(s.ID("operator"), ""), c.TimeOut(s.ID("alice"), time.Hour, ""), c.Ban(s.ID("bob"), ""),
				c.GiveRole(s.ID("bob"), s.ID("Admins"), ""), c.GiveRole(s.ID("bob"), s.ID("Booster"), ""),
				purge, send, c.React(general, said, "👍"), c.Bot.Adapter().Delete(c, general, said), c.DeleteThread(s.ID("#chess"), ""),
			},
			framework.ErrNotFound: {c.Kick("7", ""), c.Kick("bob", ""), c.GiveRole(s.ID("bob"), "7", "")},
		} {
			for i, err := range errs {
				if !errors.Is(err, want) {
					t.Errorf("request %d gave %v, want %v", i, err, want)
				}
			}
		}
		return c.Kick(s.ID("carol"), "")
	}
	if got := s.As("bob").Say("!try").Audit; !slices.Equal(got, []string{"kicked @carol"}) {
		t.Errorf("the log has %q", got)
	}
}

func TestRankAndDiscordsPermissionsGuardACommand(t *testing.T) {
	s := bottest.New(t, banning{})
	for _, ban := range []func(by, who string) bottest.Result{
		func(by, who string) bottest.Result { return s.As(by).Say("!ban " + who) },
		func(by, who string) bottest.Result { return s.As(by).Slash("ban", map[string]string{"who": who}) },
	} {
		ban("alice", "@bob").WantContains("You need")
		ban("carol", "@dave").WantContains("does not rank below you")
		ban("operator", "@dave").WantContains("does not rank below me")
		s.DenyBot("guild", framework.PermissionBanMembers)
		ban("carol", "@bob").WantContains("I need the permission Ban Members")
		s.DenyBot("guild", 0)
		ban("carol", "@bob").Want("Banned.") // the second time, he is no member
	}
}

type banning struct{}

func (banning) Manifest() framework.Manifest {
	return framework.Manifest{Name: "banning", Grants: framework.ForHolders(framework.PermissionBanMembers, "banning.*")}
}

func (banning) Setup(h *framework.Host) error {
	meta := framework.Metadata{Name: "ban", Description: "Ban them", BotPermissions: framework.PermissionBanMembers}
	h.Command(framework.Typed(meta, func(c *framework.Context, a struct{ Who framework.User }) error {
		if err := c.RequireOutranks(a.Who.ID); err != nil {
			return err
		}
		return errors.Join(c.Ban(a.Who.ID, ""), c.Reply("Banned."))
	}))
	return nil
}

func TestHistory(t *testing.T) {
	plugin, act := stage()
	bothWays(t, plugin, func(t *testing.T, s *bottest.Server, try func(bottest.Chat) bottest.Result) {
		games, bob := s.ID("#games"), s.As("bob").In("#games")
		old := bob.Say("old").MessageID
		bob.React(old, "⭐")
		s.Advance(15 * 24 * time.Hour)
		for range 150 {
			bob.Say("new")
		}
		*act = func(c *framework.Context) error {
			if c.Bot.Adapter().(framework.MessageManager).DeleteMessages(c, games, []string{old}, "") == nil {
				t.Error("an old message was deleted in bulk")
			}
			_, err := c.Purge(games, 500, nil, "tidy")
			err = errors.Join(err, c.React(games, old, "⭐"), c.DeleteThread(s.ID("#chess"), ""))
			message, missing := c.FetchMessage(games, old)
			return errors.Join(err, missing, c.Replyf("%s %v", message.Text, message.Reactions))
		}
		done := try(s.As("carol"))
		done.Want("old map[⭐:2]")
		want := []string{"purged 100 in #games: tidy", "purged 50 in #games: tidy", "deleted the thread #chess"}
		if left := s.Messages("#games"); !slices.Equal(done.Audit, want) || len(left) != 1 {
			t.Errorf("the log has %q, and %d messages are left", done.Audit, len(left))
		}
	})
}

func reporter(h *framework.Host) {
	tell := func(s *framework.Scope, format string, args ...any) error {
		_, err := s.Send("401", framework.Reply{Text: s.T(format, args...)})
		return err
	}
	framework.On(h, func(s *framework.Scope, e framework.MemberJoined) error {
		return tell(s, "%s joined %v", e.Member.Name, e.Pending)
	})
	framework.On(h, func(s *framework.Scope, e framework.MemberChanged) error {
		return tell(s, "%s %v", e.Member.Name, e.Pending)
	})
	framework.On(h, func(s *framework.Scope, e framework.MemberLeft) error { return tell(s, "%s left", e.Member.Name) })
	framework.On(h, func(s *framework.Scope, e framework.Reaction) error {
		return tell(s, "%v %s %v", e.Member.Roles, e.Emoji, e.Removed)
	})
	plain(func(c *framework.Context) error { return c.Kick("202", "") })(h)
}

func TestEvents(t *testing.T) {
	s := bottest.New(t, probe(reporter))
	s.JoinPending("erin").Want("erin joined true")
	s.AcceptRules("erin").Want("erin false")
	said := s.As("erin").Say("hi").MessageID
	s.As("carol").React(said, "<a:wave:7>").Want("[302] <a:wave:7> false")
	s.As("carol").Unreact(said, "<a:wave:7>").Want("[] <a:wave:7> true")
	s.Leave("erin").Want("erin left")
	s.Join("erin").Want("erin joined false")
	s.As("carol").Say("!try").Want("bob left")

	member := &discordgo.Member{User: &discordgo.User{ID: "7", Username: "zoe"}, Pending: true}
	s.Event(s.ID("guild"), "GUILD_MEMBER_ADD", &discordgo.GuildMemberAdd{Member: member}).Want("zoe joined true")
	reaction := &discordgo.MessageReaction{UserID: "7", Emoji: discordgo.Emoji{Name: "⭐"}}
	s.Event(s.ID("guild"), "MESSAGE_REACTION_ADD", &discordgo.MessageReactionAdd{MessageReaction: reaction}).Want("[] ⭐ false")
}

func TestAJoinReachesEveryKindOfListener(t *testing.T) {
	var name, raw string
	var times []time.Time
	s := bottest.New(t, probe(func(h *framework.Host) {
		discord.On(h, func(_ *framework.Scope, e *discordgo.GuildMemberAdd) error { name = e.User.Username; return nil })
		h.OnEventJSON("GUILD_MEMBER_ADD", func(_ *framework.Scope, e json.RawMessage) error { raw = string(e); return nil })
		framework.On(h, func(_ *framework.Scope, e framework.MemberJoined) error { times = append(times, e.At); return nil })
	}))
	s.Join("erin")
	s.Leave("erin")
	s.Join("erin")
	if name != "erin" || !strings.Contains(raw, `"username":"erin"`) || !times[1].After(times[0]) {
		t.Errorf("the listeners heard %q, %s and %v", name, raw, times)
	}
}

func TestWhatAMemberCannotDoFailsTheTest(t *testing.T) {
	for want, act := range map[string]func(*bottest.Server){
		"@bob is timed out for another 1h": func(s *bottest.Server) { s.As("bob").Say("!try"); s.As("bob").Say("hi") },
		"not yet accepted":                 func(s *bottest.Server) { s.JoinPending("erin"); s.As("erin").Slash("try", nil) },
		"@bob is not in this server":       func(s *bottest.Server) { s.Leave("bob"); s.As("bob").Say("hi") },
		"@alice is banned":                 func(s *bottest.Server) { s.As("bob").Say("!try"); s.Join("alice") },
		"Submit needs a form":              func(s *bottest.Server) { s.As("bob").Submit(nil) },
		"no select menu":                   func(s *bottest.Server) { s.As("bob").Choose("", "x") },
		`menu has no "x"`:                  func(s *bottest.Server) { s.As("bob").RightClick("@bob", "x") },
		`in #games:` + "\n[#general] ":     func(s *bottest.Server) { s.As("bob").Say("!prefix").WantIn("#games", "") },
		"has a reply in #general":          func(s *bottest.Server) { s.As("bob").Say("!prefix").WantIn("#general") },
	} {
		watched, done := &spy{TB: t}, make(chan struct{})
		go func() {
			defer close(done)
			act(bottest.New(watched, plain(func(c *framework.Context) error {
				return errors.Join(c.TimeOut("202", time.Hour, ""), c.Ban("201", ""))
			})))
		}()
		if <-done; !strings.Contains(watched.failure, want) {
			t.Errorf("the failure %q lacks %q", watched.failure, want)
		}
	}
}
