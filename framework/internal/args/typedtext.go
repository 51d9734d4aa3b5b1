package args

import (
	"slices"
	"strings"

	"github.com/usher-bot/usher/framework/internal/markdown"
	"github.com/usher-bot/usher/framework/internal/token"
	"github.com/usher-bot/usher/internal/duration"
	"github.com/usher-bot/usher/internal/spelling"
)

// textReader hands the tokens of a typed command to its arguments.
type textReader struct {
	*Signature
	given    Input
	unread   string
	unfilled []*field // the positional arguments still open
}

func (r *textReader) step() error {
	before := r.unread
	tok, rest, err := token.Next(before)
	r.unread = rest
	atRest := len(r.unfilled) > 0 && r.unfilled[0].Style == Rest
	if err == nil && !tok.Quoted {
		if named, err := r.readNamed(tok, atRest); named || err != nil {
			return err
		}
	}
	switch {
	case atRest:
		r.unread = ""
		return r.give(r.unfilled[0], token.Rest(r.cutDryRun(before)))
	case err != nil:
		return ExplainQuoting(err)
	case len(r.unfilled) == 0:
		return r.surplus(tok.Text)
	}
	f := r.unfilled[0]
	if !f.List {
		r.unfilled = r.unfilled[1:]
	}
	return r.give(f, tok)
}

// surplus refuses a word too many, and guesses what was meant by it.
func (r *textReader) surplus(word string) error {
	if meant := r.flagLike(token.FlagText{Name: token.Fold(word)}); meant != "" {
		return usageError("I did not expect %s. Did you mean `--%s`?", markdown.Word(word), meant)
	}
	if slices.ContainsFunc(r.positionals(), func(f *field) bool { return f.kind == Text || f.kind == Role }) {
		return usageError(`I did not expect %s. Put "quotes" around text that has spaces.`, markdown.Word(word))
	}
	return usageError("I did not expect %s.", markdown.Word(word))
}

// flagLike returns the flag that typed is, is the first word of, or is one slip
// from. Without a long dash, too many words are one slip from a short name.
func (r *textReader) flagLike(typed token.FlagText) string {
	for _, name := range r.flagNames() {
		if strings.HasPrefix(name+"-", typed.Name+"-") || (typed.Long || len(name) > 3) && spelling.OneSlip(typed.Name, name) {
			return name
		}
	}
	return ""
}

// readNamed takes tok and its value if it is a flag or keyword.
func (r *textReader) readNamed(tok token.Token, atRest bool) (named bool, err error) {
	word, flags := tok.Text, r.flagNames()
	if typed, ok := token.Flag(word); ok && len(flags) > 0 {
		if f := r.field(typed.Name); f != nil && f.Style == Flag {
			return true, r.readFlag(f, typed, tok.QuotedValue)
		}
		// A misspelt --dry-run must never pass for text and let the change through.
		if meant := r.flagLike(typed); meant != "" {
			return true, usageError("There is no flag %s. The nearest is `--%s`.", markdown.Code(word), meant)
		}
		if typed.Long && !atRest {
			return true, usageError("There is no flag %s.", markdown.Code(word))
		}
		return false, nil
	}
	f := r.field(word)
	if f == nil || f.Style != Keyword {
		return false, nil
	}
	// The word is a plain value where one is still required, or where it is last.
	if len(r.unfilled) > 0 {
		next := r.unfilled[0]
		if next.Required && !atRest && len(r.given.text[next]) == 0 || token.TrimLeft(r.unread) == "" {
			return false, nil
		}
	}
	return true, r.readValue(f)
}

func (r *textReader) flagNames() []string {
	var names []string
	for _, f := range r.fields {
		if f.Style == Flag {
			names = append(names, f.Name)
		}
	}
	return names
}

func (r *textReader) readFlag(f *field, typed token.FlagText, quoted bool) error {
	switch {
	case typed.HasValue:
		return r.give(f, token.Token{Text: typed.Value, Quoted: quoted})
	case f.kind == Boolean:
		return r.give(f, token.Token{Text: "yes"})
	}
	return r.readValue(f)
}

// readValue takes the next token for f, unless it is a flag: in
// --display --dry-run the value was forgotten, and the dry run is meant.
func (r *textReader) readValue(f *field) error {
	tok, rest, err := token.Next(r.unread)
	if err != nil {
		return ExplainQuoting(err)
	}
	next, isFlag := token.Flag(tok.Text)
	isFlag = isFlag && (next.Long || r.flagLike(next) != "")
	if !tok.Quoted && (tok.Text == "" || isFlag) {
		return usageError("%s needs a value: %s.", f.label(), f.expected())
	}
	r.unread = rest
	return r.give(f, tok)
}

func (r *textReader) give(f *field, value token.Token) error {
	if len(r.given.text[f]) > 0 && !f.List {
		return usageError("%s is given twice. Give it once.", f.label())
	}
	if !value.Quoted && !value.QuotedValue && r.hidesDryRun(value.Text) {
		r.given.hidingDryRun = f
	}
	if f.kind == Duration {
		value.Text = r.withUnit(value.Text)
	}
	r.given.text[f] = append(r.given.text[f], value.Text)
	return nil
}

// withUnit joins a bare number and the next word, where they are like "10 minutes".
func (r *textReader) withUnit(number string) string {
	unit, rest := token.CutWord(r.unread)
	_, bare := parseNumber(number)
	if _, ok := duration.Parse(token.WithoutStop(plainDigits(number + " " + unit))); !ok || !bare {
		return number
	}
	r.unread = rest
	return number + " " + unit
}
