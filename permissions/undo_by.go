package permissions

import (
	"slices"
	"time"

	"github.com/usher-bot/usher/permissions/internal/record"
	"github.com/usher-bot/usher/permissions/internal/stored"
)

// UndoBy reverses, as one change, all that a user did from since on and that
// still stands. With the zero time it goes as far back as the journal does.
//
// It leaves an entry that someone else's later change altered or built on, or that
// a limit keeps from coming back, and names it in Result.NotUndone.
func UndoBy(user string, since time.Time) Change {
	return Change{edit: func(d *draft) error {
		entries, err := stored.ReadJournal(d.reader)
		if err != nil {
			return err
		}
		theirs := map[int]bool{}
		for _, e := range entries {
			theirs[e.ID] = e.User == user && !e.Time.Time().Before(since)
		}
		// Entry.UndoneBy will not do: taking back an undo revives what it undid.
		undone := map[int]bool{}
		var taken []int
		for _, e := range entries {
			if undone[e.ID] {
				continue
			}
			undid := append([]int{e.Undid}, e.AlsoUndid...)
			// An undo of their own changes and those changes cancel out.
			if theirs[e.ID] && slices.ContainsFunc(undid, func(id int) bool { return !theirs[id] }) {
				done, err := e.Diff()
				if err != nil {
					return err
				}
				if obstacle, refusal := d.takeBack(done); obstacle == nil && refusal == nil {
					taken = append(taken, e.ID)
					continue
				}
				d.notUndone = append(d.notUndone, e.ID)
			}
			for _, id := range undid {
				undone[id] = true
			}
		}
		switch {
		case len(taken) > 0:
			d.undid, d.alsoUndid = taken[0], taken[1:]
		case len(d.notUndone) == 0:
			return fail(ErrNotFound, "the log has no change by %s to undo", record.UserSubject(user))
		}
		return nil
	}}
}
