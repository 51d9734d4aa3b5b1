package tomlfile

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"github.com/BurntSushi/toml"
)

var (
	stringOrComment = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|'[^']*'|#.*`)
	definedKey      = regexp.MustCompile(`^Key '(?:.*\.)?(.*)' (?:has|was) already`)
)

// explain puts a syntax error in words of our own, as the library's quote the file.
func explain(err error, text string) error {
	var syntax toml.ParseError
	if !errors.As(err, &syntax) {
		return &Error{Message: "the file is not TOML"}
	}
	number := min(max(syntax.Position.Line, 1), 1+strings.Count(text, "\n"))
	// A fault that is noticed at a line break is reported on the line after it.
	if strings.Contains(syntax.Message, `'\n'`) {
		number = 1 + strings.Count(text[:min(max(syntax.Position.Start, 0), len(text))], "\n")
	}
	message := strayCharacter(clipped(lineAt(text, number)))
	if message == "" {
		message = reword(clipped(syntax.Message))
	}
	return &Error{Line: number, Message: message}
}

func lineAt(text string, number int) string {
	for range number - 1 {
		_, text, _ = strings.Cut(text, "\n")
	}
	line, _, _ := strings.Cut(text, "\n")
	return line
}

// clipped keeps a line of megabytes from the regular expressions, which are slow.
func clipped(text string) string { return text[:min(len(text), 8<<10)] }

// strayCharacter describes the first character of line that looks like TOML's
// punctuation, or returns "".
func strayCharacter(line string) string {
	if strings.HasPrefix(strings.TrimSpace(line), "```") {
		return "``` is a Markdown fence, copied along with the text; delete this line"
	}
	for _, r := range stringOrComment.ReplaceAllString(line, "") {
		switch {
		case r <= unicode.MaxASCII:
		case unicode.Is(unicode.Quotation_Mark, r):
			return fmt.Sprintf(`%c is a typographic quotation mark; type a straight " in its place, and turn off the editor's smart quotes`, r)
		case strings.ContainsRune("＝，．［］｛｝＃", r):
			return fmt.Sprintf("%c is a full-width character; type %c in its place", r, r-'＝'+'=')
		}
	}
	return ""
}

func reword(message string) string {
	if match := definedKey.FindStringSubmatch(message); match != nil {
		return fmt.Sprintf("%s is given twice; keep one of them", shown(match[1]))
	}
	for _, known := range []struct{ sign, advice string }{
		{"escape|hexadecimal digits", `a backslash in double quotes starts an escape; put the text in single quotes, as in 'C:\data', or double each backslash`},
		{"control characters|NULL bytes", "there is a control character; save the file as plain text in UTF-8"},
		{`cannot contain newlines|EOF; expected ['"]`, "a closing quotation mark is missing"},
		{"out of range", "the number is too large; if it is an ID, put it in quotes"},
		{"table name|table separator|table array name", "a heading is written [name] or [[name]]"},
		{`'\.' or '='|key separator|key name|unexpected '[=.]'`, "expected key = value; a comment starts with #"},
		{"array terminator", "a list needs commas between its items and a ] at its end, and its text needs quotes"},
		{"inline table", "a table in braces needs commas between its entries and a } at its end, and its text needs quotes"},
		{`EOF; expected value|found '\\n'`, `the value is missing; write "" for empty text`},
	} {
		if regexp.MustCompile(known.sign).MatchString(message) {
			return known.advice
		}
	}
	return `expected one value after the =: text in double quotes, a number, true, false, or a list such as ["a", "b"]`
}
