package permissions

import (
	"context"
	"slices"

	"github.com/usher-bot/usher/permissions/internal/index"
	"github.com/usher-bot/usher/permissions/internal/record"
)

// checkPlaces refuses a change to the rules of a place where the actor is no
// delegate. Groups belong to the whole guild.
func (g *guard) checkPlaces(ctx context.Context) *Error {
	var places []string
	for _, side := range g.diff.Sides() {
		if len(side.Groups)+len(side.Members) > 0 {
			places = append(places, "")
		}
		for _, r := range side.Rules {
			places = append(places, r.Place)
		}
	}
	slices.Sort(places)
	parts := g.locations(g.modify)
	for _, place := range slices.Compact(places) {
		if !g.decideAt(ctx, g.modify, g.layout.locate(place)).allowed {
			return noDelegateIn(place)
		}
		for _, part := range parts {
			if !g.spend(1) {
				return nil
			}
			if !part.within(place) {
				continue
			}
			// A channel where nobody may type pm is not thereby set apart from them.
			outcome := g.decideAt(ctx, g.modify, part)
			if !outcome.allowed && (outcome.from == nil || !outcome.from.Rule(outcome.at).Subject.IsBroad()) {
				return noDelegateIn(part.id())
			}
		}
	}
	return nil
}

func noDelegateIn(place string) *Error {
	if place == "" {
		return fail(ErrRefused, "this change is for the whole server, and you do not hold %s everywhere", typed(ModifyNode))
	}
	return fail(ErrRefused, "this change reaches %s, where you do not hold %s", placeID(place), typed(ModifyNode))
}

// reach yields each node that a rule for one of the names in by reaches, with
// the position of that name in the node's chain, and what by holds for it.
func reach[T any](targets []*target, by map[string][]T, visit func(t *target, depth int, item T) (more bool)) {
	for _, t := range targets {
		for depth, name := range t.chain {
			if t.OwnerOnly && depth > 0 {
				break
			}
			for _, item := range by[name.Name] {
				if !visit(t, depth, item) {
					return
				}
			}
		}
	}
}

// checkHolds refuses a change that touches a node which the actor lacks in the
// place of the rule.
func (g *guard) checkHolds(ctx context.Context) (err *Error) {
	places := map[string][]string{}
	for _, r := range g.touched {
		places[r.Node] = append(places[r.Node], r.Place)
	}
	compactAll(places)
	reach(g.targets, places, func(t *target, depth int, place string) bool {
		if !g.decideAt(ctx, t, g.layout.locate(place)).allowed {
			err = lacking(t, depth, place)
		}
		return err == nil && !g.exhausted()
	})
	return err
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
	req := g.actor.Request
	req.Place = place
	if g.moments[place] == nil {
		// A block for everyone sets nobody apart, and binds whomever the actor gives to.
		g.moments[place] = &moment{now: g.now, pastBroadBlocks: true}
	}
	return g.before.decide(ctx, t, &req, g.moments[place])
}

func lacking(t *target, depth int, place string) *Error {
	pattern, node := typed(t.chain[depth].Name), typed(t.Name)
	switch {
	case depth == 0 && place == "":
		return fail(ErrRefused, "you do not hold %s everywhere", node)
	case depth == 0:
		return fail(ErrRefused, "you do not hold %s in %s", node, placeID(place))
	case t.registered && place == "":
		return fail(ErrRefused, "%s covers %s, which you do not hold everywhere", pattern, node)
	case t.registered:
		return fail(ErrRefused, "%s covers %s, which you do not hold in %s", pattern, node, placeID(place))
	case place == "":
		return fail(ErrRefused, "you do not hold all of %s everywhere, with the nodes that may come later", pattern)
	}
	return fail(ErrRefused, "you do not hold all of %s in %s, with the nodes that may come later", pattern, placeID(place))
}
