package token

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	nonJoiner = '\u200c'
	joiner    = '\u200d'
	keycap    = '\u20e3'
	blackFlag = '\U0001f3f4'
	firstTag  = '\U000e0020'
	lastTag   = '\U000e007f'
)

// IsSpace reports whether r shows as a gap: any Unicode space, the Hangul
// fillers, or the blank Braille cell.
func IsSpace(r rune) bool {
	return unicode.IsSpace(r) || r == '\u3164' || r == '\uffa0' || r == '\u2800'
}

func isInvisible(r rune) bool {
	if r < utf8.RuneSelf {
		return unicode.IsControl(r) && !IsSpace(r)
	}
	return unicode.In(r, unicode.Cf, unicode.Cc, unicode.Other_Default_Ignorable_Code_Point, unicode.Variation_Selector) &&
		!unicode.Is(unicode.Prepended_Concatenation_Mark, r) && !IsSpace(r)
}

func isBlank(r rune) bool { return IsSpace(r) || isInvisible(r) }

// TrimLeft removes the spaces and invisible marks that text begins with.
func TrimLeft(text string) string { return strings.TrimLeftFunc(text, isBlank) }

// Clean returns text as it looks: without invisible marks, but for those that
// shape an emoji or the letters of a script.
func Clean(text string) string {
	if !strings.ContainsFunc(text, isInvisible) {
		return text
	}
	var out strings.Builder
	var last rune
	for i, r := range text {
		if isInvisible(r) {
			next, size := utf8.DecodeRuneInString(text[i+utf8.RuneLen(r):])
			if size == 0 {
				next = 0
			}
			if !shapes(last, r, next) {
				continue
			}
		}
		out.WriteRune(r)
		last = r
	}
	return out.String()
}

// shapes reports whether an invisible mark changes how its neighbours look.
func shapes(before, mark, after rune) bool {
	isSelector := func(r rune) bool { return unicode.Is(unicode.Variation_Selector, r) }
	isShapeable := func(r rune) bool { return r >= utf8.RuneSelf && !isBlank(r) }
	switch {
	case mark == joiner || mark == nonJoiner:
		// Indic scripts also end a word with a joiner after a virama.
		return (isShapeable(before) || isSelector(before)) && isShapeable(after) ||
			unicode.Is(unicode.Mn, before) && !isSelector(before)
	case isSelector(mark):
		return isShapeable(before) || after == keycap
	case firstTag <= mark && mark <= lastTag:
		return before == blackFlag || firstTag <= before && before < lastTag
	}
	return false
}
