package builtin_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

func TestEachFindingGoesWithItsMending(t *testing.T) {
	s := newServer(t)
	dave, guild := s.As("dave"), s.ID("guild")
	gone := permissions.Subject{Kind: permissions.SubjectRole, ID: "777"}
	put(t, s, guild, permissions.Rule{Node: "toy.command.ping", Subject: gone})
	put(t, s, guild, permissions.Rule{Node: "toy.command.ping", Place: "778"})
	for _, text := range []string{
		"group create crew", "allow toy.*", "allow toy.manage #games", "deny toy.command.pign", "deny nothing.like.it",
		"deny ping @Admins", "allow system.command.pm.modify @Mods", "group add admin @alice", "group add admin group:crew",
		"allow *.command.user* #chess", "allow * #chess", "block @bob", "allow ban @bob",
	} {
		wantOutcome(t, dave.Say("!pm "+text), framework.OutcomeOK)
	}
	membership := permissions.AddMember(permissions.Member{Group: "crew", Subject: gone})
	if _, err := s.Permissions().Apply(t.Context(), scopeOf(guild), membership, permissions.ApplyOptions{By: permissions.Request{Owner: true}}); err != nil {
		t.Fatal(err)
	}
	audit := func() string { return strings.Join(allPages(t, dave, "!pm audit"), "\n") }
	report := audit()
	for _, kind := range []string{
		"can never decide", "channel is gone", "role is gone", "has its node", "meant for admins: `toy.manage`", "a member of group `admin`",
	} {
		if !strings.Contains(report, kind) {
			t.Errorf("no finding says %q:\n%s", kind, report)
		}
	}
	mending := regexp.MustCompile("(?m)^- (.*\n(?:  .*\n)?)  To (?:mend it|end that): `(.*?)`")
	for found := mending.FindStringSubmatch(report); found != nil; found = mending.FindStringSubmatch(report) {
		wantOutcome(t, dave.Say(found[2]), framework.OutcomeOK)
		if report = audit(); strings.Contains(report, found[1]) {
			t.Fatalf("after %s, this stays: %s", found[2], found[1])
		}
	}
	if !strings.HasPrefix(report, "No rule is idle or risky.") {
		t.Errorf("these have no mending:\n%s", report)
	}
}

func TestAnAuditKeepsTheRuleOfAnArchivedThread(t *testing.T) {
	r := newRig(t, rigOptions{})
	r.platform.archived = []framework.Channel{{ID: "50", Name: "old", Kind: framework.KindThread, ParentID: rigChannel}}
	r.want(r.admin("!pm deny ping <#50>"), "Added rule 1")
	r.want(r.admin("!pm audit"), "No rule is idle or risky.")
	r.platform.archived = nil
	r.want(r.admin("!pm audit"), "Its channel is gone.")
	r.platform.down = true
	r.want(r.admin("!pm audit"), "Make sure that it is no archived thread.")
}
