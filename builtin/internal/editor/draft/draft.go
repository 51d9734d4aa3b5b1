// Package draft holds the changes that a member has asked for in the editor, and
// not yet applied.
package draft

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"maps"
	"slices"

	"github.com/usher-bot/usher/permissions"
)

// MostSteps is how many steps a draft may have.
const MostSteps = 200

// Kind says what a step does.
type Kind string

// The kinds of step.
const (
	AddRule      Kind = "add rule"
	EditRule     Kind = "edit rule"
	RemoveRule   Kind = "remove rule"
	CreateGroup  Kind = "create group"
	EditGroup    Kind = "edit group"
	DeleteGroup  Kind = "delete group"
	AddMember    Kind = "add member"
	RemoveMember Kind = "remove member"
)

// Step is one change to a rule, a group or a membership. The other two are zero.
type Step struct {
	Kind   Kind               `json:"kind"`
	Rule   permissions.Rule   `json:"rule,omitzero"`
	Group  permissions.Group  `json:"group,omitzero"`
	Member permissions.Member `json:"member,omitzero"`
}

// Draft is steps in the order in which they are applied.
type Draft []Step

// With returns the draft with a step, in place of any that is about the same thing.
func (d Draft) With(step Step) Draft {
	at := slices.IndexFunc(d, step.sameThing)
	if at < 0 {
		return append(slices.Clip(d), step)
	}
	d = slices.Clone(d)
	d[at] = step
	return d
}

// Without returns the draft without the steps that match.
func (d Draft) Without(match func(Step) bool) Draft { return slices.DeleteFunc(slices.Clone(d), match) }

// About returns the step that is about the same thing as another, or else the zero Step.
func (d Draft) About(other Step) Step {
	if at := slices.IndexFunc(d, other.sameThing); at >= 0 {
		return d[at]
	}
	return Step{}
}

func (s Step) sameThing(other Step) bool {
	a, b := s.Rule, other.Rule
	if a.ID != 0 || b.ID != 0 {
		return a.ID == b.ID
	}
	return s.Group.Name == other.Group.Name && s.Member.Group == other.Member.Group && s.Member.Subject == other.Member.Subject &&
		a.Node == b.Node && a.Place == b.Place && a.Subject == b.Subject && a.Block == b.Block &&
		a.Until.IsZero() == b.Until.IsZero() && maps.Equal(a.When, b.When)
}

// Digest tells one draft from another, so that what is applied is what was previewed.
func (d Draft) Digest() string {
	data, _ := json.Marshal(d) // it was read from JSON
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:16])
}

// Digest tells one step from another.
func (s Step) Digest() string { return Draft{s}.Digest() }

// Change returns all the steps as one change.
func (d Draft) Change() permissions.Change {
	changes := make([]permissions.Change, len(d))
	for i, step := range d {
		changes[i] = step.change()
	}
	return permissions.Batch(changes...)
}

func (s Step) change() permissions.Change {
	switch s.Kind {
	case AddRule:
		return permissions.AddRule(s.Rule)
	case EditRule:
		return permissions.EditRule(s.Rule.ID, func(r *permissions.Rule) { *r = s.Rule })
	case RemoveRule:
		// That someone else has removed it is no reason to hold up the rest.
		return permissions.RemoveRules(func(r permissions.Rule) bool { return r.ID == s.Rule.ID })
	case CreateGroup:
		return permissions.CreateGroup(s.Group)
	case EditGroup:
		return permissions.EditGroup(s.Group.Name, func(g *permissions.Group) { *g = s.Group })
	case DeleteGroup:
		return permissions.DeleteGroup(s.Group.Name)
	case AddMember:
		return permissions.AddMember(s.Member)
	case RemoveMember:
		return permissions.RemoveMember(s.Member.Group, s.Member.Subject)
	}
	return permissions.Change{}
}
