package permissions_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	perm "github.com/usher-bot/usher/permissions"
)

func TestUndoRestoresTheExport(t *testing.T) {
	met := tally{}
	rapid.Check(t, func(t *rapid.T) {
		w := newFullWorld(t)
		d := newDealer(t, w)
		d.furnish(8)
		d.kinds = append(d.kinds, "reset")
		type step struct {
			entry  int
			export string
			rules  []perm.Rule
		}
		var steps []step
		for range 5 {
			before := step{export: w.export(home()), rules: w.rules(home())}
			change, kind := d.change()
			if result, _ := d.attempt(change, byOwner()); result.Entry != 0 {
				before.entry = result.Entry
				steps = append(steps, before)
				met.note(kind)
			}
		}
		for _, before := range slices.Backward(steps) {
			w.do(perm.Undo(before.entry))
			equal(t, "the export", w.export(home()), before.export)
			equal(t, "the rules with their IDs", w.rules(home()), before.rules)
		}
		equal(t, "the export after a restart", w.restarted().export(home()), w.export(home()))
	})
	met.require(t, append(everyKind(), "reset")...)
}

func TestExportThenImportIsTheIdentity(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		source, copied := newFullWorld(t), newFullWorld(t)
		scope := pick(t, "scope", home(), home(), global())
		d := newDealer(t, source).in(scope)
		d.furnish(16)
		// Whatever text is accepted must come back the same.
		text := rapid.OneOf(rapid.StringN(1, 4, -1), rapid.StringOfN(rapid.RuneFrom([]rune(`aİıẞςǅﬁ阿😀."'\#=,{}“ `+"\u00a0\u0301\u200d")), 1, 4, -1))
		for range 3 {
			word := text.Draw(t, "text")
			d.attempt(perm.CreateGroup(perm.Group{Name: word, Display: word}), byOwner())
			d.attempt(perm.EditGroup(perm.EveryoneGroup, func(g *perm.Group) { g.Display = word }), byOwner())
			d.attempt(perm.AddRule(perm.Rule{Node: "x." + word, Subject: subject("group:" + word)}), byOwner())
			d.attempt(perm.AddRule(perm.Rule{Node: "x.y", Place: word, Subject: subject("user:" + word)}), byOwner())
			d.attempt(perm.AddRule(perm.Rule{Node: "x.y", When: map[string]string{"mood": word}, Meta: map[string]string{word: word}}), byOwner())
		}
		export := source.export(scope)

		equal(t, "the entry of importing one's own export", source.doIn(scope, perm.Import([]byte(export))).Entry, 0)
		equal(t, "the entry of replacing by one's own export", source.doIn(scope, perm.ImportReplacing([]byte(export))).Entry, 0)
		equal(t, "the export after a restart", source.restarted().export(scope), export)
		newDealer(t, copied).in(scope).furnish(4)
		copied.doIn(scope, perm.ImportReplacing([]byte(export)))
		equal(t, "the export of the copy", copied.export(scope), export)
	})
}

func TestScopesAreStrangers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w, alone := newFullWorld(t), newFullWorld(t)
		d := newDealer(t, w)
		d.furnish(8)
		alone.do(perm.Import([]byte(w.export(home()))))
		export, journal := w.export(home()), w.journal(home())

		other := pick(t, "other", []perm.Scope{
			{Platform: "chat", Guild: "away"}, {Platform: "chat", Guild: "home/x"}, {Platform: "chat", Guild: "hom"},
			{Platform: "mail", Guild: "home"}, {Platform: "mail"}, {Platform: "chat/home"},
		}...)
		equal(t, "what the other scope shows", w.export(other), alone.export(other))
		equal(t, "the journal of the other scope", w.journal(other), nil)
		d.in(other).furnish(4)
		stranger := perm.ApplyOptions{By: perm.Request{Scope: other, User: "dee", Admin: true}, Layout: layout()}
		for range 3 {
			change, _ := d.in(other).change()
			d.in(other).attempt(change, stranger)
			_, inHome := d.attempt(change, stranger)
			_, inGlobal := d.in(global()).attempt(change, stranger)
			equal(t, "whether a stranger's change was accepted", inHome || inGlobal, false)
		}

		equal(t, "the export", w.restarted().export(home()), export)
		equal(t, "the journal", w.journal(home()), journal)
		req := drawRequest(t)
		req.Scope = home()
		for node := range namesFor() {
			equal(t, "the check of "+node, w.allows(node, req), alone.allows(node, req))
		}
	})
}

func TestDryRunChangesNothingAndPredicts(t *testing.T) {
	met := tally{}
	rapid.Check(t, func(t *rapid.T) {
		w := newFullWorld(t)
		d := newDealer(t, w)
		w.do(add(perm.ModifyNode + " * user:dee allow"))
		d.perhapsFavourGroups()
		d.furnish(8)
		d.in(global()).furnish(2)
		d.kinds = append(d.kinds, "reset")
		for range 4 {
			w.wait(pick(t, "wait", 0, 0, 0, 0, time.Hour))
			change, kind := d.change()
			opts := pick(t, "by", byOwner(), byOwner(), byOwner(), byDelegate())
			stored, export, before := w.dump(), w.export(home()), newReference(w)

			opts.DryRun = true
			tried, triedErr := w.try(change, opts)
			equal(t, "the store", w.dump(), stored)
			equal(t, "the export", w.export(home()), export)

			opts.DryRun, opts.IfRevision = false, tried.Revision
			done, doneErr := w.try(change, opts)
			effects := tried.Effects
			tried.Effects, done.Entry = nil, 0
			equal(t, "the error", fmt.Sprint(triedErr), fmt.Sprint(doneErr))
			equal(t, "the result", tried, done)
			forecast{w, effects, before, newReference(w)}.verify(met)
			if len(effects) > 0 {
				met.note(kind)
			}
		}
	})
	met.require(t, "add", "edit", "remove", "rank", "delete", "join", "leave", "undo", "import", "replace", "batch", "reset", "except for", "except in")
}

// forecast is what a dry run said, with the rules before and after the real run.
type forecast struct {
	*world
	effects       []perm.Effect
	before, after *reference
}

// shift returns 1 if who gained node, -1 if they lost it, and otherwise 0.
func (f forecast) shift(who perm.Subject, node string, at perm.Place, when map[string]string) (shift int) {
	req := &perm.Request{Scope: home(), Place: at, User: "anybody", Bot: "main"}
	var seat []perm.Member
	switch who.Kind {
	case perm.SubjectUser:
		req.User = who.ID
	case perm.SubjectRole:
		req.Roles = []string{who.ID}
	case perm.SubjectGuild:
		req.User = ""
	case perm.SubjectGroup:
		seat = []perm.Member{{Group: who.ID, Subject: subject("user:anybody")}}
	}
	req.Permissions = permissionsOf(req.Roles)
	if when["bot"] != "" {
		req.Bot = when["bot"]
	}
	for sign, ref := range map[int]reference{-1: *f.before, 1: *f.after} {
		ref.req, ref.now, ref.mood, ref.members = req, f.now(), "other", slices.Concat(ref.members, seat)
		if when["mood"] != "" {
			ref.mood = when["mood"]
		}
		if allowed, _, _ := ref.decide(node); allowed {
			shift += sign
		}
	}
	return shift
}

func covers(e perm.Effect, node string, at perm.Place) bool {
	for _, id := range []string{at.Thread, at.Channel, at.Category} {
		if id != "" && (id == e.Place || slices.Contains(e.ExceptIn, id)) {
			return id == e.Place && slices.Contains(e.Nodes, node)
		}
	}
	return e.Place == "" && slices.Contains(e.Nodes, node)
}

func (f forecast) verify(met tally) {
	for _, e := range f.effects {
		if len(e.ExceptFor) > 0 {
			met.note("except for")
		}
		if len(e.ExceptIn) > 0 {
			met.note("except in")
		}
	}
	for _, node := range []string{"x.command.ban", "x.command.tag.add", "y.command.ping", "y.beta"} {
		for _, at := range append(layout().Places, place("other")) {
			f.verifyTrue(node, at)
			f.verifyWhole(node, at)
		}
	}
}

// verifyTrue wants every effect to have come about.
func (f forecast) verifyTrue(node string, at perm.Place) {
	for _, e := range f.effects {
		if !covers(e, node, at) {
			continue
		}
		affected := []perm.Subject{e.Who}
		for _, who := range f.unseated() {
			if isFor(e, who) {
				affected = append(affected, who)
			}
		}
		for _, who := range affected {
			if f.shift(who, node, at, e.When) != map[bool]int{true: 1, false: -1}[e.Gains] {
				f.t.Fatalf("%+v did not come about for %s, %s in %+v", e, who, node, at)
			}
		}
	}
}

func isFor(e perm.Effect, who perm.Subject) bool {
	return e.Who == who || e.Who == perm.Subject{} && who.Kind != perm.SubjectGuild && !slices.Contains(e.ExceptFor, who)
}

// unseated leaves out the members of groups, whose effects may be put down to their group.
func (f forecast) unseated() (subjects []perm.Subject) {
	members := slices.Concat(f.before.members, f.after.members)
	for text := range strings.FieldsSeq("* role:high role:mod role:low user:ann user:dee guild") {
		if who := subject(text); !slices.ContainsFunc(members, func(m perm.Member) bool { return m.Subject == who }) {
			subjects = append(subjects, who)
		}
	}
	return subjects
}

// verifyWhole wants an effect for each gain or loss that needs no condition.
func (f forecast) verifyWhole(node string, at perm.Place) {
	for _, who := range f.unseated() {
		if f.shift(who, node, at, nil) == 0 {
			continue
		}
		if !slices.ContainsFunc(f.effects, func(e perm.Effect) bool {
			facts := map[string]string{"chat": "guild", "bot": "main"}
			maps.Copy(facts, e.When)
			return isFor(e, who) && covers(e, node, at) && len(facts) == 2 && facts["bot"] == "main"
		}) {
			f.t.Fatalf("no effect tells of %s for %s in %+v: %+v", node, who, at, f.effects)
		}
	}
}
