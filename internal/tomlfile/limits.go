package tomlfile

import (
	"strings"

	"github.com/usher-bot/usher/internal/phrase"
)

// The TOML library spends hundreds of bytes on each value, and more on each table,
// and copies the full dotted name of every key. So a file is measured against
// these and its Limits before the library sees it.
const (
	maxDepth      = 16
	maxKeyLength  = 256
	maxBareLength = 256 // a number, a date, or text that lacks its quotes
	maxLines      = 1_000_000
	maxNameBytes  = 16 << 20 // the full dotted names of all keys together
)

// Limits bound the shape of a file. Its size is for the caller to bound.
type Limits struct {
	// Values counts every key and every item of a list.
	Values int
	// Tables counts the tables and the lists.
	Tables int
	// Keys is the most that one table may hold, and Items the most for one list.
	Keys, Items int
	// TextKiB is the size of the longest string.
	TextKiB int
}

// settingsLimits is far more than anyone writes by hand.
func settingsLimits() Limits {
	return Limits{Values: 100_000, Tables: 50_000, Keys: 100_000, Items: 100_000, TextKiB: 1024}
}

func overLimit(line int, msgid string, args ...any) *Error {
	return &Error{Line: line, Message: phrase.New(msgid, args...), OverLimit: true}
}

func checkLines(text string) error {
	if strings.Count(text, "\n") > maxLines {
		return overLimit(0, "the file is over the limit of %d lines", maxLines)
	}
	return nil
}

// open counts at as a table or a list, once.
func (l *locator) open(at *place) {
	if at.opened {
		return
	}
	at.opened = true
	if l.tables++; l.tables > l.limits.Tables && l.err == nil {
		l.err = overLimit(l.line, "the file is over the limit of %d tables and lists", l.limits.Tables)
	}
}

// count notes one more key or item in parent, whose own name has that length.
func (l *locator) count(parent *place, nameBytes int, isItem bool) {
	l.open(parent)
	parent.size++
	l.values++
	l.nameBytes += parent.nameBytes + nameBytes
	switch {
	case l.err != nil:
	case parent.depth >= maxDepth:
		l.err = overLimit(l.line, "tables and lists may nest at most %d deep", maxDepth)
	case isItem && parent.size > l.limits.Items:
		l.err = overLimit(l.line, "this list is over the limit of %d items", l.limits.Items)
	case !isItem && parent.size > l.limits.Keys:
		l.err = overLimit(l.line, "this table is over the limit of %d keys", l.limits.Keys)
	case l.values > l.limits.Values:
		l.err = overLimit(l.line, "the file is over the limit of %d keys and items", l.limits.Values)
	case l.nameBytes > maxNameBytes:
		l.err = overLimit(l.line, "the keys of the file, each with the names of its tables, are over the limit of %d MiB", maxNameBytes>>20)
	}
}
