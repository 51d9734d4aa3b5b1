package framework

import (
	"errors"
	"fmt"
)

// ErrPass is what a command returns to pass the call on to the next plugin that
// answers to the same name.
var ErrPass = errors.New("passed on to the next plugin")

// UserErrorf returns an error whose text is shown to the sender, even when it is
// wrapped. Any other error gets them an apology, and goes to the log.
func UserErrorf(format string, args ...any) error {
	err := fmt.Errorf(format, args...)
	return &userError{outcome: OutcomeRejected, text: err.Error(), cause: err}
}

type userError struct {
	outcome Outcome
	text    string
	cause   error
}

func (e *userError) Error() string { return e.text }
func (e *userError) Unwrap() error { return e.cause }

func refuse(outcome Outcome, format string, args ...any) error {
	return &userError{outcome: outcome, text: fmt.Sprintf(format, args...)}
}

func notFound(format string, args ...any) error {
	return &userError{outcome: OutcomeRejected, text: fmt.Sprintf(format, args...), cause: ErrNotFound}
}
