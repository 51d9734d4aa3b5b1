package exportfile

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/usher-bot/usher/internal/phrase"
	"github.com/usher-bot/usher/internal/tomlfile"
)

// Error is a fault in a file.
type Error struct {
	// Line is 0 for a fault of the whole file.
	Line int
	// Format and Values are the message, as for phrase.New.
	Format string
	Values []any
	// OverLimit is set if the file is too much to read, rather than malformed.
	OverLimit bool
}

// Quoted is a value that is text from the file, which each chat has its own way to quote.
type Quoted string

// String returns the text in double quotes.
func (q Quoted) String() string { return strconv.Quote(string(q)) }

// Error returns the message, without the line.
func (e *Error) Error() string { return fmt.Sprintf(e.Format, e.Values...) }

func faultAt(table tomlfile.Value, key, msgid string, values ...any) error {
	return &Error{Line: table.Key(key).Line(), Format: msgid, Values: values}
}

func fileError(err error) *Error {
	if own, ok := errors.AsType[*Error](err); ok {
		return own
	}
	fault, ok := errors.AsType[*tomlfile.Error](err)
	if !ok {
		fault = &tomlfile.Error{Message: phrase.Of(err)}
	}
	return &Error{Line: fault.Line, Format: "%s", Values: []any{fault.Message}, OverLimit: fault.OverLimit}
}
