package permissions

import (
	"slices"

	"github.com/usher-bot/usher/permissions/internal/record"
	"github.com/usher-bot/usher/permissions/internal/stored"
)

// Undo reverses the change with that number in the journal, and is a change of
// its own. With 0 it takes the newest that is neither undone nor an undo, so
// that repeating it walks back. What has ended since is not brought back.
//
// If a later change altered the same things, or built on them, the error is an
// [ErrConflict] that names that change.
func Undo(entry int) Change {
	return Change{edit: func(d *draft) error {
		entries, err := stored.ReadJournal(d.reader)
		if err != nil {
			return err
		}
		at, refusal := d.pickEntry(entries, entry)
		if refusal != nil {
			return refusal
		}
		done, err := entries[at].Diff()
		if err != nil {
			return err
		}
		d.undid = entries[at].ID
		switch obstacle, refusal := d.takeBack(done); {
		case obstacle != nil:
			return blame(entries[:at], d.undid, obstacle)
		case refusal != nil:
			return refusal
		}
		return nil
	}}
}

// takeBack reverses what a change did. If an obstacle or a limit is in the way,
// it leaves the draft as it was.
func (d *draft) takeBack(done record.Diff) (in obstacle, refusal *Error) {
	if in = d.obstacleToWithdrawing(done); in != nil {
		return in, nil
	}
	d.withdraw(done.Added)
	back := done.Removed.AliveAt(d.now)
	if in = d.obstacleToRestoring(back, len(done.Added.Groups) > 0); in == nil {
		if refusal = d.restore(back); refusal == nil {
			return nil, nil
		}
		d.withdraw(back)
	}
	_ = d.restore(done.Added.AliveAt(d.now)) // it was all there a moment ago
	return in, refusal
}

func (d *draft) pickEntry(entries []stored.Entry, id int) (int, *Error) {
	at := slices.IndexFunc(entries, func(e stored.Entry) bool {
		return e.ID == id || id == 0 && e.UndoneBy == 0 && e.Undid == 0
	})
	switch {
	case at < 0 && id == 0:
		return 0, fail(ErrNotFound, "there is no change to undo")
	case at < 0 && id > 0 && id <= d.head.Dropped:
		return 0, fail(ErrNotFound, "change %d is too old to undo: the log begins at change %d", id, d.head.Dropped+1)
	case at < 0:
		return 0, fail(ErrNotFound, "there is no change %d", id)
	case entries[at].UndoneBy != 0:
		err := fail(ErrConflict, "change %d was already undone, by change %d", id, entries[at].UndoneBy)
		err.Entry = entries[at].UndoneBy
		return 0, err
	}
	return at, nil
}

// obstacle is something that keeps a change from being undone. It reports
// whether records, from another change, have to do with it.
type obstacle func(record.Set) bool

func aboutRule(id int) obstacle {
	return func(rs record.Set) bool {
		return slices.ContainsFunc(rs.Rules, func(r record.Rule) bool { return r.ID == id })
	}
}

func aboutMember(key record.MemberKey) obstacle {
	return func(rs record.Set) bool {
		return slices.ContainsFunc(rs.Members, func(m record.Member) bool { return m.MemberKey == key })
	}
}

func aboutGroup(name string) obstacle {
	return func(rs record.Set) bool {
		return slices.ContainsFunc(rs.Groups, func(g record.Group) bool { return g.Name == name })
	}
}

// unchanged reports whether current holds under key what a change left there.
func unchanged[K, T comparable](current map[K]T, key K, left *T, ended bool) bool {
	now, present := current[key]
	if left == nil || ended {
		return !present
	}
	return now == *left
}

// obstacleToWithdrawing looks for anything that is no longer as a change left it.
func (d *draft) obstacleToWithdrawing(done record.Diff) obstacle {
	for before, after := range done.Groups() {
		if name := either(before, after).Name; !unchanged(d.groups, name, after, false) {
			return aboutGroup(name)
		}
	}
	for before, after := range done.Members() {
		if key := either(before, after).MemberKey; !unchanged(d.members, key, after, after != nil && after.Until <= d.now) {
			return aboutMember(key)
		}
	}
	for before, after := range done.Rules() {
		if id := either(before, after).ID; !unchanged(d.rules, id, after, after != nil && after.Until <= d.now) {
			return aboutRule(id)
		}
	}
	return nil
}

func either[T any](a, b *T) *T {
	if a != nil {
		return a
	}
	return b
}

func (d *draft) withdraw(added record.Set) {
	for _, g := range added.Groups {
		delete(d.groups, g.Name)
	}
	for _, m := range added.Members {
		delete(d.members, m.MemberKey)
	}
	for _, r := range added.Rules {
		d.dropRule(r.ID)
	}
}

// obstacleToRestoring looks for a twin of a rule that would come back, and for
// anything that would be left without its group.
func (d *draft) obstacleToRestoring(back record.Set, withdrewGroups bool) obstacle {
	lacks := func(group string) bool {
		_, stored := d.groups[group]
		return !stored && !record.IsBuiltIn(group) && !aboutGroup(group)(back)
	}
	for _, r := range back.Rules {
		if twin, taken := d.ids[r.Key()]; taken {
			return aboutRule(twin)
		}
		if r.Subject.Kind == record.SubjectGroup && lacks(r.Subject.ID) {
			return aboutGroup(r.Subject.ID)
		}
	}
	for _, m := range back.Members {
		if lacks(m.Group) {
			return aboutGroup(m.Group)
		}
		if m.Subject.Kind == record.SubjectGroup && lacks(m.Subject.ID) {
			return aboutGroup(m.Subject.ID)
		}
	}
	if !withdrewGroups {
		return nil
	}
	staying := d.records()
	for _, r := range staying.Rules {
		if r.Subject.Kind == record.SubjectGroup && lacks(r.Subject.ID) {
			return aboutRule(r.ID)
		}
	}
	for _, m := range staying.Members {
		if lacks(m.Group) || m.Subject.Kind == record.SubjectGroup && lacks(m.Subject.ID) {
			return aboutMember(m.MemberKey)
		}
	}
	return nil
}

func (d *draft) restore(back record.Set) *Error {
	for _, g := range back.Groups {
		if err := d.putGroup(g); err != nil {
			return err
		}
	}
	for _, m := range back.Members {
		if err := d.putMember(m); err != nil {
			return err
		}
	}
	for _, r := range back.Rules {
		if err := d.putRule(r); err != nil {
			return err
		}
	}
	return nil
}

// blame names the newest of the later entries that has to do with an obstacle.
// A later change and its undo cancel out, so they are named only as a last resort.
func blame(later []stored.Entry, undoing int, about obstacle) error {
	culprit := 0
	for _, e := range later {
		d, err := e.Diff()
		if err != nil {
			return err
		}
		if !about(d.Removed) && !about(d.Added) {
			continue
		}
		stands := e.UndoneBy == 0 && e.Undid < undoing
		if stands || culprit == 0 {
			culprit = e.ID
		}
		if stands {
			break
		}
	}
	err := fail(ErrConflict, "change %d cannot be undone, because the later change %d altered or relies on the same things: undo that one first", undoing, culprit)
	err.Entry = culprit
	return err
}
