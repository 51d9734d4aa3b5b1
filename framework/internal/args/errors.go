package args

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/usher-bot/usher/framework/internal/markdown"
	"github.com/usher-bot/usher/framework/internal/token"
	"github.com/usher-bot/usher/framework/internal/usererror"
	"github.com/usher-bot/usher/internal/duration"
)

func usageError(format string, values ...any) error {
	return usererror.New(usererror.Usage, format, values...)
}

func (f *field) label() string {
	if f.Style == Flag {
		return "`--" + f.Name + "`"
	}
	return "`" + f.Name + "`"
}

// wanted says what to give for an argument that is missing.
func (f *field) wanted() string {
	help := []rune(strings.TrimSuffix(f.Help, "."))
	if len(help) > 1 && !unicode.IsUpper(help[1]) {
		help[0] = unicode.ToLower(help[0])
	}
	switch {
	case len(help) == 0:
		return "give " + f.expected()
	case f.isFreeText():
		return string(help)
	}
	return "give " + f.expected() + " (" + string(help) + ")"
}

// expected says what a value must be, to follow "must be".
func (f *field) expected() string {
	if len(f.Choices) > 0 {
		return "one of `" + strings.Join(f.Choices, "`, `") + "`"
	}
	show := func(n float64) string { return strconv.FormatFloat(n, 'f', -1, 64) }
	switch f.kind {
	case Text:
		if bounds := f.bounds(show); bounds != "" {
			return "text" + bounds + " characters"
		}
	case Integer:
		return "a whole number" + f.bounds(show)
	case Number:
		return "a number" + f.bounds(show)
	case Duration:
		return "a duration" + f.bounds(func(n float64) string { return duration.Format(time.Duration(n)) }) + ", written like 90s, 1h30m or 2d"
	case Boolean:
		return "yes or no"
	case User:
		return "a member"
	case Role:
		return "a role"
	case Channel:
		return "a channel"
	case Attachment:
		return "an attached file"
	}
	return "some text"
}

func (f *field) bounds(show func(float64) string) string {
	switch {
	case f.Min != nil && f.Max != nil:
		return fmt.Sprintf(" from %s to %s", show(*f.Min), show(*f.Max))
	case f.Min != nil:
		return " of at least " + show(*f.Min)
	case f.Max != nil:
		return " of at most " + show(*f.Max)
	}
	return ""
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
