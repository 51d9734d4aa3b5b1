// Package phrase holds text for people that is worded late, once it is known in
// which language they read. The English format is the key of the catalogs.
//
// The extractor of messages finds the constant texts that are given to a
// function's parameter named msgid, here and in any other package.
package phrase

import (
	"errors"
	"fmt"
	"strings"
)

// Translator returns the translation of an English format, or else the format. For
// a text with a plural, n chooses the form; otherwise plural is empty. A nil
// Translator stands for English.
type Translator = func(singular, plural string, n int) string

// Worder is a value that can word itself. Among a phrase's values, it is worded
// in the phrase's language.
type Worder interface{ Translate(Translator) string }

// Phrase is an English format with its values. The zero Phrase is the empty text.
type Phrase struct {
	singular, plural string
	n                int
	values           []any
}

// New returns a phrase. The values are never looked up, nor used as a format.
func New(msgid string, values ...any) Phrase {
	if false {
		_ = fmt.Sprintf(msgid, values...) // makes go vet check the callers' formats
	}
	return Phrase{singular: msgid, values: values}
}

// Plural returns a phrase whose form depends on n. To show n, give it as a value too.
func Plural(msgid, msgidPlural string, n int, values ...any) Phrase {
	return Phrase{msgid, msgidPlural, n, values}
}

// Mark returns its text as it is, for the extractor to find a text that is
// looked up later.
func Mark(msgid string) string { return msgid }

// Text returns the translation of a text that is no format, such as a description.
func Text(t Translator, text string) string {
	if t == nil || text == "" {
		return text
	}
	return t(text, "", 0)
}

// Func makes a [Worder] of a function.
type Func func(Translator) string

// String returns the text in English.
func (f Func) String() string { return f(nil) }

// Translate returns the text in the translator's language.
func (f Func) Translate(t Translator) string { return f(t) }

// IsZero reports whether p is the empty text.
func (p Phrase) IsZero() bool { return p.singular == "" }

// String returns the phrase in English.
func (p Phrase) String() string { return p.Translate(nil) }

// Translate returns the phrase in the translator's language.
func (p Phrase) Translate(t Translator) string {
	if t == nil {
		return sprintf(English(p.singular, p.plural, p.n), p.plural != "", p.values)
	}
	if len(p.values) == 0 {
		// A translation may have a per cent sign where the English has no format at all.
		if text := t(p.singular, p.plural, p.n); text != English(p.singular, p.plural, p.n) {
			return strings.ReplaceAll(text, "%%", "%")
		}
		return p.Translate(nil)
	}
	values := make([]any, len(p.values))
	for i, value := range p.values {
		if worder, ok := value.(Worder); ok {
			value = worded(worder.Translate(t))
		}
		values[i] = value
	}
	return sprintf(t(p.singular, p.plural, p.n), p.plural != "", values)
}

// English returns the form that English has for n.
func English(singular, plural string, n int) string {
	if plural != "" && n != 1 {
		return plural
	}
	return singular
}

func sprintf(format string, plural bool, values []any) string {
	switch {
	case plural && !strings.Contains(format, "%"):
		return format // as in "one rule", which leaves the number out
	case strings.Contains(format, "%w") || strings.Contains(format, "]w"):
		return fmt.Errorf(format, values...).Error() // only Errorf knows %w
	}
	return fmt.Sprintf(format, values...)
}

// worded is a finished text that also fits %w.
type worded string

func (w worded) Error() string { return string(w) }

// Error is an error whose text is a phrase.
type Error struct {
	Phrase
	english error
}

// Errorf is fmt.Errorf for an error that can be worded in another language.
func Errorf(msgid string, values ...any) *Error {
	return &Error{Phrase{singular: msgid, values: values}, fmt.Errorf(msgid, values...)}
}

// Error returns the text in English.
func (e *Error) Error() string { return e.english.Error() }

// Unwrap leads to the errors that were given to %w.
func (e *Error) Unwrap() error { return e.english }

// Of returns an error's text as a value for a phrase: translatable if the error
// is, and otherwise as it stands.
func Of(err error) Phrase {
	if own, ok := errors.AsType[*Error](err); ok && own.Error() == err.Error() {
		return own.Phrase
	}
	return New("%s", err)
}
