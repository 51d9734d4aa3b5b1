// Package token splits a command into tokens, as people really type it: on
// phones, on CJK keyboards, and from the clipboard.
package token

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// Token is one word or quoted text.
type Token struct {
	Text string
	// Quoted tokens are never flags or keywords.
	Quoted bool
	// QuotedValue is true for one like --display="Big Mods".
	QuotedValue bool
}

// QuoteError is a quotation that cannot be read.
type QuoteError struct {
	// Unclosed is true when it never ends, and false when text touches its end.
	Unclosed bool
	// Spot is the text from the opening mark on.
	Spot string
}

func (e *QuoteError) Error() string { return "cannot read the quotation at " + e.Spot }

// closers returns the marks that end a quotation begun with r, if it begins one.
// Single quotes never do: they are apostrophes.
func closers(r rune) string {
	switch r {
	case '"', '＂', '״':
		return string(r)
	case '“', '”', '„', '‟', '⹂':
		return "”“"
	case '«':
		return "»"
	case '»':
		return "«»"
	case '「':
		return "」"
	case '｢':
		return "｣"
	case '『':
		return "』"
	case '〝':
		return "〞〟"
	}
	return ""
}

// mixable are the marks that keyboards put in each other's place.
const mixable = "\"＂“”„‟"

// Next returns the first token of text and what follows it. There is none if
// TrimLeft(text) is empty.
func Next(text string) (tok Token, rest string, err error) {
	text = TrimLeft(text)
	if first, _ := utf8.DecodeRuneInString(text); closers(first) != "" {
		inner, rest, err := unquote(text)
		return Token{Text: inner, Quoted: true}, rest, err
	}
	end := strings.IndexFunc(text, IsSpace)
	if end < 0 {
		end = len(text)
	}
	// A value after an equals sign may be quoted, as in --display="Big Mods".
	if equals := strings.IndexByte(text[:end], '=') + 1; equals > 1 && equals < end {
		if first, _ := utf8.DecodeRuneInString(text[equals:]); closers(first) != "" {
			if inner, rest, err := unquote(text[equals:]); err == nil {
				return Token{Text: Clean(text[:equals]) + inner, QuotedValue: true}, rest, nil
			}
		}
	}
	return Token{Text: Clean(text[:end])}, text[end:], nil
}

// unquote reads the quotation that text begins with.
func unquote(text string) (inner, rest string, err error) {
	opener, size := utf8.DecodeRuneInString(text)
	inner, rest, closed := readVerbatim(text[size:], opener)
	if !closed {
		inner, rest, closed = readUntil(text[size:], closers(opener))
	}
	if strings.ContainsRune(mixable, opener) && (!closed || !endsToken(rest, opener)) {
		if mixed, after, ok := readUntil(text[size:], mixable); ok {
			inner, rest, closed = mixed, after, true
		}
	}
	if !closed || !endsToken(rest, opener) {
		return "", "", &QuoteError{Unclosed: !closed, Spot: text}
	}
	if opener == '«' {
		// French keyboards put a space inside each mark.
		inner = strings.TrimFunc(inner, IsSpace)
	}
	return inner, rest, nil
}

// endsToken reports whether a token may end before rest. CJK text puts no space
// between quotations, as in 「東京」「大阪」.
func endsToken(rest string, opener rune) bool {
	next, size := utf8.DecodeRuneInString(strings.TrimLeftFunc(rest, isInvisible))
	return size == 0 || IsSpace(next) || next == opener && !strings.ContainsRune(`"＂״”`, opener)
}

func readUntil(text, ends string) (inner, rest string, closed bool) {
	var out strings.Builder
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		piece := text[:size]
		text = text[size:]
		if strings.ContainsRune(ends, r) {
			return out.String(), text, true
		}
		if r == '\\' {
			piece, text = escape(text, ends)
		}
		out.WriteString(piece)
	}
	return "", "", false
}

// escape reads what follows a backslash. One that escapes nothing is itself.
func escape(text, ends string) (piece, rest string) {
	r, size := utf8.DecodeRuneInString(text)
	switch {
	case r == 'n':
		return "\n", text[size:]
	case r == 't':
		return "\t", text[size:]
	case r == '"' || r == '\\' || strings.ContainsRune(ends, r):
		return text[:size], text[size:]
	}
	return `\`, text
}

// WithoutStop returns a word without the full stop that phones put after the last.
func WithoutStop(word string) string {
	return strings.TrimSuffix(strings.TrimSuffix(word, "."), "。")
}

// Split returns every token of text.
func Split(text string) ([]string, error) {
	tokens := []string{}
	for TrimLeft(text) != "" {
		tok, rest, err := Next(text)
		if err != nil {
			return nil, err
		}
		tokens, text = append(tokens, tok.Text), rest
	}
	return tokens, nil
}

// Rest returns text as typed, from its first token on, as one token. A single
// quoted token loses the marks of the quote key, but not brackets such as 「」 and
// «», which in running text are punctuation.
func Rest(text string) Token {
	tok, rest, err := Next(text)
	quoted := err == nil && tok.Quoted && TrimLeft(rest) == ""
	if opener, _ := utf8.DecodeRuneInString(TrimLeft(text)); quoted && strings.ContainsRune(mixable+"״", opener) {
		return tok
	}
	return Token{Text: strings.TrimLeftFunc(text, IsSpace), Quoted: quoted}
}

// Quote returns text in a form that reads back as that one token.
func Quote(text string) string {
	plain := !strings.ContainsFunc(text, func(r rune) bool { return isBlank(r) || closers(r) != "" })
	if _, isFlag := Flag(text); plain && !isFlag && text != "" {
		return text
	}
	text = strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(text)
	oneLine := `"` + strings.NewReplacer("\n", `\n`, "\t", `\t`).Replace(text) + `"`
	if _, _, verbatim := readVerbatim(oneLine[1:], '"'); !verbatim {
		return oneLine
	}
	return `"` + text + `"`
}

// CutWord returns the first word of text. Names are never quoted, so a stray
// quotation mark is no error here.
func CutWord(text string) (word, rest string) {
	text = TrimLeft(text)
	if end := strings.IndexFunc(text, IsSpace); end >= 0 {
		return Clean(text[:end]), text[end:]
	}
	return Clean(text), ""
}

// MentionedID returns the ID in a mention that begins with one of the openings,
// or else the text, which may be a bare ID.
func MentionedID(text string, openings ...string) string {
	text = WithoutStop(Fold(text))
	for _, opening := range openings {
		if inner, ok := strings.CutPrefix(text, opening); ok && strings.HasSuffix(inner, ">") {
			return strings.TrimSuffix(inner, ">")
		}
	}
	return text
}

// CheckName returns an error unless word can be typed as the name of a command or argument.
func CheckName(word string) error {
	if word == "" || word != Clean(word) || strings.ContainsFunc(word, IsSpace) || strings.ContainsAny(word, "`\"=") {
		return fmt.Errorf("%q cannot be typed as a name; use one word without quotation marks", word)
	}
	return nil
}
