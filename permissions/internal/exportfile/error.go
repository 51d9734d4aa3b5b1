package exportfile

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/usher-bot/usher/internal/tomlfile"
)

// Error is a fault in a file.
type Error struct {
	// Line is 0 for a fault of the whole file.
	Line int
	// Format is the message, as for fmt.Sprintf, with a %s for each of Quoted.
	Format string
	// Quoted holds text from the file, which each chat has its own way to quote.
	Quoted []string
	// OverLimit is set if the file is too much to read, rather than malformed.
	OverLimit bool
}

// Error returns the message, without the line.
func (e *Error) Error() string {
	args := make([]any, len(e.Quoted))
	for i, text := range e.Quoted {
		args[i] = strconv.Quote(text)
	}
	return fmt.Sprintf(e.Format, args...)
}

func faultAt(table tomlfile.Value, key, format string, quoted ...string) error {
	return &Error{Line: table.Key(key).Line(), Format: format, Quoted: quoted}
}

func fileError(err error) *Error {
	if own, ok := errors.AsType[*Error](err); ok {
		return own
	}
	fault, ok := errors.AsType[*tomlfile.Error](err)
	if !ok {
		fault = &tomlfile.Error{Message: err.Error()}
	}
	return &Error{Line: fault.Line, Format: strings.ReplaceAll(fault.Message, "%", "%%"), OverLimit: fault.OverLimit}
}
