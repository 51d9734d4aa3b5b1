package markdown

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Formats reports whether the prefix that text begins with is Markdown there: it
// begins a quote, a list or a heading, or it wraps the whole text.
func Formats(prefix, text string) bool {
	switch prefix {
	case ">", ">>>", "-", "*", "#", "##", "###", "-#":
		if strings.HasPrefix(text, prefix+" ") {
			return true
		}
	}
	if !slices.Contains([]string{"*", "**", "_", "__", "~~", "||", "`"}, prefix) {
		return false
	}
	inner, opened := strings.CutPrefix(text, prefix)
	inner, closed := strings.CutSuffix(inner, prefix)
	if !opened || !closed || strings.Contains(inner, prefix) {
		return false
	}
	// A command may end in a wildcard, such as basics.* or m*.
	last := inner[strings.LastIndexByte(inner, ' ')+1:]
	wildcard := strings.ContainsAny(last, `.:\`) || utf8.RuneCountInString(last) < 2
	return strings.TrimRightFunc(inner, unicode.IsSpace) == inner && (prefix != "*" || !wildcard)
}
