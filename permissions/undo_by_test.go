package permissions_test

import (
	"testing"
	"time"

	"pgregory.net/rapid"

	perm "github.com/usher-bot/usher/permissions"
)

func (w *world) doAsDee(list ...perm.Change) {
	w.t.Helper()
	opts := byOwner()
	opts.By.User = "dee"
	for _, change := range list {
		must(w.t, errorOf(w.try(change, opts)))
	}
}

func TestUndoByRestoresAllThatOneUserAloneChanged(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := newWorld(t)
		d := newDealer(t, w)
		d.furnish(8)
		before, opts := w.export(home()), byOwner()
		opts.By.User = "dee"
		for range 8 {
			change, _ := d.change()
			d.attempt(change, opts)
		}
		after := w.export(home())
		result, undone := d.attempt(perm.UndoBy("dee", time.Time{}), byOwner())
		equal(t, "the rules after the clean-up", w.export(home()), before)
		equal(t, "what is left", result.NotUndone, nil)
		if undone {
			w.refuses(perm.UndoBy("dee", time.Time{}), byOwner(), perm.ErrNotFound, "no change by")
			w.do(perm.Undo(result.Entry))
			equal(t, "the rules after undoing the clean-up", w.export(home()), after)
		}
	})
}

func TestUndoByLeavesWhatIsOlderOrBuiltOn(t *testing.T) {
	w := newWorld(t)
	w.doAsDee(add("x.old * * deny"))
	w.wait(time.Hour)
	w.doAsDee(create("red", 0), add("x.a * * deny"), add("x.b * * deny"), add("x.c * * deny"))
	w.do(join("red", "user:ann"), add("x.b * * allow"))

	result := w.do(perm.UndoBy("dee", w.now()))
	equal(t, "what is undone", append([]int{result.Undid}, result.AlsoUndid...), []int{5, 3})
	equal(t, "what is left", result.NotUndone, []int{4, 2})
	want := newWorld(t)
	want.do(add("x.old * * deny"), create("red", 0), join("red", "user:ann"), add("x.b * * allow"))
	equal(t, "the rules", w.export(home()), want.export(home()))

	again := w.do(perm.UndoBy("dee", w.now()))
	equal(t, "a second try", again, perm.Result{NotUndone: []int{4, 2}, Revision: again.Revision})
}

func TestUndoByTakesBackTheUndoOfAnUndo(t *testing.T) {
	w := newWorld(t)
	w.doAsDee(add("x.a * * deny"))
	w.do(perm.Undo(1))
	w.doAsDee(perm.Undo(2))
	equal(t, "what is left", w.do(perm.UndoBy("dee", time.Time{})).NotUndone, nil)
	equal(t, "the rules", w.rules(home()), nil)
}
