package permissions

import (
	"cmp"
	"maps"

	"github.com/usher-bot/usher/internal/spelling"
	"github.com/usher-bot/usher/permissions/internal/plaintext"
	"github.com/usher-bot/usher/permissions/internal/record"
)

// Change is something that [Manager.Apply] can do to a scope. The functions
// that a Change holds are called inside its transaction, perhaps more than
// once, and must be quick.
type Change struct{ edit func(*draft) error }

func newChange(edit func(*draft) *Error) Change {
	return Change{func(d *draft) error {
		if err := edit(d); err != nil {
			return err
		}
		return nil
	}}
}

// AddRule adds r under a new ID. If a rule differs from r only in its value,
// meta values or end time, it updates that one; but a temporary rule and a
// lasting one stand side by side.
func AddRule(r Rule) Change {
	return newChange(func(d *draft) *Error {
		parsed, err := parseRule(d.scope, r)
		if err != nil {
			return err
		}
		return d.write(d.number(parsed, d.ids), "")
	})
}

// EditRule lets edit alter a copy of a rule, in anything but its ID.
func EditRule(id int, edit func(*Rule)) Change {
	return newChange(func(d *draft) *Error {
		old, ok := d.rules[id]
		if !ok {
			return noRule(id)
		}
		edited := publicRule(old)
		edit(&edited)
		edited.ID = id
		parsed, err := parseRule(d.scope, edited)
		if err != nil {
			return err
		}
		return d.write(parsed, old.When)
	})
}

func noRule(id int) *Error { return fail(ErrNotFound, "there is no rule %d", id) }

// write stores the rule that a change is about. The conditions that it already
// had may have lost their provider, and still stay.
func (d *draft) write(r record.Rule, had record.Pairs) *Error {
	for key := range r.When.All() {
		if _, kept := had.Get(key); !kept && !d.registry.provides(key) {
			nearest := spelling.Nearest(key, d.registry.conditions())
			return fail(ErrInvalid, "no plugin provides the condition %s; the nearest is %s", typed(key), typed(nearest))
		}
	}
	d.written = &r
	return cmp.Or(d.checkFuture(r.Until), d.putRule(r))
}

// RemoveRule removes one rule.
func RemoveRule(id int) Change {
	return newChange(func(d *draft) *Error {
		if _, ok := d.rules[id]; !ok {
			return noRule(id)
		}
		d.dropRule(id)
		return nil
	})
}

// RemoveRules removes every rule that match picks, which may be none.
func RemoveRules(match func(Rule) bool) Change {
	return newChange(func(d *draft) *Error {
		for id, r := range d.rules {
			if match(publicRule(r)) {
				d.dropRule(id)
			}
		}
		return nil
	})
}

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
			return fail(ErrInvalid, "a group cannot be renamed: change its display name")
		}
		return d.putGroup(g)
	})
}

// DeleteGroup removes a group, with its members and its rules.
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
		maps.DeleteFunc(d.members, func(key record.MemberKey, _ record.Member) bool { return key.Group == g.Name })
		for id, r := range d.rules {
			if r.Subject == (record.GroupSubject(g.Name)) {
				d.dropRule(id)
			}
		}
		return nil
	})
}

// AddMember puts a user or a role in a group. For one who is in it already, it
// sets when the membership ends.
func AddMember(m Member) Change {
	return newChange(func(d *draft) *Error {
		parsed, err := parseMember(d.scope, m)
		if err != nil {
			return err
		}
		return cmp.Or(d.checkFuture(parsed.Until), d.putMember(parsed))
	})
}

// RemoveMember takes a user or a role out of a group.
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
