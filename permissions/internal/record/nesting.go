package record

// Nesting holds, for each group, its memberships in other groups.
type Nesting map[string][]Member

// NewNesting picks the groups within groups out of members.
func NewNesting(members []Member) Nesting {
	n := Nesting{}
	for _, m := range members {
		if m.Subject.Kind == SubjectGroup {
			n[m.Subject.ID] = append(n[m.Subject.ID], m)
		}
	}
	return n
}

// Around returns a group and all that it lies in, each with the time until which
// it does. A path lasts as long as its shortest link, and the longest path counts.
func (n Nesting) Around(group string) map[string]Instant {
	settled, open := map[string]Instant{}, map[string]Instant{group: Never}
	for len(open) > 0 {
		next, end := "", Instant(-1)
		for name, until := range open {
			if next == "" || until > end {
				next, end = name, until
			}
		}
		delete(open, next)
		settled[next] = end
		for _, m := range n[next] {
			if _, done := settled[m.Group]; !done {
				open[m.Group] = max(open[m.Group], min(end, m.Until))
			}
		}
	}
	return settled
}

// Roster holds the direct members of each group.
type Roster map[string][]Subject

// NewRoster lists members by their group.
func NewRoster(members []Member) Roster {
	r := Roster{}
	for _, m := range members {
		r[m.Group] = append(r[m.Group], m.Subject)
	}
	return r
}

// Within returns, once each, the subjects and all users, roles and groups inside them.
func (r Roster) Within(subjects ...Subject) (all []Subject) {
	seen := map[Subject]bool{}
	add := func(list []Subject) {
		for _, who := range list {
			if !seen[who] {
				all, seen[who] = append(all, who), true
			}
		}
	}
	add(subjects)
	for at := 0; at < len(all); at++ { //nolint:intrange // all grows as it is walked
		if all[at].Kind == SubjectGroup {
			add(r[all[at].ID])
		}
	}
	return all
}
