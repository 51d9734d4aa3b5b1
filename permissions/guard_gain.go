package permissions

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/usher-bot/usher/permissions/internal/gain"
	"github.com/usher-bot/usher/permissions/internal/index"
	"github.com/usher-bot/usher/permissions/internal/record"
)

// checkGains refuses a change after which the actor could do something, in some
// place, at some time or under some conditions, that they could not before.
// Other meta values count as a gain, as only the plugin knows which is better.
func (g *guard) checkGains(context.Context) *Error {
	names, places := map[string]bool{}, map[string]bool{}
	for _, t := range g.touched {
		if g.actor.answersTo(t.Subject) {
			names[t.Node], places[t.Place] = true, true
		}
	}
	for _, t := range slices.Concat(g.targets, g.laterChildren(names)) {
		if t.OwnerOnly || !t.chain.HasAny(names) {
			continue
		}
		for _, place := range g.locations(t) {
			if g.exhausted() {
				return nil
			}
			if !places[""] && !places[place.Thread] && !places[place.Channel] && !places[place.Category] {
				continue
			}
			before, after := g.offers(g.before, g.actor, g.actor.before, t, place), g.offers(g.after, g.actor, g.actor.after, t, place)
			if had, found := gain.Find(before, after, g.spend); found {
				return gaining(t, place, had)
			}
		}
	}
	return nil
}

func gaining(t *target, place Place, had gain.Offer) *Error {
	node := typed(t.shownName())
	switch {
	case had.Allow:
		return fail(ErrRefused, "this would change your own meta values for %s", node)
	case place.id() == "":
		return fail(ErrRefused, "this would give you %s for longer, or in more cases, than you hold it now", node)
	}
	return fail(ErrRefused, "this would give you %s in %s for longer, or in more cases, than you hold it now", node, placeID(place.id()))
}

// offers returns the answers that m could get, in order. The last always applies.
// A global deny is put as late as a global allow, so see vetoes too. In a search
// for gains that can only overstate, since it holds before and after alike.
func (g *guard) offers(v view, m *member, seats seats, t *target, place Place) []gain.Offer {
	req := m.Request
	req.Place = place
	found := append(candidates(v.guild, t.chain, &req, momentAt(g.now)), candidates(v.global, t.chain, &req, momentAt(g.now))...)
	granted := slices.ContainsFunc(t.grants, func(grant Grant) bool { return grant.covers(&req) })
	return g.asOffers(found, seats, granted)
}

// unblocked returns offers that deny just when a block that is not for everyone
// binds the actor.
func (g *guard) unblocked(place Place) []gain.Offer {
	req := g.actor.Request
	req.Place = place
	found := append(candidates(g.before.global, index.BlockChain(), &req, momentAt(g.now)), candidates(g.before.guild, index.BlockChain(), &req, momentAt(g.now))...)
	return g.asOffers(slices.DeleteFunc(found, func(c candidate) bool { return c.Subject.IsBroad() }), g.actor.before, true)
}

// vetoes returns offers that deny just when the global rules deny the actor.
func (g *guard) vetoes(t *target, place Place) []gain.Offer {
	req := g.actor.Request
	req.Place = place
	return g.asOffers(candidates(g.before.global, t.chain, &req, momentAt(g.now)), nil, true)
}

func (g *guard) asOffers(found []candidate, seats seats, otherwise bool) (offers []gain.Offer) {
	g.spent += 1 + len(found)
	for _, c := range found {
		o := gain.Offer{Allow: c.Allow, Until: c.Until, When: c.When, Meta: c.Meta}
		if c.Subject.Kind == record.SubjectGroup {
			o.Until = min(o.Until, seats[c.Subject.ID])
		}
		if offers = append(offers, o); o.Until == record.Never && o.When == "" {
			return offers
		}
	}
	return append(offers, gain.Offer{Allow: otherwise, Until: record.Never})
}

// There is no end to the nodes that may be registered, nor to the threads that
// may be made. But rules tell only so many of them apart, and the guard tries
// one of each kind.

// unnamed is a part of a name that no rule can spell.
const unnamed = "\x00"

func (g *guard) findPlaces() {
	g.places = map[string][]string{}
	for _, r := range slices.Concat(g.old.Rules, g.diff.Added.Rules, g.before.global.Records().Rules) {
		if g.actor.answersTo(r.Subject) {
			g.places[r.Node] = append(g.places[r.Node], r.Place)
		}
	}
	for _, t := range g.touched {
		g.places[t.Node] = append(g.places[t.Node], t.Place)
	}
	compactAll(g.places)
}

func compactAll(lists map[string][]string) {
	for key, list := range lists {
		slices.Sort(list)
		lists[key] = slices.Compact(list)
	}
}

// locations returns one place of each kind that the rules for t tell apart. A
// place that the layout lacks may be a thread of any channel.
func (g *guard) locations(t *target) []Place {
	ids := append([]string{""}, g.places[record.BlockNode]...)
	for _, name := range t.chain {
		ids = append(ids, g.places[name.Name]...)
	}
	slices.Sort(ids)
	var known, all []Place
	var unknown []string
	for _, id := range slices.Compact(ids) {
		if g.layout.knows(id) {
			known = append(known, g.layout.locate(id))
		} else {
			unknown = append(unknown, id)
		}
	}
	if g.spent += len(ids)/8 + len(known)*len(unknown); g.exhausted() {
		return nil
	}
	for _, place := range known {
		all = append(all, place)
		for _, thread := range unknown {
			if place.Thread == "" {
				all = append(all, Place{thread, place.Channel, place.Category})
			}
		}
	}
	return all
}

// findTargets lists the registered nodes, and then stand-ins for all others.
func (g *guard) findTargets() {
	r := g.before.registry
	names := slices.Collect(maps.Keys(g.places))
	for _, grant := range r.grants {
		names = append(names, grant.Node)
	}
	slices.Sort(names)
	g.targets = r.sorted()
	tiered := len(g.places[allUserTiers])+len(g.places[allAdminTiers]) > 0
	for _, name := range slices.Compact(names) {
		g.targets = append(g.targets, r.standIns(name, "")...)
		// The tiers of all plugins tell a plugin's later commands from its other nodes.
		if plugin := pluginOf(name); tiered && name == plugin+".*" {
			g.targets = append(g.targets, r.standIns(plugin+".command.*", "")...)
		}
	}
}

// standIns returns the nodes, not yet registered, that pattern is the first to reach.
func (r *registry) standIns(pattern, parent string) []*target {
	if r.nodes[pattern] != nil || pattern == record.BlockNode {
		return nil
	}
	node := Node{Name: pattern, Parent: parent}
	if isWildcard(pattern) {
		node.Name = strings.Replace(pattern[:strings.LastIndexByte(pattern, '.')+1], "*", unnamed, 1) + unnamed
	}
	targets := []*target{r.newTarget(node, "")}
	if isCommand(node.Name) {
		targets = append(targets, r.newTarget(node, TierUser.String()), r.newTarget(node, TierAdmin.String()))
	}
	return targets
}

// laterChildren returns stand-ins that declare a parent, where the changed
// names would come before the actor's rules for that parent. The children that a
// changed name may itself get are left out, or no rule on one command could pass.
func (g *guard) laterChildren(changed map[string]bool) []*target {
	var children []*target
	names := slices.Sorted(maps.Keys(g.places))
	for _, name := range names {
		if !changed[name] || g.before.registry.nodes[name] != nil {
			continue
		}
		for _, parent := range names {
			if isWildcard(parent) || parent == name || pluginOf(parent) != pluginOf(name) {
				continue
			}
			if g.spent += 10; g.exhausted() {
				return nil
			}
			for _, t := range g.before.registry.standIns(name, parent) {
				if t.chain[:t.chain.Index(parent)].Has(name) {
					children = append(children, t)
				}
			}
		}
	}
	return children
}

// shownName returns the name of t, or for a stand-in its nearest wildcard.
func (t *target) shownName() string { return strings.ReplaceAll(t.Name, unnamed, "*") }
