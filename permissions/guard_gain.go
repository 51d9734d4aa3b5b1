package permissions

import (
	"maps"
	"slices"
)

// checkGains refuses a change after which the actor could do something, in some
// place, at some time or under some conditions, that they could not before.
// Other meta values count as a gain, as only the plugin knows which is better.
func (g *guard) checkGains(targets []*target) *Error {
	names, places := map[string]bool{}, map[string]bool{}
	for _, t := range g.touched {
		if g.isActor(t.subject) {
			names[t.node], places[t.place] = true, true
		}
	}
	for _, t := range append(targets, g.laterChildren(names)...) {
		if t.OwnerOnly || !t.chain.hasAny(names) {
			continue
		}
		for _, place := range g.locations(t) {
			if g.exhausted() {
				return nil
			}
			if !places[""] && !places[place.Thread] && !places[place.Channel] && !places[place.Category] {
				continue
			}
			before, after := g.offers(g.before, g.seatsBefore, t, place), g.offers(g.after, g.seatsAfter, t, place)
			if had, found := g.findGain(before, after); found {
				return gaining(t, place, had)
			}
		}
	}
	return nil
}

func gaining(t *target, place Place, had offer) *Error {
	node := typed(t.shownName())
	switch {
	case had.allow:
		return fail(ErrRefused, "this would change your own meta values for %s", node)
	case place.id() == "":
		return fail(ErrRefused, "this would give you %s for longer, or in more cases, than you hold it now", node)
	}
	return fail(ErrRefused, "this would give you %s %s for longer, or in more cases, than you hold it now", node, where(place.id()))
}

// offer is an answer that a check gives until some time, if its conditions hold
// and no earlier offer applies.
type offer struct {
	allow      bool
	until      instant
	when, meta pairs
}

// offers returns the answers that the actor could get, in order. The last always
// applies. A global deny is put as late as a global allow: that can only
// overstate a gain, since it holds before the change and after it alike.
func (g *guard) offers(v view, seats map[string]instant, t *target, place Place) []offer {
	req := *g.actor
	req.Place = place
	var offers []offer
	candidates := append(v.guild.candidates(t.chain, &req, momentAt(g.now)), v.global.candidates(t.chain, &req, momentAt(g.now))...)
	g.spent += 1 + len(candidates)
	for _, c := range candidates {
		o := offer{c.allow, c.until, c.when, c.meta}
		if c.subject.Kind == SubjectGroup {
			o.until = min(o.until, seats[c.subject.ID])
		}
		if offers = append(offers, o); o.until == never && o.when == "" {
			return offers
		}
	}
	granted := slices.ContainsFunc(t.grants, func(grant Grant) bool { return grant.covers(&req) })
	return append(offers, offer{allow: granted, until: never})
}

// findGain looks for a case that after allows and before does not, or allows
// with other meta values, and returns what decided it before.
//
// Conditions only ever ask for a value, and offers only ever end. So if two
// offers can decide at once, they do at the last moment that both are there,
// with no condition true but their own. That leaves one case for each pair,
// and its variants in which providers fail.
func (g *guard) findGain(before, after []offer) (had offer, found bool) {
	if slices.Equal(before, after) {
		return offer{}, false
	}
	for a, gets := range after {
		for b, had := range before {
			if !gets.allow || had.allow && had.meta == gets.meta {
				continue
			}
			last := min(gets.until, had.until) - 1
			for facts := range cases(gets, had) {
				if g.spent += 1 + (a+b)/4; g.exhausted() {
					return offer{}, false
				}
				if firstOffer(after, facts, last) == a && firstOffer(before, facts, last) == b {
					return had, true
				}
			}
		}
	}
	return offer{}, false
}

// failing stands for the value of a provider that fails. No condition has it.
const failing = ""

// cases yields the least sets of facts under which both offers could apply.
func cases(gets, had offer) func(yield func(map[string]string) bool) {
	facts := maps.Collect(gets.when.all())
	var fallible []string
	for key, value := range had.when.all() {
		if _, fixed := facts[key]; !fixed {
			facts[key] = value
			if !had.allow && key != chatKey && key != botKey {
				fallible = append(fallible, key)
			}
		}
	}
	facts[chatKey] = "guild"
	var vary func(keys []string, yield func(map[string]string) bool) bool
	vary = func(keys []string, yield func(map[string]string) bool) bool {
		if len(keys) == 0 {
			return yield(facts)
		}
		value := facts[keys[0]]
		if !vary(keys[1:], yield) {
			return false
		}
		facts[keys[0]] = failing
		defer func() { facts[keys[0]] = value }()
		return vary(keys[1:], yield)
	}
	return func(yield func(map[string]string) bool) { vary(fallible, yield) }
}

func firstOffer(offers []offer, facts map[string]string, at instant) int {
	return slices.IndexFunc(offers, func(o offer) bool {
		for key, wanted := range o.when.all() {
			value, known := facts[key]
			if value != wanted && (!known || value != failing || o.allow) {
				return false
			}
		}
		return at < o.until
	})
}
