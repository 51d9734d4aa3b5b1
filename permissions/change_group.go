package permissions

import (
	"cmp"
	"maps"

	"github.com/usher-bot/usher/permissions/internal/plaintext"
	"github.com/usher-bot/usher/permissions/internal/record"
)

// CreateGroup adds a group. A name that is taken gives [ErrConflict].
func CreateGroup(g Group) Change {
	return newChange(func(d *draft) *Error {
		parsed, err := parseGroup(g)
		if err != nil {
			return err
		}
		if _, missing := d.group(parsed.Name); missing == nil {
			return fail(ErrConflict, "there is already a group %s", typed(parsed.Name))
		}
		return d.putGroup(parsed)
	})
}

// EditGroup lets edit alter the display name and the priority of a group.
func EditGroup(name string, edit func(*Group)) Change {
	return newChange(func(d *draft) *Error {
		g, err := d.group(plaintext.Fold(name))
		if err != nil {
			return err
		}
		edited := Group(g)
		edit(&edited)
		if g, err = parseGroup(edited); err != nil {
			return err
		}
		if g.Name != plaintext.Fold(name) {
			return fail(ErrInvalid, "a group cannot be renamed by an edit: rename it as a change of its own")
		}
		return d.putGroup(g)
	})
}

// RenameGroup gives a group another name. It keeps its members, its place in other
// groups and its rules, with their IDs.
func RenameGroup(name, to string) Change {
	return newChange(func(d *draft) *Error {
		old, err := d.group(plaintext.Fold(name))
		if err != nil {
			return err
		}
		if record.IsBuiltIn(old.Name) {
			return fail(ErrInvalid, "the group %s always exists, and cannot be renamed: change its display name", typed(old.Name))
		}
		g, err := parseGroup(Group{Name: to, Display: old.Display})
		if err != nil || g.Name == old.Name {
			return err
		}
		if _, missing := d.group(g.Name); missing == nil {
			return fail(ErrConflict, "there is already a group %s", typed(g.Name))
		}
		g.Priority = old.Priority
		delete(d.groups, old.Name)
		d.groups[g.Name] = g
		rs, was := d.records(), record.GroupSubject(old.Name)
		for i, m := range rs.Members {
			if m.Group == old.Name {
				rs.Members[i].Group = g.Name
			}
			if m.Subject == was {
				rs.Members[i].Subject.ID = g.Name
			}
		}
		for i, r := range rs.Rules {
			if r.Subject == was {
				rs.Rules[i].Subject.ID = g.Name
			}
		}
		d.reset(rs)
		return nil
	})
}

// DeleteGroup removes a group, with its members, its place in other groups and its rules.
func DeleteGroup(name string) Change {
	return newChange(func(d *draft) *Error {
		g, err := d.group(plaintext.Fold(name))
		if err != nil {
			return err
		}
		if record.IsBuiltIn(g.Name) {
			return fail(ErrInvalid, "the group %s always exists, and cannot be deleted", typed(g.Name))
		}
		delete(d.groups, g.Name)
		maps.DeleteFunc(d.members, func(key record.MemberKey, _ record.Member) bool {
			return key.Group == g.Name || key.Subject == record.GroupSubject(g.Name)
		})
		for id, r := range d.rules {
			if r.Subject == (record.GroupSubject(g.Name)) {
				d.dropRule(id)
			}
		}
		return nil
	})
}

// AddMember puts a user, a role or another group in a group. For one who is in it
// already, it sets when the membership ends. A cycle gives [ErrConflict].
func AddMember(m Member) Change {
	return newChange(func(d *draft) *Error {
		parsed, err := parseMember(d.scope, m)
		if err != nil {
			return err
		}
		return cmp.Or(d.checkFuture(parsed.Until), d.putMember(parsed))
	})
}

// RemoveMember takes a user, a role or another group out of a group.
func RemoveMember(group string, who Subject) Change {
	return newChange(func(d *draft) *Error {
		m, err := parseMember(d.scope, Member{Group: group, Subject: who})
		if err != nil {
			return err
		}
		if _, err := d.group(m.Group); err != nil {
			return err
		}
		if _, ok := d.members[m.MemberKey]; !ok {
			return fail(ErrNotFound, "%s is not in the group %s", who, typed(m.Group))
		}
		delete(d.members, m.MemberKey)
		return nil
	})
}
