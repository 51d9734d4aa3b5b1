// Package spelling finds what someone meant to type.
package spelling

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// Nearest returns the candidate that is closest to word in any letter case, or
// "" when there are none. The earlier of two equally close ones wins.
func Nearest(word string, candidates []string) string {
	best, least := "", 0
	for _, candidate := range candidates {
		if d := distance(word, candidate); best == "" || d < least {
			best, least = candidate, d
		}
	}
	return best
}

// OneSlip reports whether word is meant with at most one letter added, dropped,
// changed, or swapped with its neighbour.
func OneSlip(word, meant string) bool {
	extra := utf8.RuneCountInString(word) - utf8.RuneCountInString(meant)
	return extra >= -1 && extra <= 1 && distance(word, meant) <= 1
}

// longest bounds the work that a pasted wall of text can cause.
const longest = 200

func distance(a, b string) int {
	x, y := []rune(strings.ToLower(a)), []rune(strings.ToLower(b))
	if swapped(x, y) {
		return 1
	}
	return levenshtein.ComputeDistance(string(x[:min(len(x), longest)]), string(y))
}

func swapped(x, y []rune) bool {
	if len(x) != len(y) {
		return false
	}
	for i := range len(x) - 1 {
		if x[i] != y[i] {
			return x[i] == y[i+1] && x[i+1] == y[i] && slices.Equal(x[i+2:], y[i+2:])
		}
	}
	return false
}
