// Package gain compares what someone is offered before and after a change, and
// finds any time and conditions under which they would be better off.
package gain

import (
	"maps"
	"slices"

	"github.com/usher-bot/usher/permissions/internal/record"
)

// Offer is an answer that a check gives until some time, if its conditions hold
// and no earlier offer applies.
type Offer struct {
	Allow      bool
	Until      record.Instant
	When, Meta record.Pairs
}

// Find looks for a case that after allows and before does not, or allows
// with other meta values, and returns what decided it before.
//
// Conditions only ever ask for a value, and offers only ever end. So if two
// offers can decide at once, they do at the last moment that both are there,
// with no condition true but their own. That leaves one case for each pair,
// and its variants in which providers fail.
//
// It tells spend of its work, and gives up with nothing found once that returns false.
func Find(before, after []Offer, spend func(steps int) bool) (had Offer, found bool) {
	if slices.Equal(before, after) {
		return Offer{}, false
	}
	for a, gets := range after {
		for b, had := range before {
			if !gets.Allow || had.Allow && had.Meta == gets.Meta {
				continue
			}
			last := min(gets.Until, had.Until) - 1
			for facts := range cases(gets, had) {
				if !spend(1 + (a+b)/4) {
					return Offer{}, false
				}
				if firstOffer(after, facts, last) == a && firstOffer(before, facts, last) == b {
					return had, true
				}
			}
		}
	}
	return Offer{}, false
}

// failing stands for the value of a provider that fails. No condition has it.
const failing = ""

// cases yields the least sets of facts under which both offers could apply.
func cases(gets, had Offer) func(yield func(map[string]string) bool) {
	facts := maps.Collect(gets.When.All())
	var fallible []string
	for key, value := range had.When.All() {
		if _, fixed := facts[key]; !fixed {
			facts[key] = value
			if !had.Allow && key != record.ChatKey && key != record.BotKey {
				fallible = append(fallible, key)
			}
		}
	}
	facts[record.ChatKey] = "guild"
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

func firstOffer(offers []Offer, facts map[string]string, at record.Instant) int {
	return slices.IndexFunc(offers, func(o Offer) bool {
		for key, wanted := range o.When.All() {
			value, known := facts[key]
			if value != wanted && (!known || value != failing || o.Allow) {
				return false
			}
		}
		return at < o.Until
	})
}
