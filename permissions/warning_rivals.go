package permissions

import (
	"context"
	"slices"
	"sync"

	"github.com/usher-bot/usher/permissions/internal/record"
)

func (a *adviser) adviseOnRivals(ctx context.Context, r record.Rule) {
	if r.IsBlock() {
		return // it is meant to beat all else, and nothing beats it
	}
	// The platform is asked only if some role or group has a rule that would win.
	memberships := sync.OnceValue(func() map[record.Subject]bool { return a.memberships(ctx, r.Subject) })
	for _, other := range a.next.Rules {
		switch {
		case len(a.found) == maxWarnings:
			return
		case other.IsBlock():
			// A channel that is kept quiet is no news with each rule for everywhere.
			if r.Allow && a.layout.locate(r.Place).within(other.Place) && takesIn(other.Subject, r.Subject, memberships) {
				a.warn(r, Warning{Kind: WarnOverridden, Other: new(publicRule(other))})
			}
		case other.Allow == r.Allow:
			if r.Allow && a.hidesMeta(r, other, memberships) {
				a.warn(r, Warning{Kind: WarnHidesMeta, Other: new(publicRule(other))})
			}
		case (other.Subject == r.Subject || other.Subject.IsBroad() && r.Subject.Kind != record.SubjectGuild) && a.beats(other, r):
			a.warn(r, Warning{Kind: WarnOverridden, Other: new(publicRule(other))})
		case mayBeIn(r.Subject, other.Subject):
			if a.beats(other, r) && memberships()[other.Subject] {
				a.warn(r, Warning{Kind: WarnOverridden, Other: new(publicRule(other))})
			}
		case r.Subject.IsBroad() && other.Subject.Kind.HasID() && a.beats(r, other):
			a.warn(r, Warning{Kind: WarnOverrides, Other: new(publicRule(other))})
		}
	}
}

// mayBeIn reports whether outer is a role or group that inner could belong to.
func mayBeIn(inner, outer record.Subject) bool {
	return inner.Kind == record.SubjectUser && outer.Kind == record.SubjectRole ||
		(inner.Kind == record.SubjectUser || inner.Kind == record.SubjectGroup) && outer.Kind == record.SubjectGroup
}

// takesIn reports whether all of inner, whose roles and groups are those of
// memberships, answer to outer.
func takesIn(outer, inner record.Subject, memberships func() map[record.Subject]bool) bool {
	return outer == inner || outer.IsBroad() && inner.Kind != record.SubjectGuild || mayBeIn(inner, outer) && memberships()[outer]
}

// hidesMeta reports whether the allow r lacks a meta value of another, and decides
// in its place for someone.
func (a *adviser) hidesMeta(r, other record.Rule, memberships func() map[record.Subject]bool) bool {
	lacks := false
	for key := range other.Meta.All() {
		_, has := r.Meta.Get(key)
		lacks = lacks || !has
	}
	if !lacks {
		return false
	}
	if a.beats(r, other) {
		return r.Subject.IsBroad() && other.Subject.Kind.HasID() || takesIn(other.Subject, r.Subject, memberships)
	}
	ranksFirst := r.Subject.Kind == record.SubjectUser || r.Subject.Kind.HasID() && other.Subject.IsBroad()
	return r.Node == other.Node && r.Place == other.Place && r.Subject != other.Subject && ranksFirst &&
		!excludes(r.When, other.When) && takesIn(other.Subject, r.Subject, memberships)
}

// memberships returns the roles and groups of a user, or the groups around a group.
// A user whose roles cannot be had counts as having none.
func (a *adviser) memberships(ctx context.Context, who record.Subject) map[record.Subject]bool {
	var roles []string
	var groups map[string]record.Instant
	if who.Kind == record.SubjectGroup {
		groups = record.NewNesting(a.next.Members).Around(who.ID)
	} else {
		if a.layout.RolesOf != nil {
			roles, _ = a.layout.rolesOf(ctx, who.ID)
		}
		groups = a.after.own(a.scope).Ends(who.ID, roles)
	}
	in := map[record.Subject]bool{}
	for _, role := range roles {
		in[record.RoleSubject(role)] = true
	}
	for group := range groups {
		in[record.GroupSubject(group)] = true
	}
	return in
}

// beats reports whether two rules meet on some node in some place, and winner
// comes first there for someone whom both are for.
func (a *adviser) beats(winner, loser record.Rule) bool {
	inside := a.layout.locate(winner.Place).within(loser.Place)
	if !inside && !a.layout.locate(loser.Place).within(winner.Place) || excludes(winner.When, loser.When) {
		return false
	}
	if winner.Node != loser.Node {
		return a.isNarrower(winner.Node, loser.Node)
	}
	if winner.Place != loser.Place {
		return inside
	}
	order, _ := record.BreakTie(winner, loser)
	return winner.Subject == loser.Subject && order < 0
}

func (a *adviser) isNarrower(name, than string) bool {
	if len(a.reach[name]) == 0 {
		return a.after.registry.chainOf(name).Has(than)
	}
	key := [2]string{name, than}
	if _, known := a.narrower[key]; !known {
		a.narrower[key] = slices.ContainsFunc(a.reach[name], func(t *target) bool { return t.chain.Index(than) > t.chain.Index(name) })
	}
	return a.narrower[key]
}

// excludes reports whether two sets of conditions can never hold together.
func excludes(a, b record.Pairs) bool {
	for key, value := range a.All() {
		if other, ok := b.Get(key); ok && other != value {
			return true
		}
	}
	return false
}
