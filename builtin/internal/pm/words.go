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
	lines := within(items, r, show)
	if leftOut += len(items) - len(lines); leftOut > 0 {
		lines = append(lines, more(leftOut))
	}
	return lines
}

func within[T any](items []T, r room, show func(T) string) []string {
	var lines []string
	for _, item := range items[:min(len(items), r.lines)] {
		line := show(item)
		if r.bytes -= len(line); r.bytes < 0 && len(lines) > 0 {
			break
		}
		lines = append(lines, line)
	}
	return lines
}

// some joins the first few items within one line, and counts the rest.
func some[T any](items []T, show func(T) string) string {
	const most = 8
	shown := make([]string, min(len(items), most))
	for i := range shown {
		shown[i] = show(items[i])
	}
	return join(shown, len(items)-len(shown), room{lines: most, bytes: 200})
}

// join is [fit] within one line.
func join(names []string, leftOut int, r room) string {
	shown := within(names, r, func(name string) string { return name })
	text := strings.Join(shown, ", ")
	if leftOut += len(names) - len(shown); leftOut > 0 {
		text += " " + more(leftOut)
	}
	return text
}

func more(n int) string { return "and " + strconv.Itoa(n) + " more" }
