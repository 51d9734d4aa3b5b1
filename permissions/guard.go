package permissions

import (
	"context"
	"slices"

	"github.com/usher-bot/usher/permissions/internal/record"
)

// ModifyNode is the node that anyone but a bot owner needs to make a change.
// One who holds it and is no admin is a delegate.
const ModifyNode = "system.command.pm.modify"

// guardBudget bounds the steps spent on one change. Past it, the guard refuses.
const guardBudget = 400_000

func checkReach(scope Scope, by *Request) error {
	switch {
	case by.Owner:
		return nil
	case scope.Guild == "":
		return fail(ErrRefused, "only a bot owner can change the global rules")
	case scope != by.Scope || by.User == "":
		return fail(ErrRefused, "only a bot owner can change the rules of another server")
	}
	return nil
}

// authorize refuses one who lacks ModifyNode, and tells a delegate from the rest.
func (v *view) authorize(ctx context.Context, by *Request, now record.Instant) (delegate bool, err error) {
	t, err := v.registry.find(ModifyNode)
	if err != nil {
		return false, err
	}
	bound := *by
	bound.IgnoreBlocks = false
	outcome := v.decide(ctx, t, &bound, momentAt(now))
	if !outcome.allowed {
		return false, fail(ErrRefused, "you need %s to change permissions", typed(ModifyNode))
	}
	return outcome.reason != ReasonOwner && outcome.reason != ReasonAdmin, nil
}

// guard judges the change of a delegate. It sees only the difference that the
// change makes, as moves, so it is the same for an edit, an import and an undo.
type guard struct {
	*plan
	actor   *member
	now     record.Instant
	touched []record.Rule
	moves   []move
	shifts  []shift
	// seated holds the members of each group, before the change or after it.
	seated record.Roster
	// leaves remembers the answers of spelledOut.
	leaves map[record.Subject][]record.Subject
	// allows holds the rules that allow each name, before the change or after it.
	allows map[string][]scopedRule
	// places holds, for each name in the rules that are for the actor, the
	// places of those rules.
	places  map[string][]string
	targets []*target
	modify  *target
	members map[string]*member
	moments map[Place]*moment
	spent   int
}

func (p *plan) guard(ctx context.Context) *Error {
	if !p.layout.given {
		return fail(ErrRefused, "the roles and channels of this server are not known just now, so only an admin can make changes")
	}
	if err := p.checkReserve(); err != nil {
		return err
	}
	g := &guard{plan: p, now: p.draft.now, touched: p.touched(), shifts: p.shifts(), members: map[string]*member{}, moments: map[Place]*moment{}}
	g.actor = g.newMember(p.opts.By)
	// What the platform gives them in one channel alone is not theirs to hand out.
	g.actor.Permissions &= p.layout.permissions(g.actor.Roles...)
	g.actor.IgnoreBlocks = false
	g.modify, _ = p.before.registry.find(ModifyNode) // authorize has found it
	g.findMoves()
	g.findAllows()
	g.findPlaces()
	g.findTargets()
	for _, check := range []func(context.Context) *Error{
		g.checkRoles, g.checkPlaces, g.checkHolds, g.checkMembers, g.checkBlocks, g.checkDelegates, g.checkSelf, g.checkBounds, g.checkGains,
	} {
		if err := check(ctx); err != nil {
			return err
		}
		if g.exhausted() {
			return fail(ErrRefused, "this change is too large to be sure that you gain nothing by it: split it, or ask an admin")
		}
	}
	return nil
}

func (g *guard) exhausted() bool { return g.spent > guardBudget }

// spend counts steps, and reports whether the budget still holds.
func (g *guard) spend(steps int) bool {
	g.spent += steps
	return !g.exhausted()
}

// checkReserve keeps the last tenth of each limit for admins, who must always
// have room to answer what a delegate did.
func (p *plan) checkReserve() *Error {
	takes := func(before, after, limit int) bool { return after > before && after > delegatesShare(limit) }
	switch {
	case takes(len(p.old.Rules), len(p.next.Rules), MaxRules):
		return fail(ErrLimit, "only an admin can take a server past %d rules: remove some first", delegatesShare(MaxRules))
	case takes(ownGroups(p.old), ownGroups(p.next), MaxGroups):
		return fail(ErrLimit, "only an admin can take a server past %d groups: delete one first", delegatesShare(MaxGroups))
	case takes(len(p.old.Members), len(p.next.Members), MaxMemberships):
		return fail(ErrLimit, "only an admin can take a server past %d memberships: remove some first", delegatesShare(MaxMemberships))
	}
	return nil
}

func delegatesShare(limit int) int { return limit - limit/10 }

func ownGroups(rs record.Set) int {
	return len(slices.DeleteFunc(slices.Clone(rs.Groups), func(g record.Group) bool { return record.IsBuiltIn(g.Name) }))
}
