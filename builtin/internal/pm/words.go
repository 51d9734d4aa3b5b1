package pm

import (
	"unicode"
	"unicode/utf8"

	"github.com/usher-bot/usher/internal/phrase"
)

func bold(text string) string { return "**" + text + "**" }

func (c *call) ruleCount(n int) string { return c.N("%d rule", "%d rules", n, n) }

func (c *call) groupCount(n int) string { return c.N("%d group", "%d groups", n, n) }

func (c *call) commas(items []string) string { return c.T("%s", phrase.Commas(items)) }

func capital(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	return string(unicode.ToUpper(first)) + text[size:]
}

// room is how much of a reply one part may take.
type room struct{ lines, bytes int }

// fit shows as many items as there is room for, at least one, and counts the
// rest together with those that the caller has already left out.
func fit[T any](c *call, items []T, leftOut int, r room, show func(T) string) []string {
	lines := within(items, r, show)
	if leftOut += len(items) - len(lines); leftOut > 0 {
		lines = append(lines, c.T("and %d more", leftOut))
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
func some[T any](c *call, items []T, show func(T) string) string {
	const most = 8
	shown := make([]string, min(len(items), most))
	for i := range shown {
		shown[i] = show(items[i])
	}
	return join(c, shown, len(items)-len(shown), room{lines: most, bytes: 200})
}

// join is [fit] within one line.
func join(c *call, names []string, leftOut int, r room) string {
	shown := within(names, r, func(name string) string { return name })
	text := c.commas(shown)
	if leftOut += len(names) - len(shown); leftOut > 0 {
		return c.T("%s and %d more", text, leftOut)
	}
	return text
}
