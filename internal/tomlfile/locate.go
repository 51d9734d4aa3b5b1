package tomlfile

import (
	"fmt"
	"strconv"
	"strings"
)

// The TOML library's work grows with the square of the length of a dotted key,
// so these are checked before it sees a file.
const (
	maxDepth     = 16
	maxKeyLength = 256
)

// place is where a value was written. Places form a tree of the values' shape.
type place struct {
	line  int
	depth int
	keys  map[string]*place
	items []*place
}

// locator finds the line of each key and item, which the TOML library does not
// tell. It judges no syntax: what it makes of a malformed file is thrown away.
type locator struct {
	rest string
	line int
	err  error
}

func locate(text string) (*place, error) {
	l := &locator{rest: text, line: 1}
	root := &place{}
	table := root
	for l.more() {
		switch {
		case l.take("[["):
			table = l.item(l.path(root))
			l.take("]]")
		case l.take("["):
			table = l.path(root)
			l.take("]")
		default:
			l.pair(table)
		}
	}
	return root, l.err
}

// more skips space and comments, and reports whether anything follows.
func (l *locator) more() bool {
	for l.rest != "" && l.err == nil {
		switch l.rest[0] {
		case ' ', '\t', '\n':
			l.advance(1)
		case '#':
			l.until("\n")
		default:
			return true
		}
	}
	return false
}

func (l *locator) advance(n int) string {
	n = min(n, len(l.rest))
	passed := l.rest[:n]
	l.line += strings.Count(passed, "\n")
	l.rest = l.rest[n:]
	return passed
}

func (l *locator) take(mark string) bool {
	if !l.more() || !strings.HasPrefix(l.rest, mark) {
		return false
	}
	l.advance(len(mark))
	return true
}

// until passes at least one byte, and stops before any of the given ones.
func (l *locator) until(stops string) string {
	if n := strings.IndexAny(l.rest, stops); n >= 0 {
		return l.advance(max(n, 1))
	}
	return l.advance(len(l.rest))
}

func (l *locator) pair(table *place) {
	at := l.path(table)
	if l.take("=") {
		l.value(at)
	}
}

// path reads a dotted key, and returns its place below table.
func (l *locator) path(table *place) *place {
	for l.more() {
		key := l.key()
		if table.keys == nil {
			table.keys = map[string]*place{}
		}
		if table.keys[key] == nil {
			table.keys[key] = l.below(table)
		}
		table = table.keys[key]
		if !l.take(".") {
			break
		}
		if n := len(table.items); n > 0 {
			table = table.items[n-1]
		}
	}
	return table
}

func (l *locator) key() string {
	var key string
	switch l.rest[0] {
	case '"':
		key = l.quoted()
		if plain, err := strconv.Unquote(key); err == nil {
			key = plain
		}
	case '\'':
		key = strings.Trim(l.quoted(), "'")
	default:
		key = l.until(" \t\n.=]},#")
	}
	if len(key) > maxKeyLength {
		l.err = &Error{Line: l.line, Message: fmt.Sprintf("expected key = value, with a key of at most %d bytes", maxKeyLength)}
	}
	return key
}

func (l *locator) value(at *place) {
	switch {
	case l.take("["):
		for l.more() && !l.take("]") {
			l.value(l.item(at))
			l.take(",")
		}
	case l.take("{"):
		for l.more() && !l.take("}") {
			l.pair(at)
			l.take(",")
		}
	case !l.more():
	case l.rest[0] == '"', l.rest[0] == '\'':
		l.quoted()
	default:
		l.until("\n,]}#")
	}
}

// quoted passes a string of any of TOML's four kinds, and returns it as written.
func (l *locator) quoted() string {
	quote := l.rest[:1]
	if strings.HasPrefix(l.rest, quote+quote+quote) {
		quote = l.rest[:3]
	}
	n := len(quote)
	for n < len(l.rest) && !strings.HasPrefix(l.rest[n:], quote) {
		if l.rest[n] == '\n' && len(quote) == 1 {
			return l.advance(n)
		}
		if l.rest[n] == '\\' && quote[0] == '"' {
			n++
		}
		n++
	}
	n += len(quote)
	for len(quote) == 3 && n < len(l.rest) && l.rest[n] == quote[0] {
		n++
	}
	return l.advance(n)
}

func (l *locator) item(list *place) *place {
	item := l.below(list)
	list.items = append(list.items, item)
	return item
}

func (l *locator) below(parent *place) *place {
	if parent.depth >= maxDepth {
		l.err = &Error{Line: l.line, Message: fmt.Sprintf("tables and lists may nest at most %d deep", maxDepth)}
	}
	return &place{line: l.line, depth: parent.depth + 1}
}
