package gain

import (
	"maps"
	"slices"

	"github.com/usher-bot/usher/permissions/internal/record"
)

// Gift is something that is handed out, beside what its giver holds of it.
type Gift struct {
	Until      record.Instant
	When, Meta record.Pairs
	// AnyMeta is set if meta values play no part.
	AnyMeta bool
	Held    []Offer
	Open    Openness
}

// Openness says which terms of a gift its giver can choose.
type Openness int

// The degrees of openness.
const (
	Closed Openness = iota
	OpenEnd
	OpenTerms
)

// Bounded reports whether each gift applies only when its giver is allowed too,
// with the same meta values. Once spend returns false the answer means nothing.
func Bounded(gifts []Gift, spend func(steps int) bool) bool {
	return !slices.ContainsFunc(gifts, func(g Gift) bool {
		given, held := Offer{Allow: true, Until: g.Until, When: g.When, Meta: g.Meta}, g.Held
		if g.AnyMeta {
			held = slices.Clone(held)
			for i := range held {
				held[i].Meta = g.Meta
			}
		}
		_, exceeds := Find(held, []Offer{given, {Until: record.Never}}, spend)
		return exceeds
	})
}

// Terms are what a giver must choose otherwise, for their gifts to be bounded.
type Terms struct {
	// Until is the latest end, or Never if the end may stay.
	Until record.Instant
	// When holds the conditions to add.
	When record.Pairs
	// Meta takes the place of the meta values, if SetsMeta.
	Meta     record.Pairs
	SetsMeta bool
}

// DropsMeta reports whether the gifts must have no meta values.
func (t Terms) DropsMeta() bool { return t.SetsMeta && t.Meta == "" }

// Narrow looks for terms under which all gifts are bounded, among the ends,
// conditions and meta values of what the giver holds. It prefers to alter little.
func Narrow(gifts []Gift, spend func(steps int) bool) (terms Terms, found bool) {
	ends, whens, metas := []record.Instant{record.Never}, []record.Pairs{""}, []Terms{{}}
	together := map[string]string{}
	for _, g := range gifts {
		for _, o := range g.Held {
			if !o.Allow {
				continue
			}
			ends, whens = append(ends, o.Until), append(whens, o.When)
			maps.Insert(together, o.When.All())
			if other := (Terms{Meta: o.Meta, SetsMeta: true}); !g.AnyMeta && !slices.Contains(metas, other) {
				metas = append(metas, other)
			}
		}
	}
	slices.Sort(ends)
	slices.Reverse(ends)
	slices.Sort(whens)
	ends, whens = slices.Compact(ends), append(slices.Compact(whens), record.JoinPairs(together))
	for _, terms := range metas {
		for _, terms.When = range whens {
			for _, terms.Until = range ends {
				narrowed, fits := terms.applyTo(gifts)
				bounded := fits && Bounded(narrowed, spend)
				if !spend(len(gifts)) {
					return Terms{}, false
				}
				if bounded {
					return terms, true
				}
			}
		}
	}
	return Terms{}, false
}

// applyTo reports false if a gift has another value for one of the conditions.
func (t Terms) applyTo(gifts []Gift) (narrowed []Gift, fits bool) {
	if chat, _ := t.When.Get(record.ChatKey); chat == "dm" {
		return nil, false // that would pass only by never applying
	}
	narrowed = slices.Clone(gifts)
	for i := range narrowed {
		g := &narrowed[i]
		if g.Open >= OpenEnd {
			g.Until = min(g.Until, t.Until)
		}
		if g.Open < OpenTerms {
			continue
		}
		if t.SetsMeta {
			g.Meta = t.Meta
		}
		when := maps.Collect(t.When.All())
		for key, value := range g.When.All() {
			if other, set := when[key]; set && other != value {
				return nil, false
			}
			when[key] = value
		}
		g.When = record.JoinPairs(when)
	}
	return narrowed, true
}
