package permissions_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	perm "github.com/usher-bot/usher/permissions"
)

func TestUndoBringsBackAGroupWhole(t *testing.T) {
	w := newWorld(t)
	w.do(create("red", 3), join("red", "role:mod"), joinFor("red", "user:ann", "1h"), add("x.* games group:red allow +limit=5"))
	export := w.export(home())
	w.do(perm.DeleteGroup("red"))
	equal(t, "the entry undone", w.restarted().do(perm.Undo(0)).Undid, 5)
	equal(t, "the export", w.restarted().export(home()), export)
}

func TestRepeatedUndoWalksBack(t *testing.T) {
	w := newWorld(t)
	w.do(add("x.a * * allow"), add("x.a * * deny"), add("x.b * * allow"))
	for _, want := range []int{3, 2, 1} {
		equal(t, "the entry undone", w.do(perm.Undo(0)).Undid, want)
	}
	w.refuses(perm.Undo(0), byOwner(), perm.ErrNotFound, "no change to undo")
	w.refuses(perm.Undo(9), byOwner(), perm.ErrNotFound, "no change 9")
	w.do(perm.Undo(6))
	equal(t, "the rules after undoing an undo", w.rules(home()), []perm.Rule{numbered(1, "x.a * * allow")})
	equal(t, "the entry undone next", w.do(perm.Undo(0)).Undid, 1)
}

func TestUndoNamesTheChangeInItsWay(t *testing.T) {
	other := add("y.* * * allow")
	for name, c := range map[string]struct {
		history       []perm.Change
		undo, culprit int
	}{
		"altered":               {changes(add("x.a * * allow"), add("x.a * * deny"), other), 1, 2},
		"removed":               {changes(add("x.a * * allow"), other, perm.RemoveRule(1)), 1, 3},
		"added again":           {changes(add("x.a * * allow"), perm.RemoveRule(1), add("x.a * * deny"), other), 2, 3},
		"a group with a rule":   {changes(create("red", 0), add("x.a * group:red allow"), other), 1, 2},
		"a group with a member": {changes(create("red", 0), other, join("red", "user:ann")), 1, 3},
		"its group is gone":     {changes(create("red", 0), add("x.a * group:red allow"), perm.RemoveRule(1), perm.DeleteGroup("red")), 3, 4},
		"its name is taken":     {changes(create("red", 0), perm.DeleteGroup("red"), create("red", 1)), 2, 3},
		"already undone":        {changes(add("x.a * * allow"), perm.Undo(1), other), 1, 2},
		"not one that's undone": {changes(add("x.a * * allow"), add("x.a * * deny"), perm.RemoveRule(1), perm.Undo(3)), 1, 2},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			w.do(c.history...)
			err := w.refuses(perm.Undo(c.undo), byOwner(), perm.ErrConflict, fmt.Sprint("change ", c.culprit))
			equal(t, "the entry in the way", err.Entry, c.culprit)
		})
	}
}

func TestUndoRevivesNothingThatHasEnded(t *testing.T) {
	w := newWorld(t)
	w.do(add("x.* * * allow 1h"), perm.RemoveRule(1))
	w.wait(time.Hour)
	equal(t, "what the undo did", w.do(perm.Undo(0)).Deltas, nil)
	equal(t, "the entry undone next", w.do(perm.Undo(0)).Undid, 1)
}

func TestJournalSaysWhoWhenBeforeAndAfter(t *testing.T) {
	w, opts := newWorld(t), byOwner()
	w.do(add("x.* * * allow"))
	w.wait(time.Minute)
	opts.Note = "pm add\nx.*"
	must(t, errorOf(w.try(add("x.* * * deny"), opts)))
	w.do(perm.Undo(0))
	allow, deny := new(numbered(1, "x.* * * allow")), new(numbered(1, "x.* * * deny"))
	delta := func(before, after *perm.Rule) []perm.Delta {
		return []perm.Delta{{Rule: perm.Versions[perm.Rule]{Before: before, After: after}}}
	}
	equal(t, "the journal", w.restarted().journal(home()), []perm.Entry{
		{ID: 3, Time: after("1m"), User: "owner", Undid: 2, Deltas: delta(deny, allow)},
		{ID: 2, Time: after("1m"), User: "owner", Note: opts.Note, UndoneBy: 3, Deltas: delta(allow, deny)},
		{ID: 1, Time: start(), User: "owner", Deltas: delta(nil, allow)},
	})
}

func TestJournalKeepsTheLastThousandChanges(t *testing.T) {
	w := newWorld(t)
	for n := range perm.MaxEntries + 2 {
		w.do(add(fmt.Sprint("x.* * * allow +n=", n)))
	}
	entries := w.journal(home())
	equal(t, "the entries", len(entries), perm.MaxEntries)
	equal(t, "the oldest", entries[len(entries)-1].ID, 3)
	w.refuses(perm.Undo(2), byOwner(), perm.ErrNotFound, "too old")
}

func TestJournalIsBoundedInBytes(t *testing.T) {
	w, long := newWorld(t), strings.Repeat("a", 190)
	var file strings.Builder
	for n := range 2000 {
		fmt.Fprintf(&file, "%swhen.bot = '%s'\nmeta.a = '%[2]s'\n", ruleFile(fmt.Sprint(long, n), "*", "deny"), long)
	}
	w.do(perm.Import([]byte(file.String())))
	for entry := 1; entry < 16; entry++ {
		w.do(perm.Undo(entry))
	}
	entries := w.journal(home())
	equal(t, "the entries", len(entries), (16<<20)/len(w.dump()[homeBucket+" journal/000000000016"]))
	equal(t, "the deltas shown and left out", [2]int{len(entries[0].Deltas), entries[0].More}, [2]int{10, 1990})
}
