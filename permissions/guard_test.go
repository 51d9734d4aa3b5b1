package permissions_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	perm "github.com/usher-bot/usher/permissions"
)

// delegated returns a world whose rule 1 and change 1 make dee a delegate.
func delegated(t *testing.T, setup ...perm.Change) *world {
	w := newWorld(t)
	w.do(add(perm.ModifyNode + " * role:mod allow"))
	w.do(setup...)
	return w
}

func ruleFile(node, who, value string) []byte {
	return []byte("[[rule]]\nnode = '" + node + "'\nplace = '*'\nwho = '" + who + "'\nvalue = '" + value + "'\n")
}

func TestGuardRefuses(t *testing.T) {
	const lacks, gains = "do not hold", "this would give you"
	holds, leave := add("x.* * role:mod allow"), perm.RemoveMember("red", subject("user:dee"))
	forNow := add("x.moderate * user:dee allow 1h")
	for _, c := range []struct {
		name   string
		setup  []perm.Change
		change perm.Change
		text   string
	}{
		{"* for themselves", nil, add("* * user:dee allow"), lacks},
		{"* for their role", nil, add("* * role:mod allow"), lacks},
		{"* for their group", changes(create("red", 0), join("red", "user:dee")), add("* * group:red allow"), lacks},
		{"joining a group that has *", changes(create("red", 0), add("* * group:red allow")), join("red", "user:dee"), lacks},
		{"putting a friend in it", changes(create("red", 0), add("* * group:red allow")), join("red", "user:ann"), lacks},
		{"denying what they lack", nil, add("x.moderate * user:ann deny"), lacks},
		{"a node held in another place", changes(add("x.* games role:mod allow")), add("x.moderate general user:ann allow"), "do not hold in general"},
		{"a place with a part where they lack it", changes(holds, add("x.* games role:mod deny")), add("x.moderate lobby user:ann allow"), "in games"},
		{"a wildcard over nodes yet to come", changes(add("y.beta * * allow")), add("y.* * user:ann allow"), "may come later"},
		{"an owner-only node", changes(holds), add("x.secret * user:ann allow"), lacks},
		{"what a global rule denies them", changes(add("z.* * * allow")), add("z.banned * user:ann allow"), lacks},

		{"making a loan last", changes(forNow), add("x.moderate * user:dee allow"), gains},
		{"extending a loan", changes(forNow), perm.EditRule(2, func(r *perm.Rule) { r.Until = after("2h") }), gains},
		{"lending it on to everyone", changes(forNow), add("x.moderate * * allow"), gains},
		{"staying in a group", changes(create("red", 0), joinFor("red", "user:dee", "1h"), add("x.* * group:red allow")), join("red", "role:mod"), gains},
		{"dropping a condition", changes(add("x.* * * allow ?mood=calm")), perm.EditRule(2, func(r *perm.Rule) { r.When = nil }), gains},
		{"removing a deny that is asleep", changes(holds, add("x.* * user:dee deny ?bot=spare")), perm.RemoveRule(3), gains},
		{"removing a deny behind a loan", changes(holds, forNow, add("x.moderate * * deny")), perm.RemoveRule(4), gains},
		{"undoing it", changes(holds, forNow, add("x.moderate * * deny")), perm.Undo(0), gains},
		{"leaving a group that denies", changes(holds, forNow, create("red", 0), join("red", "user:dee"), add("x.moderate * group:red deny")), leave, gains},
		{"an import", changes(forNow), perm.Import(ruleFile("x.moderate", "role:mod", "allow")), gains},
		{"their own meta values", changes(add("x.* * * allow +limit=5")), add("x.* * user:dee allow +limit=50"), "your own meta values"},
		{"a node to come, whose parent may be denied them", changes(holds, add("x.moderate * * deny")), add("x.later * user:dee allow"), gains},
		{"a thread that may lie in a channel shut to them", changes(holds, add("x.* games * deny")), add("x.* hidden user:dee allow"), "in hidden"},

		{"a higher role", changes(holds), add("x.* * role:high deny"), "role:high ranks above"},
		{"a higher role's rule", changes(holds, add("x.* * role:high allow")), perm.RemoveRule(3), "role:high ranks above"},
		{"taking over its rule", changes(holds, add("x.* * role:high allow")), perm.EditRule(3, func(r *perm.Rule) { r.Subject = subject("role:low") }), "ranks above"},
		{"a higher role as a member", changes(create("red", 0)), join("red", "role:high"), "ranks above"},
		{"making a higher group", nil, create("red", 1), "ranks above"},
		{"joining one", changes(create("red", 1)), join("red", "user:dee"), "ranks above"},
		{"lowering one", changes(create("red", 1)), rank("red", 0), "ranks above"},
		{"deleting one", changes(create("red", 1)), perm.DeleteGroup("red"), "ranks above"},
		{"keeping a rank", changes(create("red", 1), joinFor("red", "user:dee", "1h")), join("red", "user:dee"), "for longer"},
		{"joining admin", nil, join("admin", "user:dee"), "only an admin"},
		{"removing an admin", changes(join("admin", "user:ann")), perm.RemoveMember("admin", subject("user:ann")), "only an admin"},
		{"undoing that", changes(join("admin", "user:ann")), perm.Undo(0), "only an admin"},
		{"replacing that", changes(join("admin", "user:ann")), perm.ImportReplacing(ruleFile(perm.ModifyNode, "role:mod", "allow")), "only an admin"},
	} {
		t.Run(c.name, func(t *testing.T) {
			w, opts := delegated(t, c.setup...), byDelegate()
			w.doIn(global(), add("z.banned * user:dee deny"))
			for _, opts.DryRun = range []bool{true, false} {
				w.refuses(c.change, opts, perm.ErrRefused, c.text)
			}
			opts.By.Admin = true
			must(t, errorOf(w.try(c.change, opts)))
		})
	}
}

func TestGuardAccepts(t *testing.T) {
	holds := add("x.* * role:mod allow")
	for _, c := range []struct {
		name   string
		setup  []perm.Change
		change perm.Change
	}{
		{"sharing what they hold", changes(holds), add("x.* * role:low allow")},
		{"opening it to everyone", changes(holds), add("x.command.tag * * allow")},
		{"muting someone", nil, add("y.command.ping * user:ann deny 24h")},
		{"lifting that", changes(add("y.command.ping * user:ann deny 24h")), perm.Undo(0)},
		{"shutting a channel", changes(holds), add("x.* games * deny")},
		{"giving something up", changes(holds), perm.RemoveRule(2)},
		{"a place where they hold it", changes(add("x.* lobby role:mod allow")), add("x.moderate thread user:ann allow")},
		{"sharing around a channel shut to all", changes(holds, add("x.* games * deny")), add("x.* * role:low allow")},
		{"sharing a loan", changes(add("x.* * user:dee allow 1h")), add("x.* * user:ann allow 1h")},
		{"a rule of a deleted role", changes(holds, add("x.* * role:gone allow")), perm.RemoveRule(3)},
		{"making a group", nil, create("red", 0)},
		{"filling a lower group", changes(holds, create("top", 5), join("top", "role:mod"), create("red", 3), add("x.* * group:red allow")), join("red", "user:ann")},
		{"an import beside what they may not touch", changes(holds, join("admin", "user:ann")), perm.Import(ruleFile("x.*", "role:low", "allow"))},
	} {
		t.Run(c.name, func(t *testing.T) {
			result, err := delegated(t, c.setup...).try(c.change, byDelegate())
			must(t, err)
			equal(t, "whether it is saved", result.Entry > 0, true)
		})
	}
}

func TestADelegateIsWarnedJustWhenTheyCannotUndo(t *testing.T) {
	for text, oneWay := range map[string]bool{
		"x.* * role:low allow":               false,
		"x.* * user:ann deny":                false,
		"x.* games * deny":                   true,
		"x.moderate * user:dee deny 1h":      true,
		perm.ModifyNode + " * user:dee deny": true,
	} {
		w := delegated(t, add("x.* * role:mod allow"))
		result, err := w.try(add(text), byDelegate())
		must(t, err)
		warned := slices.ContainsFunc(result.Warnings, func(w perm.Warning) bool { return w.Kind == perm.WarnOneWay })
		equal(t, "whether "+text+" is warned of", warned, oneWay)
		equal(t, "whether its undo is refused", errors.Is(errorOf(w.try(perm.Undo(0), byDelegate())), perm.ErrRefused), oneWay)
	}
}

func TestGuardRefusesWhatIsTooLargeToJudge(t *testing.T) {
	var file []byte
	for n := range 1000 {
		file = fmt.Appendf(file, "[[rule]]\nnode = 'x.*'\nplace = 'p%d'\nwho = '*'\nvalue = 'allow'\n", n)
	}
	delegated(t, add("x.* * role:mod allow")).refuses(perm.Import(file), byDelegate(), perm.ErrRefused, "too large")
}

func TestWhoMayChangeWhat(t *testing.T) {
	w, change := delegated(t, add("y.* * * allow"), joinFor("admin", "user:bob", "1h")), add("y.beta * user:cat deny")
	w.refuses(change, perm.ApplyOptions{}, perm.ErrRefused, "only a bot owner")
	w.refuses(change, perm.ApplyOptions{By: perm.Request{Scope: home(), Admin: true}}, perm.ErrRefused, "only a bot owner")
	w.refuses(change, perm.ApplyOptions{By: *asker("ann", ""), Layout: layout()}, perm.ErrRefused, "you need")
	w.refuses(change, perm.ApplyOptions{By: byDelegate().By}, perm.ErrRefused, "not known just now")

	bob := perm.ApplyOptions{By: *asker("bob", ""), Layout: layout()}
	for _, scope := range []perm.Scope{global(), {Platform: "chat", Guild: "away"}, {Platform: "mail", Guild: "home"}} {
		_, err := w.Apply(t.Context(), scope, change, bob)
		equal(t, "whether an admin is refused elsewhere", errors.Is(err, perm.ErrRefused), true)
	}
	for _, change := range changes(add("* * * deny"), perm.RemoveRule(3)) {
		must(t, errorOf(w.try(change, bob)))
	}
	w.wait(time.Hour)
	w.refuses(change, bob, perm.ErrRefused, "you need")
}
