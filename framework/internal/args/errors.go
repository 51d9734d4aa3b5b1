package args

import (
	"errors"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/usher-bot/usher/framework/internal/markdown"
	"github.com/usher-bot/usher/framework/internal/token"
	"github.com/usher-bot/usher/framework/internal/usererror"
	"github.com/usher-bot/usher/internal/duration"
	"github.com/usher-bot/usher/internal/phrase"
)

func usageError(msgid string, values ...any) error {
	return usererror.New(usererror.Usage, msgid, values...)
}

// label names the argument as the sender knows it.
func (f *field) label() phrase.Func {
	return func(t phrase.Translator) string {
		switch {
		case f.Label != "":
			return "**" + phrase.Text(t, f.Label) + "**"
		case f.Style == Flag:
			return "`--" + f.Name + "`"
		}
		return "`" + f.Name + "`"
	}
}

// missing says what to give for an argument that was left out.
func (f *field) missing() error {
	help := phrase.Func(func(t phrase.Translator) string {
		text := []rune(strings.TrimRight(phrase.Text(t, f.Help), ".。"))
		if len(text) > 1 && !unicode.IsUpper(text[1]) {
			text[0] = unicode.ToLower(text[0])
		}
		return string(text)
	})
	switch {
	case help.String() == "":
		return usageError("%s is missing: give %s.", f.label(), f.expected())
	case f.isFreeText():
		return usageError("%s is missing: %s.", f.label(), help)
	}
	return usageError("%s is missing: give %s (%s).", f.label(), f.expected(), help)
}

// expected says what a value must be, to follow "must be".
func (f *field) expected() phrase.Phrase {
	if len(f.Choices) > 0 {
		quoted := make([]string, len(f.Choices))
		for i, choice := range f.Choices {
			quoted[i] = "`" + choice + "`"
		}
		return phrase.New("one of %s", phrase.Commas(quoted))
	}
	switch bounds := f.bounds(); {
	case f.kind == Text && !bounds.IsZero():
		return phrase.New("text %s characters", bounds)
	case f.kind == Integer && !bounds.IsZero():
		return phrase.New("a whole number %s", bounds)
	case f.kind == Number && !bounds.IsZero():
		return phrase.New("a number %s", bounds)
	case f.kind == Duration && !bounds.IsZero():
		return phrase.New("a duration %s, written like 90s, 1h30m or 2d", bounds)
	}
	return [...]phrase.Phrase{
		Text:       phrase.New("some text"),
		Integer:    phrase.New("a whole number"),
		Number:     phrase.New("a number"),
		Boolean:    phrase.New("yes or no"),
		Duration:   phrase.New("a duration, written like 90s, 1h30m or 2d"),
		User:       phrase.New("a member"),
		Role:       phrase.New("a role"),
		Channel:    phrase.New("a channel"),
		Attachment: phrase.New("an attached file"),
	}[f.kind]
}

func (f *field) bounds() phrase.Phrase {
	show := func(n *float64) phrase.Worder {
		if f.kind == Duration {
			return duration.Phrase(time.Duration(*n))
		}
		return phrase.New("%s", strconv.FormatFloat(*n, 'f', -1, 64))
	}
	switch {
	case f.Min != nil && f.Max != nil:
		return phrase.New("from %v to %v", show(f.Min), show(f.Max))
	case f.Min != nil:
		return phrase.New("of at least %v", show(f.Min))
	case f.Max != nil:
		return phrase.New("of at most %v", show(f.Max))
	}
	return phrase.Phrase{}
}

// ExplainQuoting words an error of package token for the sender.
func ExplainQuoting(err error) error {
	quote, ok := errors.AsType[*token.QuoteError](err)
	if !ok {
		return err
	}
	spot := []rune(strings.TrimSpace(quote.Spot))
	if len(spot) > 40 {
		spot = append(spot[:40], '…')
	}
	if quote.Unclosed {
		return usageError("This quotation is never closed: %s\nAdd the closing mark.", markdown.Code(string(spot)))
	}
	return usageError("I cannot tell where this quotation ends: %s\nPut a space after it, or write a mark inside it as `\\\"`.", markdown.Code(string(spot)))
}
