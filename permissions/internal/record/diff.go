package record

import "iter"

// Diff is what a change did. A record that it altered is on both sides.
type Diff struct{ Removed, Added Set }

// IsEmpty reports whether the change left all as it was.
func (d Diff) IsEmpty() bool { return d.Removed.IsEmpty() && d.Added.IsEmpty() }

// Sides returns what was removed, and what was added.
func (d Diff) Sides() []Set { return []Set{d.Removed, d.Added} }

// Compare returns the difference of two sorted sets of records.
func Compare(before, after Set) (d Diff) {
	d.Removed.Groups, d.Added.Groups = differ(before.Groups, after.Groups, CompareGroups)
	d.Removed.Members, d.Added.Members = differ(before.Members, after.Members, CompareMembers)
	d.Removed.Rules, d.Added.Rules = differ(before.Rules, after.Rules, CompareRules)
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

// Groups yields each changed group as it was and as it became, with nil where it is absent.
func (d Diff) Groups() iter.Seq2[*Group, *Group] {
	return versions(d.Removed.Groups, d.Added.Groups, func(g Group) string { return g.Name })
}

// Members is as Groups, for memberships.
func (d Diff) Members() iter.Seq2[*Member, *Member] {
	return versions(d.Removed.Members, d.Added.Members, func(m Member) MemberKey { return m.MemberKey })
}

// Rules is as Groups, for rules.
func (d Diff) Rules() iter.Seq2[*Rule, *Rule] {
	return versions(d.Removed.Rules, d.Added.Rules, func(r Rule) int { return r.ID })
}
