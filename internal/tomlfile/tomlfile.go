// Package tomlfile reads TOML as people save it: in any Unicode encoding, with
// any line ends, and with keys in any letter case.
//
// Its errors give the line and the fix in plain words. They never quote a value,
// which could be a secret.
package tomlfile

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/BurntSushi/toml"

	"github.com/usher-bot/usher/internal/phrase"
)

// Error is a fault in a file.
type Error struct {
	Line    int // counted from 1; 0 when the fault is on no line
	Message phrase.Phrase
	// OverLimit is set if the file is too much to read, rather than malformed.
	OverLimit bool
}

// Error returns the message, after the line if there is one.
func (e *Error) Error() string {
	if e.Line == 0 {
		return e.Message.String()
	}
	return fmt.Sprintf("line %d: %s", e.Line, e.Message)
}

// Value is a whole file, or a part of one, that knows where it was written. The
// zero Value is absent, and decodes to nothing.
type Value struct {
	raw   any
	name  string   // the dotted keys that lead here
	place *place   // of the value or, if it is absent, of the table that lacks it
	taken []string // the keys that Split gave to another reader
}

// Parse reads a file of settings and returns its top-level table. Its error is an *Error.
func Parse(data []byte) (Value, error) { return ParseWithin(data, settingsLimits()) }

// ParseWithin is Parse, for a file with limits of its own.
func ParseWithin(data []byte, limits Limits) (Value, error) {
	text, err := Text(data)
	if err != nil {
		return Value{}, err
	}
	text = asItLooks(text)
	root, err := locate(text, limits)
	if err != nil {
		return Value{}, err
	}
	table := map[string]any{}
	if _, err := toml.Decode(text, &table); err != nil {
		return Value{}, explain(err, text)
	}
	return Value{raw: table, place: root}, nil
}

// Exists reports whether the file holds the value.
func (v Value) Exists() bool { return v.raw != nil }

// Name returns the dotted keys that lead to the value, such as "log.level".
func (v Value) Name() string { return v.name }

// Line returns the line on which the value begins. For an absent value it is the
// line of the table that lacks it, which is 0 for the top-level table.
func (v Value) Line() int {
	if v.place == nil {
		return 0
	}
	return v.place.line
}

// Errorf returns an *Error on the line of the value.
func (v Value) Errorf(format string, args ...any) error {
	return v.Faultf("%s", fmt.Sprintf(format, args...))
}

// Faultf is Errorf for a message that may reach chat, and so is in the catalogs.
func (v Value) Faultf(msgid string, args ...any) error {
	return &Error{Line: v.Line(), Message: phrase.New(msgid, args...)}
}

// Key returns what a table holds under name, in any letter case.
func (v Value) Key(name string) Value {
	table, _ := v.raw.(map[string]any)
	if _, exact := table[name]; !exact {
		for key := range table {
			if strings.EqualFold(key, name) {
				name = key
				break
			}
		}
	}
	child := Value{raw: table[name], name: shown(name), place: v.place}
	if v.name != "" {
		child.name = v.name + "." + child.name
	}
	if v.place != nil {
		child.place = cmp.Or(v.place.keys[name], v.place)
	}
	return child
}

// Keys returns the keys of a table as they are written, in the order of their lines.
func (v Value) Keys() []string {
	table, _ := v.raw.(map[string]any)
	line := func(key string) int { return cmp.Or(v.place.keys[key], v.place).line }
	return slices.SortedFunc(maps.Keys(table), func(a, b string) int {
		return cmp.Or(cmp.Compare(line(a), line(b)), cmp.Compare(a, b))
	})
}

// Index returns item i, counted from 0, of a list or an array of tables.
func (v Value) Index(i int) Value {
	item := Value{name: v.name, place: v.place}
	if length, _ := v.length(); i < 0 || i >= length {
		return item
	}
	switch list := v.raw.(type) {
	case []any:
		item.raw = list[i]
	case []map[string]any:
		item.raw = list[i]
	}
	if i < len(v.place.items) {
		item.place = v.place.items[i]
	}
	return item
}

func (v Value) length() (n int, isList bool) {
	switch list := v.raw.(type) {
	case []any:
		return len(list), true
	case []map[string]any:
		return len(list), true
	}
	return 0, false
}

// shown returns key for use in a message, unless it could be a secret that was
// pasted in the wrong place.
func shown(key string) string {
	wordLike := !strings.ContainsFunc(key, func(r rune) bool { return unicode.IsUpper(r) || unicode.IsDigit(r) })
	if len(key) > 40 || len(key) > 20 && !wordLike {
		return "(a long key, not shown)"
	}
	if key == "" || strings.ContainsFunc(key, func(r rune) bool { return r == ' ' || !unicode.IsPrint(r) }) {
		return fmt.Sprintf("%q", key)
	}
	return key
}
