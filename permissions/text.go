package permissions

import (
	"iter"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// fold returns the one spelling of text under which its letter cases and
// full-width forms are equal.
func fold(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return strings.ToLower(text)
	}
	if !utf8.ValidString(text) {
		return text // so that it is still refused
	}
	return norm.NFKC.String(strings.ToLower(strings.ToUpper(norm.NFKC.String(text))))
}

// printable reports whether text is one line that holds nothing invisible,
// other than the joiners and tags that emoji and some scripts are written with.
func printable(text string) bool {
	return utf8.ValidString(text) && !strings.ContainsFunc(text, func(r rune) bool {
		return !unicode.IsGraphic(r) && r != '\u200c' && r != '\u200d' && (r < '\U000e0020' || r > '\U000e007f')
	})
}

// isWord reports whether text is printable, and has no space and none of banned.
func isWord(text, banned string) bool {
	return text != "" && printable(text) && !strings.ContainsAny(text, banned) &&
		!strings.ContainsFunc(text, unicode.IsSpace)
}

func clip(text string, runes int) string {
	if utf8.RuneCountInString(text) <= runes {
		return text
	}
	return string([]rune(text)[:runes-1]) + "…"
}

func checkID(what, id string) *Error {
	if len(id) > maxIDBytes || !isWord(id, "#<>*`") {
		return fail(ErrInvalid, "%s is not the ID of a %s", typed(id), what)
	}
	return nil
}

// pairs is a set of key=value pairs, sorted by key and joined by pairSeparator,
// so that equal sets are equal strings.
type pairs string

const pairSeparator = "\x1f"

func joinPairs(values map[string]string) pairs {
	parts := make([]string, 0, len(values))
	for _, key := range slices.Sorted(maps.Keys(values)) {
		parts = append(parts, key+"="+values[key])
	}
	return pairs(strings.Join(parts, pairSeparator))
}

// parsePairs checks values, and folds their keys.
func parsePairs(what string, values map[string]string) (pairs, *Error) {
	if len(values) == 0 {
		return "", nil
	}
	clean := make(map[string]string, len(values))
	for _, given := range slices.Sorted(maps.Keys(values)) {
		key, value := fold(strings.TrimSpace(given)), strings.TrimSpace(values[given])
		switch {
		case !isKey(key):
			return "", fail(ErrInvalid, "%s cannot be the key of a %s: write one word", typed(given), what)
		case value == "" || !printable(value):
			return "", fail(ErrInvalid, "the %s %s needs a value, on one line", what, typed(key))
		case clean[key] != "":
			return "", fail(ErrInvalid, "the %s %s is given twice", what, typed(key))
		}
		clean[key] = value
	}
	joined := joinPairs(clean)
	if len(joined) > maxPairsBytes {
		return "", fail(ErrLimit, "the %ss of a rule may be %d bytes long in all, not %d", what, maxPairsBytes, len(joined))
	}
	return joined, nil
}

func isKey(key string) bool { return isWord(key, "=`\"\\") }

func (p pairs) all() iter.Seq2[string, string] {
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

func (p pairs) get(wanted string) (string, bool) {
	for key, value := range p.all() {
		if key == wanted {
			return value, true
		}
	}
	return "", false
}

func (p pairs) count() int {
	if p == "" {
		return 0
	}
	return strings.Count(string(p), pairSeparator) + 1
}

func (p pairs) toMap() map[string]string {
	if p == "" {
		return nil
	}
	return maps.Collect(p.all())
}
