// Package usererror has the error whose text is meant for the sender.
package usererror

import (
	"errors"
	"fmt"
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
	text  string
	cause error
}

// New returns a refusal. It wraps what format gives to %w.
func New(kind Kind, format string, args ...any) error {
	err := fmt.Errorf(format, args...)
	return &Error{kind, err.Error(), err}
}

// Wrap returns a refusal that wraps a cause which its text does not show.
func Wrap(cause error, format string, args ...any) error {
	return &Error{Rejected, fmt.Sprintf(format, args...), cause}
}

// Error returns the text for the sender.
func (e *Error) Error() string { return e.text }

// Unwrap returns the cause, if there is one.
func (e *Error) Unwrap() error { return e.cause }

// As returns the refusal that err is or wraps.
func As(err error) (*Error, bool) { return errors.AsType[*Error](err) }

// Is reports whether err is or wraps a refusal of that kind.
func Is(err error, kind Kind) bool {
	refusal, ok := As(err)
	return ok && refusal.Kind == kind
}
