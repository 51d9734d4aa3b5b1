package permissions

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/usher-bot/usher/internal/phrase"
	"github.com/usher-bot/usher/permissions/internal/exportfile"
	"github.com/usher-bot/usher/permissions/internal/plaintext"
	"github.com/usher-bot/usher/permissions/internal/record"
)

// The kinds of [Error], for use with [errors.Is].
var (
	// ErrInvalid means that a node, rule, group or file is malformed.
	ErrInvalid = errors.New("invalid")
	// ErrNotFound means that a rule, group, member or journal entry is not there.
	ErrNotFound = errors.New("not found")
	// ErrConflict means that the change clashes with what is there now.
	ErrConflict = errors.New("conflict")
	// ErrStale is the ErrConflict of a change whose ApplyOptions.IfRevision has passed.
	ErrStale = fmt.Errorf("%w: the revision has passed", ErrConflict)
	// ErrLimit means that the change would pass a limit.
	ErrLimit = errors.New("over a limit")
	// ErrRefused means that the actor may not make the change.
	ErrRefused = errors.New("refused")
)

// Error is a mistake or a refusal, worded for whoever asked for the change.
// Any other error from this package is a fault of the program or the store.
type Error struct {
	// Line is the line of an imported file that is at fault, or 0.
	Line int
	// Entry is the later change that stands in the way of an undo, or 0.
	Entry int
	// Step is the change of a [Batch] that is at fault, counted from 1, or 0. The guard
	// judges the whole, so its refusals have none.
	Step int

	kind   error
	field  string // the key of an export that the fault lies in, if known
	format string
	args   []any
}

// Names shows the parts of an [Error] that a chat has its own way to write.
// Each function is optional.
type Names struct {
	Subject func(Subject) string
	Place   func(id string) string
	// Quote receives nodes, group names and other text that someone typed.
	Quote func(text string) string
	// Translate returns the translation of an English format, or else the format.
	// For a text with a plural, n chooses the form; otherwise plural is empty.
	Translate func(singular, plural string, n int) string
}

// The arguments of an Error that Names has a say in, beside Subject.
type (
	typed   string
	placeID string
)

func fail(kind error, msgid string, args ...any) *Error {
	return &Error{kind: kind, format: msgid, args: args}
}

// about notes the field at fault, for the line of an import. E may be nil.
func (e *Error) about(field string) *Error {
	if e != nil {
		e.field = field
	}
	return e
}

// Error returns the message, with IDs in place of names.
func (e *Error) Error() string { return e.Text(Names{}) }

// Translate returns the message in the language of translate, which is as
// Names.Translate. By it, an Error that is a value of a reply is translated too.
func (e *Error) Translate(translate func(singular, plural string, n int) string) string {
	return e.Text(Names{Translate: translate})
}

// Unwrap returns the kind of the error, such as [ErrRefused].
func (e *Error) Unwrap() error { return e.kind }

// Text returns the message, written with names.
func (e *Error) Text(names Names) string {
	args := make([]any, len(e.args))
	for i, arg := range e.args {
		args[i] = names.show(arg)
	}
	text := phrase.New(e.format, args...)
	if e.Line > 0 {
		text = phrase.New("line %d: %s", e.Line, text)
	}
	return text.Translate(names.Translate)
}

func (n Names) show(arg any) any {
	switch arg := arg.(type) {
	case record.Subject:
		return n.show(publicSubject(arg))
	case exportfile.Quoted:
		return n.show(typed(arg))
	case Subject:
		if n.Subject != nil {
			return n.Subject(arg)
		}
	case typed:
		text := plaintext.Clip(string(arg), maxNodeBytes)
		if n.Quote != nil {
			return n.Quote(text)
		}
		return strconv.Quote(text)
	case placeID:
		if n.Place != nil {
			return n.Place(string(arg))
		}
	}
	return arg
}
