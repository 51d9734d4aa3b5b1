package permissions

import (
	"context"
	"slices"

	"github.com/usher-bot/usher/permissions/internal/index"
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
	outcome := v.decide(ctx, t, by, momentAt(now))
	if !outcome.allowed {
		return false, fail(ErrRefused, "you need %s to change permissions", typed(ModifyNode))
	}
	return outcome.reason != ReasonOwner && outcome.reason != ReasonAdmin, nil
}

// guard judges the change of a delegate.
type guard struct {
	*plan
	actor   *Request
	now     record.Instant
	touched []touch
	// seatsBefore and seatsAfter say until when the actor is in each group.
	seatsBefore, seatsAfter map[string]record.Instant
	// places holds, for each name in the rules that are for the actor, the
	// places of those rules.
	places  map[string][]string
	moments map[Place]*moment
	spent   int
}

func (p *plan) guard(ctx context.Context) *Error {
	if !p.layout.given {
		return fail(ErrRefused, "the roles and channels of this server are not known just now, so only an admin can make changes")
	}
	g := &guard{plan: p, actor: &p.opts.By, now: p.draft.now, touched: p.touched(), moments: map[Place]*moment{}}
	g.seatsBefore, g.seatsAfter = g.seats(p.before.guild), g.seats(p.after.guild)
	if err := g.checkRanks(); err != nil {
		return err
	}
	g.findPlaces()
	targets := g.targets()
	err := g.checkHolds(ctx, targets)
	if err == nil {
		err = g.checkGains(targets)
	}
	if err == nil && g.exhausted() {
		return fail(ErrRefused, "this change is too large to be sure that you gain nothing by it: split it, or ask an admin")
	}
	return err
}

func (g *guard) exhausted() bool { return g.spent > guardBudget }

// spend counts steps, and reports whether the budget still holds.
func (g *guard) spend(steps int) bool {
	g.spent += steps
	return !g.exhausted()
}

func (g *guard) seats(ix *index.Index) map[string]record.Instant {
	ends := map[string]record.Instant{}
	ix.EachSeat(g.actor.User, g.actor.Roles, func(s index.Seat) {
		if name := ix.GroupName(s.Group); s.Until > g.now {
			ends[name] = max(ends[name], s.Until)
		}
	})
	return ends
}

// isActor reports whether a subject takes in the actor, before or after the change.
func (g *guard) isActor(who record.Subject) bool {
	switch who.Kind {
	case record.SubjectUser:
		return who.ID == g.actor.User
	case record.SubjectRole:
		return slices.Contains(g.actor.Roles, who.ID)
	case record.SubjectGroup:
		return g.seatsBefore[who.ID] != 0 || g.seatsAfter[who.ID] != 0
	case record.SubjectGuildMembers:
		return who.ID == g.scope.Guild
	}
	return who.IsBroad()
}

// checkRanks refuses a change to the admin group, or to what outranks the actor.
func (g *guard) checkRanks() *Error {
	var subjects []record.Subject
	for _, side := range g.diff.Sides() {
		for _, group := range side.Groups {
			subjects = append(subjects, record.GroupSubject(group.Name))
		}
		for _, m := range side.Members {
			subjects = append(subjects, record.GroupSubject(m.Group), m.Subject)
		}
		for _, r := range side.Rules {
			subjects = append(subjects, r.Subject)
		}
	}
	before, after := priorities(g.old), priorities(g.next)
	topRole, topGroup := g.topRole(), g.priorityAt(before, g.now+1)
	for _, who := range subjects {
		rank, exists := g.layout.ranks[who.ID]
		switch {
		case who == record.GroupSubject(AdminGroup):
			return fail(ErrRefused, "only an admin can change the group %s", typed(AdminGroup))
		case who.Kind == record.SubjectRole && exists && rank < topRole:
			return fail(ErrRefused, "%s ranks above your own roles", who)
		case who.Kind == record.SubjectGroup && max(before[who.ID], after[who.ID]) > topGroup:
			return fail(ErrRefused, "the group %s, at priority %d, ranks above your own priority of %d",
				typed(who.ID), max(before[who.ID], after[who.ID]), topGroup)
		}
	}
	for _, group := range g.next.Groups {
		if until := g.seatsAfter[group.Name]; until != 0 && group.Priority > g.priorityAt(before, until) {
			return fail(ErrRefused, "this would let you keep the rank of the group %s for longer", typed(group.Name))
		}
	}
	return nil
}

func priorities(rs record.Set) map[string]int {
	byName := make(map[string]int, len(rs.Groups))
	for _, g := range rs.Groups {
		byName[g.Name] = g.Priority
	}
	return byName
}

// priorityAt returns the rank among groups that the actor was to keep up to
// end. It is at least 0, the priority of everyone.
func (g *guard) priorityAt(priorities map[string]int, end record.Instant) int {
	top := 0
	for name, until := range g.seatsBefore {
		if until >= end {
			top = max(top, priorities[name])
		}
	}
	return top
}

func (g *guard) topRole() int {
	top := len(g.layout.Roles)
	for _, role := range g.actor.Roles {
		if rank, ok := g.layout.ranks[role]; ok {
			top = min(top, rank)
		}
	}
	return top
}

// checkHolds refuses a change that touches a node which the actor lacks in the
// place of the rule.
func (g *guard) checkHolds(ctx context.Context, targets []*target) *Error {
	type area struct {
		place  string
		widens bool
	}
	areas, seen := map[string][]area{}, map[touch]bool{}
	for _, t := range g.touched {
		if key := (touch{record.Rule{Node: t.Node, Place: t.Place}, t.widens}); !seen[key] {
			areas[t.Node], seen[key] = append(areas[t.Node], area{t.Place, t.widens}), true
		}
	}
	for _, t := range targets {
		for depth, name := range t.chain {
			if t.OwnerOnly && depth > 0 {
				break
			}
			for _, a := range areas[name.Name] {
				if err := g.checkHold(ctx, t, depth, a.place, a.widens); err != nil || g.exhausted() {
					return err
				}
			}
		}
	}
	return nil
}

// checkHold judges one rule, which reaches t by the name at depth in its chain.
// A rule that could hand t out must not do so in any part of its place where
// the actor lacks t, unless t is shut there to everyone by a rule that beats it.
func (g *guard) checkHold(ctx context.Context, t *target, depth int, place string, widens bool) *Error {
	if !g.decideAt(ctx, t, g.layout.locate(place)).allowed {
		return lacking(t, depth, place)
	}
	if !widens {
		return nil
	}
	for _, inner := range g.locations(t) {
		if !inner.within(place) {
			continue
		}
		if outcome := g.decideAt(ctx, t, inner); !outcome.allowed && !g.shutsAll(outcome, t.chain[:depth+1], inner, place) {
			return lacking(t, depth, inner.id())
		}
	}
	return nil
}

// shutsAll reports whether outcome comes of a rule that is final, or that for
// good denies everyone and beats any rule for the last of names in place.
func (g *guard) shutsAll(outcome verdict, names index.Chain, at Place, place string) bool {
	if outcome.from == nil {
		return false
	}
	r := outcome.from.Rule(outcome.at)
	if !r.Subject.IsBroad() || r.Until != record.Never || r.When != "" {
		return false
	}
	depth := names.Index(r.Node)
	return outcome.reason == ReasonGlobalRule ||
		depth >= 0 && (depth < len(names)-1 || at.level(r.Place) < at.level(place))
}

func (g *guard) decideAt(ctx context.Context, t *target, place Place) verdict {
	g.spent++
	req := *g.actor
	req.Place = place
	if g.moments[place] == nil {
		g.moments[place] = momentAt(g.now)
	}
	return g.before.decide(ctx, t, &req, g.moments[place])
}

func lacking(t *target, depth int, place string) *Error {
	if pattern := t.chain[depth].Name; depth > 0 && t.registered {
		return fail(ErrRefused, "%s covers %s, which you do not hold %s", typed(pattern), typed(t.Name), where(place))
	} else if depth > 0 {
		return fail(ErrRefused, "you do not hold all of %s %s, with the nodes that may come later", typed(pattern), where(place))
	}
	return fail(ErrRefused, "you do not hold %s %s", typed(t.Name), where(place))
}
