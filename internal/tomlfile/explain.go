package tomlfile

import (
	"errors"
	"regexp"
	"strings"
	"unicode"

	"github.com/BurntSushi/toml"

	"github.com/usher-bot/usher/internal/phrase"
)

var (
	stringOrComment = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|'[^']*'|#.*`)
	definedKey      = regexp.MustCompile(`^Key '(?:.*\.)?(.*)' (?:has|was) already`)
)

// explain puts a syntax error in words of our own, as the library's quote the file.
func explain(err error, text string) error {
	var syntax toml.ParseError
	if !errors.As(err, &syntax) {
		return &Error{Message: phrase.New("the file is not TOML")}
	}
	number := min(max(syntax.Position.Line, 1), 1+strings.Count(text, "\n"))
	// A fault that is noticed at a line break is reported on the line after it.
	if strings.Contains(syntax.Message, `'\n'`) {
		number = 1 + strings.Count(text[:min(max(syntax.Position.Start, 0), len(text))], "\n")
	}
	message := strayCharacter(clipped(lineAt(text, number)))
	if message.IsZero() {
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
// punctuation, or returns the empty text.
func strayCharacter(line string) phrase.Phrase {
	if strings.HasPrefix(strings.TrimSpace(line), "```") {
		return phrase.New("``` is a Markdown fence, copied along with the text; delete this line")
	}
	for _, r := range stringOrComment.ReplaceAllString(line, "") {
		switch {
		case r <= unicode.MaxASCII:
		case unicode.Is(unicode.Quotation_Mark, r):
			return phrase.New(`%c is a typographic quotation mark; type a straight " in its place, and turn off the editor's smart quotes`, r)
		case strings.ContainsRune("＝，．［］｛｝＃", r):
			return phrase.New("%c is a full-width character; type %c in its place", r, r-'＝'+'=')
		}
	}
	return phrase.Phrase{}
}

func reword(message string) phrase.Phrase {
	if match := definedKey.FindStringSubmatch(message); match != nil {
		return phrase.New("%s is given twice; keep one of them", shown(match[1]))
	}
	for _, known := range []struct {
		sign   string
		advice phrase.Phrase
	}{
		{"escape|hexadecimal digits", phrase.New(`a backslash in double quotes starts an escape; put the text in single quotes, as in 'C:\data', or double each backslash`)},
		{"control characters|NULL bytes", phrase.New("there is a control character; save the file as plain text in UTF-8")},
		{`cannot contain newlines|EOF; expected ['"]`, phrase.New("a closing quotation mark is missing")},
		{"out of range", phrase.New("the number is too large; if it is an ID, put it in quotes")},
		{"table name|table separator|table array name", phrase.New("a heading is written [name] or [[name]]")},
		{`'\.' or '='|key separator|key name|unexpected '[=.]'`, phrase.New("expected key = value; a comment starts with #")},
		{"array terminator", phrase.New("a list needs commas between its items and a ] at its end, and its text needs quotes")},
		{"inline table", phrase.New("a table in braces needs commas between its entries and a } at its end, and its text needs quotes")},
		{`EOF; expected value|found '\\n'`, phrase.New(`the value is missing; write "" for empty text`)},
	} {
		if regexp.MustCompile(known.sign).MatchString(message) {
			return known.advice
		}
	}
	return phrase.New(`expected one value after the =: text in double quotes, a number, true, false, or a list such as ["a", "b"]`)
}
