package index

import (
	"slices"
	"strings"

	"github.com/usher-bot/usher/permissions/internal/record"
)

type indexedGroup struct {
	record.Group
	hash uint32
	// level is the position of the first group of equal priority.
	level uint16
	// around holds the group and those that it lies in for good, and passing those
	// that it lies in for a time. So a check pays nothing for depth.
	around  GroupSet
	passing []Seat
}

// Seat is a membership, seen from the member.
type Seat struct {
	Group int // a position in Index.Groups
	Until record.Instant
}

func (ix *Index) addGroups(stored []record.Group) {
	for i, g := range withBuiltIns(stored) {
		g.Name, g.Display = strings.Clone(g.Name), strings.Clone(g.Display)
		level := uint16(i)
		if i > 1 && ix.groups[i-1].Priority == g.Priority {
			level = ix.groups[i-1].level
		}
		ix.groups = append(ix.groups, indexedGroup{Group: g, hash: hashSubject(record.SubjectGroup, g.Name), level: level})
		ix.groups[i].around.Add(i)
	}
}

// withBuiltIns returns sorted groups, with admin first and everyone last.
func withBuiltIns(stored []record.Group) []record.Group {
	groups := slices.Clone(stored)
	if len(groups) == 0 || groups[0].Name != record.AdminGroup {
		groups = slices.Insert(groups, 0, record.Group{Name: record.AdminGroup})
	}
	if groups[len(groups)-1].Name != record.EveryoneGroup {
		groups = append(groups, record.Group{Name: record.EveryoneGroup})
	}
	return groups
}

func (ix *Index) addMembers(members []record.Member) {
	if len(members) == 0 {
		return
	}
	positions := make(map[string]int, len(ix.groups))
	for i, g := range ix.groups {
		positions[g.Name] = i
	}
	ix.seats = make(map[record.Subject][]Seat, len(members))
	for _, m := range members {
		if group, ok := positions[m.Group]; ok {
			who := record.Subject{Kind: m.Subject.Kind, ID: strings.Clone(m.Subject.ID)}
			ix.seats[who] = append(ix.seats[who], Seat{group, m.Until})
			ix.filter.add(hashSubject(who.Kind, who.ID) + seatOffset)
		}
	}
	nesting := record.NewNesting(members)
	for at := range ix.groups {
		g := &ix.groups[at]
		if len(nesting[g.Name]) == 0 {
			continue
		}
		for name, until := range nesting.Around(g.Name) {
			if outer, ok := positions[name]; ok && until == record.Never {
				g.around.Add(outer)
			} else if ok {
				g.passing = append(g.passing, Seat{outer, until})
			}
		}
	}
}

// Groups returns the groups in order of rank, with admin first and everyone last.
func (ix *Index) Groups() []record.Group {
	groups := make([]record.Group, len(ix.groups))
	for i, g := range ix.groups {
		groups[i] = g.Group
	}
	return withBuiltIns(groups)
}

// GroupName returns the name of the group at a position.
func (ix *Index) GroupName(at int) string { return ix.groups[at].Name }

// GroupCount returns the number of positions that a GroupSet for ix may hold.
// It is 0 if no record speaks of a group.
func (ix *Index) GroupCount() int { return len(ix.groups) }

// GroupSet is a set of positions in Index.Groups.
type GroupSet [(record.MaxGroups + 63) / 64]uint64

// HasAdmin reports whether the set holds the admin group, which is always first.
func (s GroupSet) HasAdmin() bool { return s[0]&1 != 0 }

// Has reports whether the set holds a position.
func (s GroupSet) Has(group int) bool { return s[group/64]&(1<<(group%64)) != 0 }

// Add puts a position in the set.
func (s *GroupSet) Add(group int) { s[group/64] |= 1 << (group % 64) }

// HasMembers reports whether any group has a member.
func (ix *Index) HasMembers() bool { return len(ix.seats) > 0 }

// Join adds a group to set, with those that it lies in by memberships that last.
func (ix *Index) Join(set *GroupSet, group int, lasts func(until record.Instant) bool) {
	g := &ix.groups[group]
	for i := range set {
		set[i] |= g.around[i]
	}
	for _, s := range g.passing {
		if lasts(s.Until) {
			set.Add(s.Group)
		}
	}
}

// Ends returns until when the user is in each group, at any depth.
func (ix *Index) Ends(user string, roles []string) map[string]record.Instant {
	ends := map[string]record.Instant{}
	note := func(group int, until record.Instant) {
		ends[ix.groups[group].Name] = max(ends[ix.groups[group].Name], until)
	}
	ix.EachSeat(user, roles, func(s Seat) {
		for outer := range ix.groups {
			if ix.groups[s.Group].around.Has(outer) {
				note(outer, s.Until)
			}
		}
		for _, outer := range ix.groups[s.Group].passing {
			note(outer.Group, min(s.Until, outer.Until))
		}
	})
	return ends
}

// Path returns the shortest way by which a user is in a group now: the user or one
// of their roles, and then each group outwards. It is nil if they are not in it.
func (ix *Index) Path(user string, roles []string, group string, now record.Instant) []record.Subject {
	paths := [][]record.Subject{{record.UserSubject(user)}}
	for _, role := range roles {
		paths = append(paths, []record.Subject{record.RoleSubject(role)})
	}
	var seen GroupSet
	for ; len(paths) > 0; paths = paths[1:] {
		last := paths[0][len(paths[0])-1]
		if last == record.GroupSubject(group) {
			return paths[0]
		}
		for _, s := range ix.seats[last] {
			if s.Until > now && !seen.Has(s.Group) {
				seen.Add(s.Group)
				paths = append(paths, append(slices.Clip(paths[0]), record.GroupSubject(ix.groups[s.Group].Name)))
			}
		}
	}
	return nil
}

// EachSeat calls visit for the direct memberships of the user and of their roles.
func (ix *Index) EachSeat(user string, roles []string, visit func(Seat)) {
	if !ix.HasMembers() || user == "" {
		return
	}
	for _, s := range ix.seatsOf(record.SubjectUser, user) {
		visit(s)
	}
	for _, role := range roles {
		for _, s := range ix.seatsOf(record.SubjectRole, role) {
			visit(s)
		}
	}
}

func (ix *Index) seatsOf(kind record.SubjectKind, id string) []Seat {
	if !ix.filter.mayHave(hashSubject(kind, id) + seatOffset) {
		return nil
	}
	return ix.seats[record.Subject{Kind: kind, ID: id}]
}
