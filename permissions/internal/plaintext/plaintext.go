// Package plaintext folds, checks and shortens the text that people type.
package plaintext

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Fold returns the one spelling of text under which its letter cases and
// full-width forms are equal.
func Fold(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return strings.ToLower(text)
	}
	if !utf8.ValidString(text) {
		return text // so that it is still refused
	}
	return norm.NFKC.String(strings.ToLower(strings.ToUpper(norm.NFKC.String(text))))
}

// Printable reports whether text is one line that holds nothing invisible,
// other than the joiners and tags that emoji and some scripts are written with.
func Printable(text string) bool {
	return utf8.ValidString(text) && !strings.ContainsFunc(text, func(r rune) bool {
		return !unicode.IsGraphic(r) && r != '\u200c' && r != '\u200d' && (r < '\U000e0020' || r > '\U000e007f')
	})
}

// Visible returns text without what is not [Printable], and without space around it.
func Visible(text string) string {
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if !Printable(string(r)) {
			return -1
		}
		return r
	}, text))
}

// IsWord reports whether text is printable, and has no space and none of banned.
func IsWord(text, banned string) bool {
	return text != "" && Printable(text) && !strings.ContainsAny(text, banned) &&
		!strings.ContainsFunc(text, unicode.IsSpace)
}

// Clip cuts text to that many characters, the last of them an ellipsis.
func Clip(text string, runes int) string {
	if utf8.RuneCountInString(text) <= runes {
		return text
	}
	return string([]rune(text)[:runes-1]) + "…"
}
