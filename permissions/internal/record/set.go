// Package record holds the rules, groups and memberships of a scope once they
// have been checked: as plain values that can be compared, sorted and told apart.
// The index, the stored format and the export file all speak in these.
package record

import "slices"

// The most that a Set may hold, for an index to be able to pack it.
const (
	MaxRules = 5_000
	// MaxGroups counts admin and everyone too.
	MaxGroups = 102
)

// Set is the whole of a scope, or the part that a change took out or put
// in. The groups admin and everyone have a record only if they have a display name.
type Set struct {
	Groups  []Group
	Members []Member
	Rules   []Rule
}

// IsEmpty reports whether there is no record.
func (rs Set) IsEmpty() bool { return len(rs.Groups)+len(rs.Members)+len(rs.Rules) == 0 }

// Sort puts the records in the order in which they are stored, indexed and exported.
func (rs Set) Sort() {
	slices.SortFunc(rs.Groups, CompareGroups)
	slices.SortFunc(rs.Members, CompareMembers)
	slices.SortFunc(rs.Rules, CompareRules)
}

// AliveAt returns the records that have not ended by now.
func (rs Set) AliveAt(now Instant) Set {
	return Set{
		Groups:  rs.Groups,
		Members: slices.DeleteFunc(slices.Clone(rs.Members), func(m Member) bool { return m.Until <= now }),
		Rules:   slices.DeleteFunc(slices.Clone(rs.Rules), func(r Rule) bool { return r.Until <= now }),
	}
}
