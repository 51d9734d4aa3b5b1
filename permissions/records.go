package permissions

import (
	"iter"
	"slices"
)

// records is the whole of a scope, or the part that a change took out or put
// in. The groups admin and everyone have a record only if they have a display name.
type records struct {
	groups  []Group
	members []member
	rules   []rule
}

func (rs records) isEmpty() bool { return len(rs.groups)+len(rs.members)+len(rs.rules) == 0 }

func (rs records) sort() {
	slices.SortFunc(rs.groups, compareGroups)
	slices.SortFunc(rs.members, compareMembers)
	slices.SortFunc(rs.rules, compareRules)
}

// aliveAt returns the records that have not ended by now.
func (rs records) aliveAt(now instant) records {
	return records{
		groups:  rs.groups,
		members: slices.DeleteFunc(slices.Clone(rs.members), func(m member) bool { return m.until <= now }),
		rules:   slices.DeleteFunc(slices.Clone(rs.rules), func(r rule) bool { return r.until <= now }),
	}
}

// diff is what a change did. A record that it altered is on both sides.
type diff struct{ removed, added records }

func (d diff) isEmpty() bool { return d.removed.isEmpty() && d.added.isEmpty() }

func (d diff) sides() []records { return []records{d.removed, d.added} }

// compareRecords returns the difference of two sorted sets of records.
func compareRecords(before, after records) (d diff) {
	d.removed.groups, d.added.groups = differ(before.groups, after.groups, compareGroups)
	d.removed.members, d.added.members = differ(before.members, after.members, compareMembers)
	d.removed.rules, d.added.rules = differ(before.rules, after.rules, compareRules)
	return d
}

// differ returns what is only in a and what is only in b. Both are sorted.
func differ[T comparable](a, b []T, compare func(T, T) int) (onlyA, onlyB []T) {
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0] == b[0]:
			a, b = a[1:], b[1:]
		case compare(a[0], b[0]) <= 0:
			onlyA, a = append(onlyA, a[0]), a[1:]
		default:
			onlyB, b = append(onlyB, b[0]), b[1:]
		}
	}
	return append(onlyA, a...), append(onlyB, b...)
}

// versions yields each record of a diff as it was and as it became, with nil
// for the side on which it is absent.
func versions[T any, K comparable](removed, added []T, key func(T) K) iter.Seq2[*T, *T] {
	return func(yield func(before, after *T) bool) {
		unpaired := make(map[K]*T, len(removed))
		for i := range removed {
			unpaired[key(removed[i])] = &removed[i]
		}
		for i := range added {
			before := unpaired[key(added[i])]
			delete(unpaired, key(added[i]))
			if !yield(before, &added[i]) {
				return
			}
		}
		for i := range removed {
			if unpaired[key(removed[i])] != nil && !yield(&removed[i], nil) {
				return
			}
		}
	}
}

func (d diff) groups() iter.Seq2[*Group, *Group] {
	return versions(d.removed.groups, d.added.groups, func(g Group) string { return g.Name })
}

func (d diff) members() iter.Seq2[*member, *member] {
	return versions(d.removed.members, d.added.members, func(m member) memberKey { return m.memberKey })
}

func (d diff) rules() iter.Seq2[*rule, *rule] {
	return versions(d.removed.rules, d.added.rules, func(r rule) int { return r.id })
}
