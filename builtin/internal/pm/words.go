package pm

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// count returns a number with its noun, such as "1 rule" or "2 rules".
func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

func capital(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	return string(unicode.ToUpper(first)) + text[size:]
}

// room is how much of a reply one part may take.
type room struct{ lines, bytes int }

// fit shows as many items as there is room for, at least one, and counts the
// rest together with those that the caller has already left out.
func fit[T any](items []T, leftOut int, r room, show func(T) string) []string {
	var lines []string
	for _, item := range items[:min(len(items), r.lines)] {
		line := show(item)
		if r.bytes -= len(line); r.bytes < 0 && len(lines) > 0 {
			break
		}
		lines = append(lines, line)
	}
	if leftOut += len(items) - len(lines); leftOut > 0 {
		lines = append(lines, "and "+strconv.Itoa(leftOut)+" more")
	}
	return lines
}

// some joins the first few items within one line, and counts the rest.
func some[T any](items []T, show func(T) string) string {
	return strings.Join(fit(items, 0, room{lines: 8, bytes: 160}, show), ", ")
}
