package permissions

import (
	"context"
	"iter"
	"time"

	"github.com/usher-bot/usher/permissions/internal/record"
	"github.com/usher-bot/usher/permissions/internal/stored"
	"github.com/usher-bot/usher/storage"
)

const deltasPerEntry = 10

// Entry is one change in the journal.
type Entry struct {
	ID   int
	Time time.Time
	// User is ApplyOptions.By.User, and Note is ApplyOptions.Note.
	User, Note string
	// Undid is the entry that this one undid, or 0.
	Undid int
	// AlsoUndid holds the other entries that it undid, if it undid several at once.
	AlsoUndid []int
	// UndoneBy is the undo that stands against this entry, or 0.
	UndoneBy int
	// Deltas holds the first ten things that changed, and More counts the rest.
	Deltas []Delta
	More   int
}

// Delta is one thing that a change did: to a rule, a group or a membership.
// The other two fields are zero.
type Delta struct {
	Rule   Versions[Rule]
	Group  Versions[Group]
	Member Versions[Member]
}

// Versions is something as it was and as it became. Before is nil if it was
// added, and After is nil if it was removed.
type Versions[T any] struct{ Before, After *T }

func publish[From, To any](before, after *From, public func(From) To) (v Versions[To]) {
	if before != nil {
		v.Before = new(public(*before))
	}
	if after != nil {
		v.After = new(public(*after))
	}
	return v
}

func deltas(d record.Diff) iter.Seq[Delta] {
	return func(yield func(Delta) bool) {
		for before, after := range d.Groups() {
			v := publish(before, after, func(g record.Group) Group { return Group(g) })
			// A built-in group has a record only while it has a display name.
			if before == nil && record.IsBuiltIn(after.Name) {
				v.Before = &Group{Name: after.Name}
			}
			if after == nil && record.IsBuiltIn(before.Name) {
				v.After = &Group{Name: before.Name}
			}
			if !yield(Delta{Group: v}) {
				return
			}
		}
		for before, after := range d.Rules() {
			if !yield(Delta{Rule: publish(before, after, publicRule)}) {
				return
			}
		}
		for before, after := range d.Members() {
			if !yield(Delta{Member: publish(before, after, publicMember)}) {
				return
			}
		}
	}
}

// Journal returns the changes of scope, newest first: the last 1,000, or as
// many as fit in 16 MiB. It reads the store.
func (m *Manager) Journal(ctx context.Context, scope Scope) ([]Entry, error) {
	var journal []stored.Entry
	err := m.store.View(ctx, scope.bucket(), func(r storage.Reader) (err error) {
		if _, err = stored.ReadHead(r); err == nil {
			journal, err = stored.ReadJournal(r)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	entries := make([]Entry, len(journal))
	for i, e := range journal {
		d, err := e.Diff()
		if err != nil {
			return nil, err
		}
		entries[i] = Entry{ID: e.ID, Time: e.Time.Time(), User: e.User, Note: e.Note, Undid: e.Undid, AlsoUndid: e.AlsoUndid, UndoneBy: e.UndoneBy}
		for delta := range deltas(d) {
			if len(entries[i].Deltas) < deltasPerEntry {
				entries[i].Deltas = append(entries[i].Deltas, delta)
			} else {
				entries[i].More++
			}
		}
	}
	return entries, nil
}
