package mod_test

import (
	"context"
	"errors"
	"testing"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/plugins/mod"
)

func TestOnlyARuleThatNamesTheNodeKicks(t *testing.T) {
	bob := permissions.Subject{Kind: permissions.SubjectUser, ID: "202"}
	named := permissions.Rule{Node: "mod.join", Subject: bob}
	conditional := []permissions.Rule{{Node: "mod.join", Subject: bob, When: map[string]string{"broken": "x"}}}
	for name, c := range map[string]struct {
		guild, global   []permissions.Rule
		restart, kicked bool
	}{
		"no rule":                   {},
		"by name":                   {guild: []permissions.Rule{named}, kicked: true},
		"by name, globally":         {global: []permissions.Rule{named}, kicked: true},
		"everyone":                  {guild: []permissions.Rule{{Node: "mod.join"}}, kicked: true},
		"everyone but him":          {guild: []permissions.Rule{{Node: "mod.join"}, {Node: "mod.join", Subject: bob, Allow: true}}},
		"in one channel":            {guild: []permissions.Rule{{Node: "mod.join", Place: "401"}}},
		"all nodes":                 {guild: []permissions.Rule{{Node: "*", Subject: bob}}},
		"all of the plugin":         {guild: []permissions.Rule{{Node: "mod.*"}}},
		"all nodes, globally":       {global: []permissions.Rule{{Node: "*", Subject: bob}}},
		"a block":                   {guild: []permissions.Rule{{Block: true, Subject: bob}}},
		"a block, and by name":      {guild: []permissions.Rule{{Block: true, Subject: bob}, named}, kicked: true},
		"globally all, and by name": {guild: []permissions.Rule{named}, global: []permissions.Rule{{Node: "*", Subject: bob}}, kicked: true},
		"a condition that holds":    {guild: []permissions.Rule{{Node: "mod.join", When: map[string]string{"bot": "main"}}}, kicked: true},
		"a condition that fails":    {guild: conditional},
		"a condition that is gone":  {guild: conditional, restart: true},
	} {
		t.Run(name, func(t *testing.T) {
			s := bottest.New(t, mod.Plugin{})
			err := s.Permissions().Provide("broken", func(context.Context, *permissions.Request) (string, error) { return "", errors.New("down") })
			for guild, rules := range map[string][]permissions.Rule{"100": c.guild, "": c.global} {
				for _, rule := range rules {
					_, applyErr := s.Permissions().Apply(t.Context(), permissions.Scope{Platform: "console", Guild: guild},
						permissions.AddRule(rule), permissions.ApplyOptions{By: permissions.Request{Owner: true}})
					err = errors.Join(err, applyErr)
				}
			}
			if err != nil {
				t.Fatal(err)
			}
			if c.restart {
				s.Restart(0) // after which nothing provides the condition
			}
			s.Leave("bob")
			s.Join("bob")
			if kicked := !s.Standing("bob").Member; kicked != c.kicked {
				t.Errorf("kicked is %v", kicked)
			}
		})
	}
}

func TestComingBackDoesNotFillTheLog(t *testing.T) {
	s, _ := logging(t)
	s.As("dave").Say("!pm add mod.join * @bob deny")
	s.Leave("bob")
	got := s.Join("bob")
	got.WantIn("#announcements", "Case 1: kicked @bob.", "A rule denies mod.join.")
	got.WantIn("@bob", "You have been kicked")
	got = s.Join("bob")
	got.Want("")
	wantAudit(t, got, "kicked @bob: [mod #1] A rule denies mod.join.")
	s.Restart(day)
	s.Join("bob").WantIn("#announcements", "Case 2")
}

func TestAKickThatIsRefusedIsTakenBack(t *testing.T) {
	s, carol := logging(t)
	s.As("dave").Say("!pm add mod.join * @bob deny")
	s.Leave("bob")
	s.DenyBot("guild", framework.PermissionKickMembers)
	if got := s.Join("bob"); len(got.Errors) != 1 || len(s.Messages("@bob")) != 0 {
		t.Errorf("the log has %q, and bob's DMs %v", got.Errors, s.Messages("@bob"))
	}
	carol.Say("!cases @bob").Want("@bob has no cases.")
}
