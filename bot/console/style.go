package console

import (
	"regexp"
	"strings"
)

// style is a look of text: the parameters of the terminal's SGR sequences that
// begin and end it.
type style string

const (
	bold style = "1 22"
	dim  style = "2 22"
	cyan style = "36 39"
)

func (s style) apply(text string) string {
	begin, end, _ := strings.Cut(string(s), " ")
	return "\x1b[" + begin + "m" + text + "\x1b[" + end + "m"
}

// markdown matches what the built-in commands and framework.Escape write: code
// blocks, code, bold text and escapes.
var markdown = regexp.MustCompile("(?s:```.*?```)|`[^`\n]+`" + `|\*\*(?:\\.|[^\\\n])+?\*\*|\\[\\*_~|<\[#>` + "`-]")

// styleMarkdown shows code and bold text as such. Code blocks keep their fences
// and \\ its two backslashes, so that what a person typed still reads the same.
func styleMarkdown(text string) string {
	return markdown.ReplaceAllStringFunc(text, func(match string) string {
		switch {
		case match == `\\`, strings.HasPrefix(match, "```"):
			return match
		case match[0] == '\\':
			return match[1:]
		case match[0] == '`':
			return cyan.apply(match[1 : len(match)-1])
		}
		return bold.apply(styleMarkdown(match[2 : len(match)-2]))
	})
}
