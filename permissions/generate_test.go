package permissions_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	perm "github.com/usher-bot/usher/permissions"
)

// The pools are small, so that rules meet often.

func patterns() []string {
	return []string{
		"x.*", "x.command.ban", "x.command.tag.add", "x.command.*", "*", "x.command.tag", "x.moderate", "x.command.tag.*",
		"x.command.user*", "x.command.admin*", "x.command.later", "x.secret", "y.command.ping", "y.*",
		"*.command.user*", "*.command.admin*", "y.beta",
	}
}

// placeIDs ends with a thread that the layout lacks.
func placeIDs() []string {
	return []string{"", "general", "lobby", "thread", "games", "loose", "hidden"}
}

// everywhere returns each kind of place in which a check can be made.
func everywhere() []perm.Place {
	return append(layout().Places, place(""), place("other"),
		perm.Place{Channel: "other", Category: "lobby"},
		perm.Place{Thread: "hidden", Channel: "general", Category: "lobby"},
		perm.Place{Thread: "hidden", Channel: "games", Category: "lobby"},
		perm.Place{Thread: "hidden", Channel: "loose"})
}

func everyKind() []string {
	return strings.Fields("add edit remove sweep create rank delete join leave undo import replace rename batch")
}

func groupNames() []string { return []string{"red", "blue", "green"} }

func pick[T any](t *rapid.T, label string, from ...T) T {
	// Rapid favours small numbers, and the remainder evens that out.
	return from[rapid.IntRange(0, 1<<20).Draw(t, label)%len(from)]
}

func oneIn(t *rapid.T, label string, n int) bool {
	return rapid.IntRange(0, 1<<20).Draw(t, label)%n == n-1
}

// dealer draws changes for one scope of a world. It keeps to a few nodes,
// places and subjects, which differ from case to case.
type dealer struct {
	t                       *rapid.T
	w                       *world
	scope                   perm.Scope
	nodes, places, subjects []string
	kinds, members          []string
}

func newDealer(t *rapid.T, w *world) *dealer {
	some := func(label string, from []string) []string {
		return rapid.Permutation(from).Draw(t, label)[:pick(t, "how many", 1, 2, 3, len(from))]
	}
	return &dealer{
		t: t, w: w, scope: home(), kinds: append(everyKind(), "add", "add", "edit", "remove", "undo", "import"),
		members: []string{"user:dee", "user:dee", "role:mod", "role:low", "user:ann", "group:red", "group:blue"},
		nodes:   some("nodes", patterns()),
		places:  append(some("places", placeIDs()), ""),
		subjects: append(some("subjects", []string{
			"*", "group:red", "group:blue", "role:mod", "user:dee", "role:low", "anyone", "group:green", "role:high", "user:ann", "guild",
		}), pick(t, "one more", "*", "group:red", "group:blue", "user:dee")),
	}
}

func (d *dealer) in(scope perm.Scope) *dealer {
	other := *d
	other.scope = scope
	return &other
}

func (d *dealer) end() time.Time {
	if !oneIn(d.t, "temporary", 3) {
		return time.Time{}
	}
	return d.w.now().Add(pick(d.t, "length", time.Hour, 2*time.Hour, 3*time.Hour))
}

func (d *dealer) rule() perm.Rule {
	r := perm.Rule{
		Node: pick(d.t, "node", d.nodes...), Place: pick(d.t, "place", d.places...),
		Subject: subject(pick(d.t, "who", d.subjects...)), Allow: pick(d.t, "allow", true, false), Until: d.end(),
	}
	if oneIn(d.t, "conditional", 3) {
		r.When = pick(d.t, "when", []map[string]string{
			{"mood": "calm"}, {"mood": "wild"}, {"bot": "main"}, {"bot": "spare"},
			{"chat": "guild"}, {"chat": "dm"}, {"mood": "calm", "bot": "main"},
		}...)
	}
	if oneIn(d.t, "block", 10) {
		r.Node, r.Allow, r.Block = "*", false, true
	} else if oneIn(d.t, "has meta", 6) {
		r.Meta = map[string]string{"limit": pick(d.t, "limit", "5", "50")}
	}
	return r
}

func (d *dealer) member() perm.Member {
	m := perm.Member{
		Group: pick(d.t, "group", groupNames()...), Until: d.end(),
		Subject: subject(pick(d.t, "member", d.members...)),
	}
	if oneIn(d.t, "admin", 10) {
		m.Group, m.Subject = perm.AdminGroup, subject(pick(d.t, "new admin", "user:ann", "user:ann", "group:green"))
	}
	return m
}

func (d *dealer) priority() int { return pick(d.t, "priority", 0, 1, 2, -1) }

func (d *dealer) ruleID() int {
	ids := []int{99}
	if rules := d.w.rules(d.scope); len(rules) > 0 {
		ids = nil
		for _, r := range rules {
			ids = append(ids, r.ID)
		}
	}
	return pick(d.t, "rule", ids...)
}

// change returns a change of any kind, which may well be refused, and its kind.
func (d *dealer) change() (perm.Change, string) {
	kind := pick(d.t, "kind", d.kinds...)
	return d.changeOfKind(kind), kind
}

func (d *dealer) changeOfKind(kind string) perm.Change {
	group := pick(d.t, "group", groupNames()...)
	switch kind {
	case "add":
		return perm.AddRule(d.rule())
	case "edit":
		return d.edit()
	case "remove":
		return perm.RemoveRule(d.ruleID())
	case "sweep":
		like := d.rule()
		return perm.RemoveRules(func(r perm.Rule) bool { return r.Node == like.Node && r.Place == like.Place })
	case "create":
		return perm.CreateGroup(perm.Group{Name: group, Priority: d.priority(), Display: pick(d.t, "display", "", `The "A" \ 队`)})
	case "rank":
		return rank(group, d.priority())
	case "delete":
		return perm.DeleteGroup(group)
	case "rename":
		return perm.RenameGroup(group, pick(d.t, "new name", "green", "green", "red", "pink"))
	case "reset":
		return perm.Reset()
	case "batch":
		parts := []string{"add", "add", "edit", "remove", "join", "join", "leave", "rank", "rename"}
		return perm.Batch(d.changeOfKind(pick(d.t, "first", parts...)), d.changeOfKind(pick(d.t, "second", parts...)))
	case "join":
		return perm.AddMember(d.member())
	case "leave":
		m := pick(d.t, "membership", append(newReference(d.w).members, d.member())...)
		return perm.RemoveMember(m.Group, m.Subject)
	case "undo":
		return perm.Undo(max(0, len(d.w.journal(d.scope))-pick(d.t, "back", 99, 0, 1, 2, 3, 5)))
	case "import":
		return perm.Import(d.editedExport())
	}
	return perm.ImportReplacing(d.editedExport())
}

func (d *dealer) edit() perm.Change {
	like := d.rule()
	return perm.EditRule(d.ruleID(), pick(d.t, "field",
		func(r *perm.Rule) { r.Allow = !r.Allow },
		func(r *perm.Rule) { r.Until = like.Until },
		func(r *perm.Rule) { r.Place = like.Place },
		func(r *perm.Rule) { r.Subject = like.Subject },
		func(r *perm.Rule) { r.Node = like.Node },
		func(r *perm.Rule) { r.When, r.Meta = like.When, like.Meta },
	))
}

// editedExport returns the export of the scope, with several things altered at once.
func (d *dealer) editedExport() []byte {
	scratch := d.in(d.scope)
	scratch.w = newFullWorld(d.t)
	scratch.w.wait(d.w.now().Sub(start()))
	scratch.w.doIn(d.scope, perm.Import([]byte(d.w.export(d.scope))))
	for range pick(d.t, "edits", 1, 2, 3) {
		scratch.attempt(scratch.changeOfKind(pick(d.t, "edit", "add", "edit", "remove", "rank", "join", "leave", "delete")), byOwner())
	}
	return []byte(scratch.w.export(d.scope))
}

// attempt lets a change be refused, but not fail.
func (d *dealer) attempt(change perm.Change, opts perm.ApplyOptions) (result perm.Result, accepted bool) {
	result, err := d.w.Apply(d.t.Context(), d.scope, change, opts)
	if _, refused := errors.AsType[*perm.Error](err); !refused {
		must(d.t, err)
	}
	return result, err == nil
}

// furnish gives the scope groups, members and up to that many rules.
func (d *dealer) furnish(rules int) {
	for _, name := range groupNames()[:pick(d.t, "groups", 3, 2)] {
		d.attempt(create(name, d.priority()), byOwner())
	}
	for range pick(d.t, "members", 0, 3, 6) {
		d.attempt(perm.AddMember(d.member()), byOwner())
	}
	for range pick(d.t, "rules", rules/4, rules/2, rules) {
		d.attempt(perm.AddRule(d.rule()), byOwner())
	}
}

// perhapsFavourGroups puts dee in two groups that disagree, so that ranks and
// memberships decide, and makes most changes about those.
func (d *dealer) perhapsFavourGroups() {
	if oneIn(d.t, "plain", 2) {
		return
	}
	d.subjects = []string{"group:red", "group:blue", "group:red", "group:blue", "*"}
	d.kinds = append(everyKind(), "rank", "rank", "rank", "join", "join", "leave", "delete")
	d.w.do(create("red", 1), create("blue", 0), create("chief", 2), join("chief", "user:dee"), join("blue", "role:mod"),
		perm.AddMember(perm.Member{Group: "red", Subject: subject("user:dee"), Until: d.end()}))
	r := d.rule()
	r.Block = false
	for _, who := range d.subjects[:2] {
		r.Subject, r.Allow = subject(who), !r.Allow
		d.w.do(perm.AddRule(r))
	}
}

// tally counts the cases that a property met, to show that it is not vacuous.
type tally map[string]int

func (c tally) note(parts ...any) { c[fmt.Sprint(parts...)]++ }

func (c tally) require(t *testing.T, cases ...string) {
	t.Helper()
	t.Log(map[string]int(c))
	if missed := slices.DeleteFunc(cases, func(name string) bool { return c[name] > 0 }); len(missed) > 0 && !t.Failed() {
		t.Errorf("the generators never reached %q", missed)
	}
}
