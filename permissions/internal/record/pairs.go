package record

import (
	"iter"
	"maps"
	"slices"
	"strings"
)

// Pairs is a set of key=value pairs, sorted by key and joined by pairSeparator,
// so that equal sets are equal strings.
type Pairs string

const pairSeparator = "\x1f"

// JoinPairs packs values, whose keys hold no = and whose text is printable.
func JoinPairs(values map[string]string) Pairs {
	parts := make([]string, 0, len(values))
	for _, key := range slices.Sorted(maps.Keys(values)) {
		parts = append(parts, key+"="+values[key])
	}
	return Pairs(strings.Join(parts, pairSeparator))
}

// All yields each key with its value, by key.
func (p Pairs) All() iter.Seq2[string, string] {
	return func(yield func(key, value string) bool) {
		for rest := string(p); rest != ""; {
			var pair string
			pair, rest, _ = strings.Cut(rest, pairSeparator)
			if key, value, _ := strings.Cut(pair, "="); !yield(key, value) {
				return
			}
		}
	}
}

// Get returns the value of a key.
func (p Pairs) Get(wanted string) (string, bool) {
	for key, value := range p.All() {
		if key == wanted {
			return value, true
		}
	}
	return "", false
}

// Count returns the number of pairs.
func (p Pairs) Count() int {
	if p == "" {
		return 0
	}
	return strings.Count(string(p), pairSeparator) + 1
}

// ToMap unpacks the pairs. It returns nil if there are none.
func (p Pairs) ToMap() map[string]string {
	if p == "" {
		return nil
	}
	return maps.Collect(p.All())
}
