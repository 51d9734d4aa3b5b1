// Package usererror has the error whose text is meant for the sender.
package usererror

import (
	"errors"

	"github.com/usher-bot/usher/internal/phrase"
)

// Kind is why a call was refused.
type Kind string

// The values of Kind. They are also the outcomes that metrics show.
const (
	Denied   Kind = "denied"
	Usage    Kind = "usage"
	Cooldown Kind = "cooldown"
	Rejected Kind = "rejected"
)

// Error is a refusal that the sender gets to read.
type Error struct {
	Kind  Kind
	text  *phrase.Error
	cause error
}

// New returns a refusal. It wraps what msgid gives to %w.
func New(kind Kind, msgid string, args ...any) error {
	text := phrase.Errorf(msgid, args...)
	return &Error{kind, text, text.Unwrap()}
}

// Wrap returns a refusal that wraps a cause which its text does not show.
func Wrap(cause error, msgid string, args ...any) error {
	return &Error{Rejected, phrase.Errorf(msgid, args...), cause}
}

// Error returns the text for the sender, in English.
func (e *Error) Error() string { return e.text.Error() }

// Translate returns the text in the translator's language.
func (e *Error) Translate(t phrase.Translator) string { return e.text.Translate(t) }

// Unwrap returns the cause, if there is one.
func (e *Error) Unwrap() error { return e.cause }

// As returns the refusal that err is or wraps.
func As(err error) (*Error, bool) { return errors.AsType[*Error](err) }

// Is reports whether err is or wraps a refusal of that kind.
func Is(err error, kind Kind) bool {
	refusal, ok := As(err)
	return ok && refusal.Kind == kind
}

// Saying returns a refusal of the same kind with a finished text, which wraps cause.
func (e *Error) Saying(text string, cause error) error {
	return &Error{e.Kind, phrase.Errorf("%s", text), cause}
}
