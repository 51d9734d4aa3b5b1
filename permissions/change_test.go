package permissions_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	perm "github.com/usher-bot/usher/permissions"
)

func numbered(id int, text string) perm.Rule {
	r := rule(text)
	r.ID = id
	return r
}

func TestAddingATwinUpdatesIt(t *testing.T) {
	w := newWorld(t)
	w.do(add("x.* * * allow"), add("X:* * role:home deny +limit=5"), add("x.* * group:Everyone allow 1h"),
		add("x.* * * deny 2h"), add("x.* * * allow ?bot=main"))
	equal(t, "the rules", w.rules(home()), []perm.Rule{
		numbered(1, "x.* * * deny +limit=5"), numbered(2, "x.* * * deny 2h"), numbered(3, "x.* * * allow ?bot=main"),
	})
	again := w.do(add("x.* * * deny 2h"))
	equal(t, "the entry of a change that alters nothing", again.Entry, 0)
	equal(t, "its rule", again.Rule.ID, 2)
}

func TestRuleNumbersAreNeverReused(t *testing.T) {
	w := newWorld(t)
	w.do(add("x.a * * allow"), perm.RemoveRule(1), add("x.a * * allow"), perm.Undo(0), add("x.a * * allow 1h"))
	w.wait(time.Hour)
	equal(t, "the next number", w.restarted().do(add("x.a * * allow 2h")).Rule.ID, 4)
	equal(t, "the first number elsewhere", w.doIn(global(), add("x.a * * allow")).Rule.ID, 1)
}

func TestFaultyChangesAreNamedAndChangeNothing(t *testing.T) {
	w := newWorld(t)
	w.do(create("red", 0), add("x.* * * allow"), add("x.* games * deny"))
	long := strings.Repeat("a", 201)
	for _, c := range []struct {
		change perm.Change
		kind   error
		text   string
	}{
		{add("x.com* * * allow"), perm.ErrInvalid, `"x.com*" has a *`},
		{add("x." + long + " * * allow"), perm.ErrLimit, "200 bytes"},
		{add("x.* #games * allow"), perm.ErrInvalid, `"#games" is not the ID of a place`},
		{add("x.* * user: allow"), perm.ErrInvalid, "not the ID of a user"},
		{add("x.* * group:blue allow"), perm.ErrNotFound, `no group "blue"`},
		{add("x.* * * allow 0s"), perm.ErrInvalid, "already passed"},
		{add("x.* * * allow ?modo=calm"), perm.ErrInvalid, `the nearest is "mood"`},
		{add("x.* * * allow ?chat=voice"), perm.ErrInvalid, "guild or dm"},
		{add("x.* * * allow +limit="), perm.ErrInvalid, "needs a value"},
		{add("x.* * * allow +a=1 +A=2"), perm.ErrInvalid, "given twice"},
		{add("x.* * * allow +a=" + long), perm.ErrLimit, "200 bytes"},
		{perm.AddRule(perm.Rule{Node: "x.*", Meta: map[string]string{"a": "b\tc"}}), perm.ErrInvalid, "on one line"},
		{perm.AddRule(perm.Rule{Node: "x.*", Subject: perm.Subject{ID: "ann"}}), perm.ErrInvalid, `cannot have the ID "ann"`},
		{perm.AddRule(perm.Rule{Node: "x.*", Until: start().AddDate(9000, 0, 0)}), perm.ErrInvalid, "9999"},
		{perm.EditRule(2, func(r *perm.Rule) { r.Place = "" }), perm.ErrConflict, "rule 1 already has"},
		{perm.EditRule(9, func(*perm.Rule) {}), perm.ErrNotFound, "no rule 9"},
		{perm.RemoveRule(9), perm.ErrNotFound, "no rule 9"},
		{create("RED", 0), perm.ErrConflict, "already a group"},
		{create("admin", 0), perm.ErrConflict, "already a group"},
		{create("two words", 0), perm.ErrInvalid, "one word"},
		{create("ａ＠ｂ", 0), perm.ErrInvalid, "one word"},
		{create(long, 0), perm.ErrLimit, "32 characters"},
		{create("blue", 1e7), perm.ErrLimit, "priority"},
		{rank("admin", 1), perm.ErrInvalid, "fixed rank"},
		{perm.EditGroup("red", func(g *perm.Group) { g.Name = "pink" }), perm.ErrInvalid, "cannot be renamed"},
		{perm.EditGroup("red", func(g *perm.Group) { g.Display = "a\nb" }), perm.ErrInvalid, "one line"},
		{perm.DeleteGroup("admin"), perm.ErrInvalid, "cannot be deleted"},
		{perm.DeleteGroup("everyone"), perm.ErrInvalid, "cannot be deleted"},
		{join("blue", "user:ann"), perm.ErrNotFound, `no group "blue"`},
		{join("everyone", "user:ann"), perm.ErrInvalid, "always holds"},
		{join("admin", "role:home"), perm.ErrInvalid, "one user, one role or another group"},
		{join("red", "group:red"), perm.ErrConflict, "a member of itself"},
		{perm.RemoveMember("red", subject("user:ann")), perm.ErrNotFound, "user:ann is not in"},
	} {
		w.refuses(c.change, byOwner(), c.kind, c.text)
	}
	for _, banned := range "@#[]{}<>()/|\\$%^&*!~`\"'+=?" {
		w.refuses(create("a"+string(banned), 0), byOwner(), perm.ErrInvalid, "name of a group")
	}
	_, err := w.Apply(t.Context(), global(), create("red", 0), byOwner())
	equal(t, "a global group is invalid", errors.Is(err, perm.ErrInvalid), true)
	_, err = w.try(perm.Change{}, byOwner())
	equal(t, "the zero Change fails", err != nil, true)
}

func TestWarnings(t *testing.T) {
	type warning = perm.Warning
	first := func(text string) *perm.Rule { return new(numbered(1, text)) }
	for _, c := range []struct {
		earlier, added string
		want           []warning
	}{
		{"", "x.command.tag * * allow", nil},
		{"", "x.comand.ban * role:mod allow", []warning{{Kind: perm.WarnUnknownNode, Nearest: "x.command.ban"}}},
		{"", "ping * * deny", []warning{{Kind: perm.WarnUnknownNode, Nearest: "y.command.ping"}}},
		{"", "x.ban * * deny", []warning{{Kind: perm.WarnUnknownNode, Nearest: "x.command.ban"}}},
		{"", "x * * deny", []warning{{Kind: perm.WarnUnknownNode, Nearest: "x.*"}}},
		{"", "x.secret * role:mod allow", []warning{{Kind: perm.WarnOwnerOnly}}},
		{"", "* games * allow", []warning{{Kind: perm.WarnOpensAdminTier, Nodes: []string{perm.ModifyNode, "x.command.ban"}}}},
		{"", "x.moderate * * allow", []warning{{Kind: perm.WarnOpensAdminTier, Nodes: []string{"x.command.ban"}}}},
		{"x.command.ban * * deny", "x.* * role:mod allow", []warning{{Kind: perm.WarnOverridden, Other: first("x.command.ban * * deny")}}},
		{"x.* * role:mod allow", "x.command.ban * * deny", []warning{{Kind: perm.WarnOverrides, Other: first("x.* * role:mod allow")}}},
		{"y.* thread * deny", "y.* lobby * allow", []warning{{Kind: perm.WarnOverridden, Other: first("y.* thread * deny")}}},
		{"y.* * * deny 1h", "y.* * * allow", []warning{{Kind: perm.WarnOverridden, Other: first("y.* * * deny 1h")}}},
		{"y.beta loose * deny", "y.* lobby * allow", nil},
		{"y.beta * role:low deny", "y.* * role:mod allow", nil},
		{"y.beta * * deny ?bot=main", "y.* * * allow ?bot=spare", nil},
		{"y.* * * deny", "y.* * role:mod allow", nil},
	} {
		w := newWorld(t)
		if c.earlier != "" {
			w.do(add(c.earlier))
		}
		result := w.do(add(c.added))
		for i := range c.want {
			c.want[i].Rule = *result.Rule
		}
		equal(t, "the warnings of "+c.added, result.Warnings, c.want)
		equal(t, "whether it is saved", result.Entry > 0, true)
	}
}

func TestDryRunSaysWhoGainsAndLoses(t *testing.T) {
	w := newWorld(t)
	w.do(create("red", 0), add("y.command.ping * role:mod allow"), add("y.command.ping games * allow"),
		add("x.command.tag lobby group:red allow"), add("x.command.ban * role:low deny"))
	opts := byOwner()
	opts.DryRun = true
	opts.Layout.RolesOf = func(context.Context, string) ([]string, error) { return []string{"low"}, nil }
	ping, tags := []string{"y.command.ping"}, []string{"x.command.tag", "x.command.tag.add"}
	for name, c := range map[string]struct {
		change perm.Change
		want   []perm.Effect
	}{
		"exceptions": {add("y.* lobby * deny"), []perm.Effect{
			{Nodes: ping, Place: "lobby", ExceptIn: []string{"games"}, ExceptFor: []perm.Subject{subject("role:mod")}},
			{Who: subject("user:ann"), Nodes: []string{"y.beta"}, Place: "lobby"}, // hers by default
		}},
		"a member":    {join("red", "user:ann"), []perm.Effect{{Who: subject("user:ann"), Gains: true, Nodes: tags, Place: "lobby"}}},
		"their roles": {add("x.command.* * user:ann allow"), []perm.Effect{{Who: subject("user:ann"), Gains: true, Nodes: tags}}},
		"a condition": {add("y.beta * role:low allow ?mood=wild"), []perm.Effect{{Who: subject("role:low"), Gains: true, Nodes: []string{"y.beta"}, When: map[string]string{"mood": "wild"}}}},
		"an admin":    {add("* * user:founder deny"), nil},
	} {
		result, err := w.try(c.change, opts)
		must(t, err)
		equal(t, name, result.Effects, c.want)
	}
}

func TestDryRunOfRulesWithAndWithoutConditions(t *testing.T) {
	w, opts := newWorld(t), byOwner()
	w.do(add("y.beta * user:bob allow"), add("y.beta * role:low allow"), add("y.beta * * allow ?chat=guild"))
	opts.DryRun = true
	result, err := w.try(perm.RemoveRules(func(r perm.Rule) bool { return r.ID > 1 }), opts)
	must(t, err)
	equal(t, "the effects", result.Effects, []perm.Effect{{Nodes: []string{"y.beta"}, ExceptFor: []perm.Subject{subject("user:ann"), subject("user:bob")}}})
}

func TestADryRunSaysWhenItIsPartial(t *testing.T) {
	var file []byte
	for n := range 26 {
		file = append(file, ruleFile("y.beta", "user:"+snowflake(4, n), "allow")...)
	}
	opts := byOwner()
	opts.DryRun = true
	opts.Layout.RolesOf = func(context.Context, string) ([]string, error) { return nil, nil }
	result, err := newWorld(t).try(perm.Import(file), opts)
	must(t, err)
	equal(t, "the users looked up", len(result.Effects), 25)
	equal(t, "whether it is partial", result.Partial, true)
}

func TestErrorTextUsesNames(t *testing.T) {
	w := newWorld(t)
	w.do(add(perm.ModifyNode+" * role:mod allow"), add("y.* * * allow"))
	names := perm.Names{
		Subject: func(s perm.Subject) string { return "@" + s.ID },
		Place:   func(id string) string { return "#" + id },
		Quote:   func(text string) string { return "`" + text + "`" },
	}
	err := w.refuses(add("x.moderate games * allow"), byDelegate(), perm.ErrRefused, "")
	equal(t, "the text", err.Text(names), "`x.moderate` covers `x.command.ban`, which you do not hold in #games")
	err = w.refuses(add("y.* * role:high deny"), byDelegate(), perm.ErrRefused, "")
	equal(t, "the text", err.Text(names), "@high ranks above your own roles")
}
