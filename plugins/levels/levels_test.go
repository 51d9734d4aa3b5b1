package levels_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/plugins/levels"
	"github.com/usher-bot/usher/storage"
)

const bucket = "plugin/levels/console/guild/100"

// wantStored looks at what a crash would leave of a member's points.
func wantStored(t *testing.T, s *bottest.Server, member string, want int) {
	t.Helper()
	got := 0
	err := s.Store().View(t.Context(), bucket, func(r storage.Reader) error {
		return storage.Scan(r, "points/"+s.ID(member), func(_ string, points int) error { got = points; return nil })
	})
	if err != nil || got != want {
		t.Errorf("the store has %d points of %s, want %d (%v)", got, member, want, err)
	}
}

func TestPointsWaitInMemoryForAMinuteAtMost(t *testing.T) {
	s := bottest.New(t, levels.Plugin{})
	s.As("alice").Say("hello").Want("")
	wantStored(t, s, "alice", 0)
	s.Advance(time.Minute)
	wantStored(t, s, "alice", 10)
	s.As("alice").Say("again")
	s.As("dave").Say("!plugin disable levels")
	s.Restart(0)
	wantStored(t, s, "alice", 20)
}

func TestThePause(t *testing.T) {
	s := bottest.NewWith(t, bottest.Options{
		Plugins: []framework.Plugin{levels.Plugin{}}, SecondGuild: true, Config: "[[bots]]\nname = 'a'\n[[bots]]\nname = 'b'",
	})
	alice := s.As("alice")
	s.As("dave").Say("!plugin set levels pause 5m")
	alice.Say("one, which two bots hear")
	s.Advance(5*time.Minute - time.Second)
	alice.In("#games").Say("too soon")
	alice.In("#lobby").Say("another server")
	s.Advance(time.Second)
	alice.Edit("an edit")
	alice.Say("!help")
	alice.In("dm").Say("a DM")
	alice.Slash("rank", nil).WantContains("Points: 10,")
	alice.Say("two")
	s.As("bob").Slash("rank", map[string]string{"member": "@alice"}).WantContains("Points: 20,")
	s.As("carol").In("#lobby").Slash("top", nil).Want("The most points\n`1` @alice: level 0, 10 points")
}

func TestRulesSayWhoEarnsWhere(t *testing.T) {
	s := bottest.New(t, levels.Plugin{})
	s.As("dave").Say("!pm add levels.earn #games * deny")
	block := permissions.AddRule(permissions.Rule{Block: true, Subject: permissions.Subject{Kind: permissions.SubjectUser, ID: s.ID("bob")}})
	byOwner := permissions.ApplyOptions{By: permissions.Request{Owner: true}}
	if _, err := s.Permissions().Apply(t.Context(), permissions.Scope{Platform: "console", Guild: "100"}, block, byOwner); err != nil {
		t.Fatal(err)
	}
	s.As("bob").Say("blocked")
	s.As("alice").In("#chess").Say("not here")
	s.As("carol").Say("!top").Want("Nobody has points yet.")
	s.As("alice").Say("but here, with no pause")
	s.As("alice").Say("!rank").WantContains("Points: 10,")
	s.As("carol").Say("!setpoints @carol 5").WantContains("You need levels.command.setpoints")
	s.As("carol").Say("!reward add 1 @Regulars").WantContains("You need levels.command.reward.add")
}

func TestRankAndTop(t *testing.T) {
	s := bottest.New(t, levels.Plugin{})
	dave := s.As("dave")
	s.As("alice").Say("these points are replaced too")
	for _, set := range []string{"@alice 299", "@bob 1000000000", "@carol 299", "@dave 9"} {
		dave.Say("!setpoints " + set)
	}
	s.As("bob").Say("beyond the most")
	dave.Say("!top").Want("The most points\n`1` @bob: level 4471, 1000000000 points\n`2` @carol: level 1, 299 points\n" +
		"`2` @alice: level 1, 299 points\n`4` @dave: level 0, 9 points")
	s.As("alice").Say("!rank").Want("@alice is at level 1.\nPoints: 299, of 300 for the next level\nPlace: 2")
	dave.Say("!setpoints @bob 0")
	dave.Say("!rank @bob").Want("@bob has no points yet.")
	s.As("carol").Say("!rank").WantContains("Place: 1")
}

func TestALevelIsAnnouncedOnceInTheServersLanguage(t *testing.T) {
	s := bottest.New(t, levels.Plugin{})
	s.As("dave").Say("!plugin set levels points 50")
	s.As("alice").Say("!language me zh-CN")
	for _, want := range []string{"", "@alice has reached level 1.", ""} {
		s.As("alice").Say("hi").Want(want)
		s.Advance(time.Minute)
	}
	s.As("alice").Say("!等级").WantContains("@alice 现在是 1 级。")
	s.As("dave").Say("!plugin set levels announce no")
	s.As("dave").Say("!setpoints @bob 99")
	s.As("bob").Say("hi").Want("")
}

func TestRewards(t *testing.T) {
	s := bottest.New(t, levels.Plugin{})
	dave := s.As("dave")
	s.DefineRole(framework.Role{Name: "Veterans"})
	dave.Say("!reward add 1 @Mods").WantContains("I do not hand out @Mods")
	dave.Say("!reward add 2 @Veterans")
	dave.Say("!reward add 2 @Regulars").WantContains("Level 2 gives @Veterans already.")
	dave.Say("!setpoints @alice 280")
	for _, step := range []struct {
		before string
		audit  []string
	}{
		{"!reward list", nil},
		{"!reward list", []string{"gave @Veterans to @alice: The reward for level 2"}},
		{"!reward add 1 @Regulars", []string{"gave @Regulars to @alice: The reward for level 1"}},
		{"!reward remove 2", nil},
	} {
		dave.Say(step.before)
		if got := s.As("alice").Say("hi").Audit; !slices.Equal(got, step.audit) {
			t.Errorf("after %s, the audit log got %q, want %q", step.before, got, step.audit)
		}
		s.Advance(time.Minute)
	}
	dave.Say("!reward list").Want("Rewards\nLevel 1: @Regulars")
	dave.Say("!reward remove 2").Want("Level 2 has no reward.")
}

func TestAChangeOfRewardsHoldsAtOnce(t *testing.T) {
	s := bottest.New(t, levels.Plugin{})
	dave := s.As("dave")
	s.DefineRole(framework.Role{Name: "Veterans"})
	for _, who := range []string{"alice", "bob", "carol"} {
		dave.Say("!setpoints @" + who + " 100")
	}
	s.As("carol").Say("so the rewards have been read")
	dave.Say("!reward add 1 @Veterans")
	given := s.As("alice").Say("hi").Audit
	dave.Say("!reward remove 1")
	if removed := s.As("bob").Say("hi").Audit; len(given) != 1 || len(removed) > 0 {
		t.Errorf("a new reward gave %q, and a removed one %q", given, removed)
	}
}

func TestARewardIsLookedAtAgain(t *testing.T) {
	for want, change := range map[string]func(*bottest.Server){
		"Kick Members": func(s *bottest.Server) {
			s.DefineRole(framework.Role{Name: "Regulars", Permissions: framework.PermissionKickMembers})
		},
		"a rule allows it":      func(s *bottest.Server) { s.As("dave").Say("!pm add levels.* * @Regulars allow") },
		"no longer ranks above": func(s *bottest.Server) { s.TakeRole("dave", "Admins") },
	} {
		t.Run(want, func(t *testing.T) {
			s := bottest.New(t, levels.Plugin{})
			s.As("dave").Say("!reward add 1 @Regulars")
			s.As("dave").Say("!setpoints @alice 100")
			change(s)
			s.As("alice").Say("hi").Want("")
			if got := s.Standing("alice").Roles; len(got) > 0 {
				t.Errorf("alice has %q", got)
			}
			s.As("operator").Say("!reward list").WantContains("Not given now:", want)
		})
	}
}

func TestLimits(t *testing.T) {
	s := bottest.New(t, levels.Plugin{})
	dave := s.As("dave")
	for level := range 50 {
		dave.Say(fmt.Sprintf("!reward add %d @Regulars", level+1)).WantContains("Members get")
	}
	dave.Say("!reward add 51 @Regulars").WantContains("limit of 50 rewards")
	dave.Say("!reward add 50 @Regulars").WantContains("Members get")

	dave.Say("!setpoints @bob 20")
	dave.Say("!setpoints @carol 30")
	if err := s.Store().Update(t.Context(), bucket, func(tx storage.Tx) error { return storage.Put(tx, "count", 100_000) }); err != nil {
		t.Fatal(err)
	}
	s.As("alice").Say("the lowest gives way")
	dave.Say("!top").Want("The most points\n`1` @carol: level 0, 30 points\n`2` @alice: level 0, 10 points")
	wantStored(t, s, "bob", 0)
}
