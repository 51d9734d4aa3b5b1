package permissions_test

import (
	"testing"

	perm "github.com/usher-bot/usher/permissions"
)

func TestAGlobalRuleKeepsACommandToApprovedGuilds(t *testing.T) {
	w := newWorld(t)
	w.doIn(global(), add("y.command.ping * * deny"))
	dry := byOwner()
	dry.DryRun = true
	result, err := w.Apply(t.Context(), global(), add("y.command.ping * guild:home allow"), dry)
	must(t, err)
	equal(t, "the effects", result.Effects, []perm.Effect{{Who: subject("guild:home"), Gains: true, Nodes: []string{"y.command.ping"}}})

	w.doIn(global(), add("y.command.ping * guild:home allow"), add("y.command.ping * role:low deny"))
	copied := newWorld(t)
	copied.doIn(global(), perm.Import([]byte(w.export(global()))))
	for _, w := range []*world{w, w.restarted(), copied} {
		for guild, want := range map[string]bool{"home": true, "away": false, "": false} {
			req := &perm.Request{Scope: perm.Scope{Platform: "chat", Guild: guild}, User: "ann", Admin: true}
			equal(t, "the check in the guild "+guild, w.allows("y.command.ping", req), want)
		}
		equal(t, "the check of a role that is denied", w.allows("y.command.ping", asker("ann", "", "low")), false)
		equal(t, "the check of the guild itself", w.allows("y.command.ping", asker("", "")), false)
	}
}

func TestOnlyAGlobalRuleNamesTheMembersOfAGuild(t *testing.T) {
	w := newWorld(t)
	w.do(create("red", 0))
	w.refuses(add("x.* * guild:home allow"), byOwner(), perm.ErrInvalid, "only a global rule")
	w.refuses(perm.Import(ruleFile("x.*", "guild:away", "allow")), byOwner(), perm.ErrInvalid, "only a global rule")
	w.refuses(join("red", "guild:home"), byOwner(), perm.ErrInvalid, "one user, one role or another group")
}
