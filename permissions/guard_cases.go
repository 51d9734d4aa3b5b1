package permissions

import (
	"maps"
	"slices"
	"strings"
)

// There is no end to the nodes that may be registered, nor to the threads that
// may be made. But rules tell only so many of them apart, and the guard tries
// one of each kind.

// unnamed is a part of a name that no rule can spell.
const unnamed = "\x00"

func (g *guard) findPlaces() {
	g.places = map[string][]string{}
	for _, r := range slices.Concat(g.old.rules, g.diff.added.rules, g.before.global.records().rules) {
		if g.isActor(r.subject) {
			g.places[r.node] = append(g.places[r.node], r.place)
		}
	}
	for _, t := range g.touched {
		g.places[t.node] = append(g.places[t.node], t.place)
	}
	for name, places := range g.places {
		slices.Sort(places)
		g.places[name] = slices.Compact(places)
	}
}

// locations returns one place of each kind that the rules for t tell apart. A
// place that the layout lacks may be a thread of any channel.
func (g *guard) locations(t *target) []Place {
	ids := []string{""}
	for _, name := range t.chain {
		ids = append(ids, g.places[name.name]...)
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

// targets returns the registered nodes, and then stand-ins for all others.
func (g *guard) targets() []*target {
	r := g.before.registry
	names := slices.Collect(maps.Keys(g.places))
	for _, grant := range r.grants {
		names = append(names, grant.Node)
	}
	slices.Sort(names)
	targets := r.sorted()
	for _, name := range slices.Compact(names) {
		targets = append(targets, r.standIns(name, "")...)
	}
	return targets
}

// standIns returns the nodes, not yet registered, that pattern is the first to reach.
func (r *registry) standIns(pattern, parent string) []*target {
	if r.nodes[pattern] != nil {
		return nil
	}
	node := Node{Name: pattern, Parent: parent}
	if isWildcard(pattern) {
		node.Name = pattern[:strings.LastIndexByte(pattern, '.')+1] + unnamed
	}
	targets := []*target{r.newTarget(node, nil)}
	if strings.HasPrefix(node.Name, pluginOf(node.Name)+".command.") {
		targets = append(targets, r.newTarget(node, new(TierUser)), r.newTarget(node, new(TierAdmin)))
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
				if t.chain[:t.chain.index(parent)].has(name) {
					children = append(children, t)
				}
			}
		}
	}
	return children
}

// shownName returns the name of t, or for a stand-in its nearest wildcard.
func (t *target) shownName() string { return strings.Replace(t.Name, unnamed, "*", 1) }
