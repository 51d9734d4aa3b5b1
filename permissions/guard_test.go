package permissions_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	perm "github.com/usher-bot/usher/permissions"
)

const modify = perm.ModifyNode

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
	const (
		lacks, self, adminTier, beyond = "do not hold", "name yourself", "meant for admins", "in more cases than you hold it"
		makes, unmakes, notBelow       = "only an admin can give", "could take it from a member", "does not rank below you"
	)
	all := add("* * role:mod allow")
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

		{"making a loan last", changes(forNow), add("x.moderate * user:dee allow"), self},
		{"extending a loan", changes(forNow), perm.EditRule(2, func(r *perm.Rule) { r.Until = after("2h") }), self},
		{"a copy of what their role has", changes(holds), add("x.command.tag * user:dee allow"), self},
		{"lending it on to everyone", changes(forNow), add("x.moderate * * allow"), adminTier},
		{"an admin command for their role", changes(holds), add("x.command.ban games role:mod allow"), adminTier},
		{"one for their group", changes(holds, create("red", 0), join("red", "user:dee")), add("x.* * group:red allow"), adminTier},
		{"joining a group", changes(create("red", 0)), join("red", "user:dee"), "add yourself"},
		{"staying in a group", changes(create("red", 0), joinFor("red", "user:dee", "1h"), add("x.* * group:red allow")), join("red", "role:mod"), "add yourself"},
		{"removing a deny that is asleep", changes(holds, add("x.* * user:dee deny ?bot=spare")), perm.RemoveRule(3), "from yourself"},
		{"removing a deny behind a loan", changes(holds, forNow, add("x.moderate * * deny")), perm.RemoveRule(4), adminTier},
		{"undoing it", changes(holds, forNow, add("x.moderate * * deny")), perm.Undo(0), adminTier},
		{"leaving a group that denies", changes(holds, forNow, create("red", 0), join("red", "user:dee"), add("x.moderate * group:red deny")), leave, "from yourself"},
		{"an import", changes(forNow), perm.Import(ruleFile("x.moderate", "role:mod", "allow")), adminTier},
		{"uncovering other meta values", changes(add("x.* * * allow +limit=50"), add("x.* * role:mod allow +limit=5")), perm.RemoveRule(3), "your own meta values"},
		{"a node to come, whose parent may be denied them", changes(holds, add("x.moderate * * deny")), add("x.later * role:mod allow"), "this would give you"},
		{"a thread that may lie in a channel shut to them", changes(holds, add("x.* games * deny")), add("x.* hidden user:ann allow"), "in hidden"},

		{"a loan for longer", changes(forNow), add("x.moderate * user:ann allow"), `"--for 59m" would pass`},
		{"a loan through a group", changes(forNow, create("red", 0), add("x.moderate * group:red allow")), join("red", "user:ann"), `"--for 59m" would pass`},
		{"a loan by lifting a deny", changes(forNow, add("x.* * user:ann allow"), add("x.moderate * user:ann deny")), perm.RemoveRule(4), beyond},
		{"a loan by shortening a deny", changes(forNow, add("x.moderate * user:ann deny 5h")), add("x.moderate * user:ann deny 2h"), beyond},
		{"a loan by priority", changes(forNow, create("red", -1), add("x.moderate * group:red allow")), rank("red", 0), beyond},
		{"dropping a condition", changes(add("x.* * role:mod allow ?mood=calm")), add("x.* * user:ann allow"), `"--when mood=calm" would pass`},
		{"a case that is denied them", changes(holds, add("x.* * user:dee deny ?mood=wild")), add("x.* * user:ann allow"), beyond},
		{"a case that a global rule denies them", changes(add("z.* * * allow")), add("z.calm * user:ann allow"), beyond},
		{"other meta values", changes(add("x.* * role:mod allow +limit=2")), add("x.* * user:ann allow +limit=2000"), `"--meta limit=2" would pass`},
		{"no meta values", changes(add("x.* * role:mod allow +limit=2")), add("x.* * user:ann allow"), `"--meta limit=2" would pass`},
		{"new meta values", changes(holds), add("x.* * user:ann allow +limit=2"), `leave out "--meta"`},
		{"all three", changes(add("x.* * role:mod allow 48h ?mood=calm +limit=2")), add("x.* * user:ann allow"), `"--for 1d23h --when mood=calm --meta limit=2" would pass`},
		{"a rank for longer", changes(create("red", 1), joinFor("red", "user:dee", "1h")), join("red", "user:ann"), `"--for 59m" would pass`},
		{"a rank by priority", changes(create("red", 1), joinFor("red", "user:dee", "1h"), create("blue", 0), join("blue", "user:ann")), rank("blue", 1), "for longer than you keep it"},

		{"making a delegate", nil, add(modify + " * user:ann allow"), makes},
		{"one by a wildcard", changes(all), add("system.* games user:ann allow 1h"), makes},
		{"one by a group", changes(create("red", 0), add(modify+" * group:red allow")), join("red", "user:ann"), makes},
		{"one for longer", changes(create("red", 0), add(modify+" * group:red allow"), joinFor("red", "user:ann", "1h")), join("red", "user:ann"), makes},
		{"one by a lifted deny", changes(add(modify+" * role:low allow"), add(modify+" * user:junior deny")), perm.RemoveRule(3), makes},
		{"one by leaving a group", changes(add(modify+" * role:low allow"), create("red", 0), join("red", "user:junior"), add(modify+" * group:red deny")), perm.RemoveMember("red", subject("user:junior")), makes},
		{"one by undo", changes(add(modify+" * user:ann allow"), perm.RemoveRule(2)), perm.Undo(3), makes},
		{"unmaking all", changes(add("system.* * role:high allow")), add(modify + " * * deny"), unmakes},
		{"unmaking a senior by their low role", changes(add("system.* * role:high allow")), add(modify + " * role:low deny"), unmakes},
		{"unmaking their own role", nil, perm.RemoveRule(1), unmakes},
		{"unmaking a role in a group", changes(create("red", 0), join("red", "role:low"), add(modify+" * group:red allow")), perm.DeleteGroup("red"), unmakes},
		{"unmaking themselves", nil, add(modify + " * user:dee deny"), "from you"},

		{"a senior", nil, add("y.command.ping * user:senior deny"), notBelow},
		{"a senior's rule", changes(add("y.command.ping * user:senior allow")), perm.RemoveRule(2), notBelow},
		{"an equal delegate", nil, add("y.command.ping * user:peer deny"), notBelow},
		{"the guild's owner", nil, add("y.command.ping * user:founder deny"), notBelow},
		{"a member of admin", changes(join("admin", "user:ann")), add("y.command.ping * user:ann deny"), notBelow},
		{"a senior into a group", changes(create("red", 0)), join("red", "user:senior"), notBelow},
		{"a group with a senior", changes(create("red", 0), join("red", "user:senior")), add("y.command.ping * group:red deny"), notBelow},
		{"its priority", changes(create("red", 0), join("red", "user:senior")), rank("red", -1), notBelow},
		{"a group with a higher role", changes(create("red", 0), join("red", "role:high")), add("y.command.ping * group:red deny"), "role:high ranks above"},
		{"one whose roles cannot be had", nil, add("y.command.ping * user:unknown deny"), "cannot be fetched"},
		{"the rank of their equals", changes(create("red", 1), join("red", "role:mod"), join("red", "user:dee")), perm.RemoveMember("red", subject("role:mod")), "your own rank"},
		{"a part where they are no delegate", changes(add(modify + " games role:mod deny")), add("y.command.ping * user:ann deny"), "reaches games"},

		{"a higher role", changes(holds), add("x.* * role:high deny"), "role:high ranks above"},
		{"a higher role's rule", changes(holds, add("x.* * role:high allow")), perm.RemoveRule(3), "role:high ranks above"},
		{"taking over its rule", changes(holds, add("x.* * role:high allow")), perm.EditRule(3, func(r *perm.Rule) { r.Subject = subject("role:low") }), "ranks above"},
		{"a higher role as a member", changes(create("red", 0)), join("red", "role:high"), "ranks above"},
		{"making a higher group", nil, create("red", 1), "ranks above"},
		{"joining one", changes(create("red", 1)), join("red", "user:dee"), "ranks above"},
		{"lowering one", changes(create("red", 1)), rank("red", 0), "ranks above"},
		{"deleting one", changes(create("red", 1)), perm.DeleteGroup("red"), "ranks above"},
		{"joining admin", nil, join("admin", "user:dee"), "only an admin"},
		{"removing an admin", changes(join("admin", "user:ann")), perm.RemoveMember("admin", subject("user:ann")), "only an admin"},
		{"undoing that", changes(join("admin", "user:ann")), perm.Undo(0), "only an admin"},
		{"replacing that", changes(join("admin", "user:ann")), perm.ImportReplacing(ruleFile(perm.ModifyNode, "role:mod", "allow")), "only an admin"},
	} {
		t.Run(c.name, func(t *testing.T) {
			w, opts := delegated(t, c.setup...), byDelegate()
			w.doIn(global(), add("z.banned * user:dee deny"), add("z.calm * user:dee deny ?mood=wild"))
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
		{"lifting a mute of all", changes(add("* * role:mod allow"), add("* * user:ann deny 24h")), perm.Undo(0)},
		{"muting a role", changes(add("* * role:mod allow")), add("* * role:low deny")},
		{"lifting a mute over other meta values", changes(add("x.* * * allow +limit=5"), add("x.* * role:mod allow +limit=50"), add("x.* * user:ann deny")), perm.Undo(0)},
		{"a longer deny on a loan", changes(add("x.* * role:mod allow 1h"), add("x.* * user:ann deny 2h")), add("x.* * user:ann deny 3h")},
		{"the terms that a refusal offers", changes(add("x.* * role:mod allow 48h ?mood=calm +limit=2")), add("x.* * user:ann allow 47h ?mood=calm +limit=2")},
		{"unmaking a junior", changes(add(modify + " * role:low allow")), add(modify + " * user:junior deny")},
		{"an equal who is no delegate", changes(add(modify + " * user:peer deny")), add("y.command.ping * user:peer deny")},
		{"an equal in a lower group", changes(create("top", 5), join("top", "user:dee")), add("y.command.ping * user:peer deny")},
		{"one who has left", changes(add(modify+" * user:gone allow"), create("top", 5), join("top", "user:gone")), perm.RemoveRule(2)},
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
		"x.* * role:low allow":          false,
		"x.* * user:ann deny":           false,
		"x.* games * deny":              true,
		"x.moderate * user:dee deny 1h": true,
		modify + " * user:junior deny":  true,
	} {
		w := delegated(t, add("x.* * role:mod allow"), add(modify+" * role:low allow"))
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
		file = fmt.Appendf(file, "[[rule]]\nnode = 'x.*'\nplace = 'p%d'\nwho = 'role:low'\nvalue = 'allow'\n", n)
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
