package permissions

import (
	"maps"
	"slices"

	"github.com/usher-bot/usher/permissions/internal/record"
)

// touched returns the rules that the change adds or removes, and the rules of
// each group whose members or priority it alters.
func (p *plan) touched() []record.Rule {
	touched := slices.Concat(p.diff.Removed.Rules, p.diff.Added.Rules)
	altered := map[string]bool{}
	for before, after := range p.diff.Groups() {
		if before != nil && after != nil && before.Priority != after.Priority {
			altered[after.Name] = true
		}
	}
	for _, s := range p.shifts() {
		altered[s.Group] = true
	}
	for _, r := range p.next.Rules {
		if r.Subject.Kind == record.SubjectGroup && altered[r.Subject.ID] {
			touched = append(touched, r)
		}
	}
	return touched
}

// shift is a membership that a change begins or lengthens, or else ends or shortens.
type shift struct {
	record.Member
	joins bool
}

// shifts returns each changed membership, for its group and for every group around
// that. One counts even if its subject is in the outer group by another way, since
// that may be taken away.
func (p *plan) shifts() (shifts []shift) {
	type side struct {
		group string
		joins bool
	}
	nesting := map[bool]record.Nesting{false: record.NewNesting(p.old.Members), true: record.NewNesting(p.next.Members)}
	around := map[side][]string{}
	for before, after := range p.diff.Members() {
		m, joins := before, isJoining(before, after)
		if joins {
			m = after
		}
		key := side{m.Group, joins}
		if around[key] == nil {
			around[key] = slices.Sorted(maps.Keys(nesting[joins].Around(m.Group)))
		}
		for _, group := range around[key] {
			s := shift{*m, joins}
			s.Group = group
			shifts = append(shifts, s)
		}
	}
	return shifts
}
