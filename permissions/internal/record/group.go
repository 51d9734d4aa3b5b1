package record

import (
	"cmp"
	"strings"
)

// The groups that every guild has.
const (
	AdminGroup    = "admin"
	EveryoneGroup = "everyone"
)

// Group is a checked group.
type Group struct {
	Name     string
	Display  string
	Priority int
}

// Member is a checked membership, in a form that can be compared.
type Member struct {
	MemberKey
	Until Instant
}

// MemberKey is what no two memberships of a scope may share.
type MemberKey struct {
	Group   string
	Subject Subject
}

// IsBuiltIn reports whether every guild has the group of that name.
func IsBuiltIn(group string) bool { return group == AdminGroup || group == EveryoneGroup }

// CompareGroups puts admin first, everyone last, and the rest from the highest priority down.
func CompareGroups(a, b Group) int {
	return cmp.Or(
		TrueFirst(a.Name == AdminGroup, b.Name == AdminGroup),
		TrueFirst(a.Name != EveryoneGroup, b.Name != EveryoneGroup),
		cmp.Compare(b.Priority, a.Priority),
		strings.Compare(a.Name, b.Name),
	)
}

// CompareMembers orders memberships by group, and then by subject.
func CompareMembers(a, b Member) int {
	if a.Group != b.Group {
		return strings.Compare(a.Group, b.Group)
	}
	return a.Subject.Compare(b.Subject)
}
