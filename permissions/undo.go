package permissions

import "slices"

// Undo reverses the change with that number in the journal, and is a change of
// its own. With 0 it takes the newest that is neither undone nor an undo, so
// that repeating it walks back. What has ended since is not brought back.
//
// If a later change altered the same things, or built on them, the error is an
// [ErrConflict] that names that change.
func Undo(entry int) Change {
	return Change{func(d *draft) error {
		entries, err := readJournal(d.reader)
		if err != nil {
			return err
		}
		at, refusal := d.pickEntry(entries, entry)
		if refusal != nil {
			return refusal
		}
		done, err := entries[at].diff()
		if err != nil {
			return err
		}
		d.undid = entries[at].id
		if obstacle := d.obstacleToWithdrawing(done); obstacle != nil {
			return blame(entries[:at], d.undid, obstacle)
		}
		d.withdraw(done.added)
		back := done.removed.aliveAt(d.now)
		if obstacle := d.obstacleToRestoring(back); obstacle != nil {
			return blame(entries[:at], d.undid, obstacle)
		}
		if refusal := d.restore(back); refusal != nil {
			return refusal
		}
		return nil
	}}
}

func (d *draft) pickEntry(entries []entry, id int) (int, *Error) {
	at := slices.IndexFunc(entries, func(e entry) bool {
		return e.id == id || id == 0 && e.undoneBy == 0 && e.Undid == 0
	})
	switch {
	case at < 0 && id == 0:
		return 0, fail(ErrNotFound, "there is no change to undo")
	case at < 0 && id > 0 && id <= d.head.Dropped:
		return 0, fail(ErrNotFound, "change %d is too old to undo: the log begins at change %d", id, d.head.Dropped+1)
	case at < 0:
		return 0, fail(ErrNotFound, "there is no change %d", id)
	case entries[at].undoneBy != 0:
		err := fail(ErrConflict, "change %d was already undone, by change %d", id, entries[at].undoneBy)
		err.Entry = entries[at].undoneBy
		return 0, err
	}
	return at, nil
}

// obstacle is something that keeps a change from being undone. It reports
// whether records, from another change, have to do with it.
type obstacle func(records) bool

func aboutRule(id int) obstacle {
	return func(rs records) bool { return slices.ContainsFunc(rs.rules, func(r rule) bool { return r.id == id }) }
}

func aboutMember(key memberKey) obstacle {
	return func(rs records) bool {
		return slices.ContainsFunc(rs.members, func(m member) bool { return m.memberKey == key })
	}
}

func aboutGroup(name string) obstacle {
	return func(rs records) bool {
		return slices.ContainsFunc(rs.groups, func(g Group) bool { return g.Name == name })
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
func (d *draft) obstacleToWithdrawing(done diff) obstacle {
	for before, after := range done.groups() {
		if name := either(before, after).Name; !unchanged(d.groups, name, after, false) {
			return aboutGroup(name)
		}
	}
	for before, after := range done.members() {
		if key := either(before, after).memberKey; !unchanged(d.members, key, after, after != nil && after.until <= d.now) {
			return aboutMember(key)
		}
	}
	for before, after := range done.rules() {
		if id := either(before, after).id; !unchanged(d.rules, id, after, after != nil && after.until <= d.now) {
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

func (d *draft) withdraw(added records) {
	for _, g := range added.groups {
		delete(d.groups, g.Name)
	}
	for _, m := range added.members {
		delete(d.members, m.memberKey)
	}
	for _, r := range added.rules {
		d.dropRule(r.id)
	}
}

// obstacleToRestoring looks for a twin of a rule that would come back, and for
// anything that would be left without its group.
func (d *draft) obstacleToRestoring(back records) obstacle {
	lacks := func(group string) bool {
		_, stored := d.groups[group]
		return !stored && !isBuiltIn(group) && !aboutGroup(group)(back)
	}
	for _, r := range back.rules {
		if twin, taken := d.ids[r.key()]; taken {
			return aboutRule(twin)
		}
		if r.subject.Kind == SubjectGroup && lacks(r.subject.ID) {
			return aboutGroup(r.subject.ID)
		}
	}
	for _, m := range back.members {
		if lacks(m.group) {
			return aboutGroup(m.group)
		}
	}
	staying := d.records()
	for _, r := range staying.rules {
		if r.subject.Kind == SubjectGroup && lacks(r.subject.ID) {
			return aboutRule(r.id)
		}
	}
	for _, m := range staying.members {
		if lacks(m.group) {
			return aboutMember(m.memberKey)
		}
	}
	return nil
}

func (d *draft) restore(back records) *Error {
	for _, g := range back.groups {
		if err := d.putGroup(g); err != nil {
			return err
		}
	}
	for _, m := range back.members {
		if err := d.putMember(m); err != nil {
			return err
		}
	}
	for _, r := range back.rules {
		if err := d.putRule(r); err != nil {
			return err
		}
	}
	return nil
}

// blame names the newest of the later entries that has to do with an obstacle.
// A later change and its undo cancel out, so they are named only as a last resort.
func blame(later []entry, undoing int, about obstacle) error {
	culprit := 0
	for _, e := range later {
		d, err := e.diff()
		if err != nil {
			return err
		}
		if !about(d.removed) && !about(d.added) {
			continue
		}
		stands := e.undoneBy == 0 && e.Undid < undoing
		if stands || culprit == 0 {
			culprit = e.id
		}
		if stands {
			break
		}
	}
	err := fail(ErrConflict, "change %d cannot be undone, because the later change %d altered or relies on the same things: undo that one first", undoing, culprit)
	err.Entry = culprit
	return err
}
