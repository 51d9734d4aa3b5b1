package tomlfile

import (
	"strconv"
	"strings"
)

// place is where a value was written. Places form a tree of the values' shape.
type place struct {
	line      int
	depth     int
	nameBytes int  // of the dotted keys that lead here
	size      int  // how many keys or items it holds
	opened    bool // whether it is counted as a table or list
	keys      map[string]*place
	items     []*place
}

// locator finds the line of each key and item, which the TOML library does not
// tell, and stops at the first limit that the file passes. It judges no syntax:
// what it makes of a malformed file is thrown away.
type locator struct {
	rest string
	line int
	err  error

	limits                    Limits
	values, tables, nameBytes int
}

func locate(text string, limits Limits) (*place, error) {
	l := &locator{rest: text, line: 1, limits: limits, err: checkLines(text)}
	root := &place{}
	table := root
	for l.more() {
		switch {
		case l.take("[["):
			table = l.item(l.child(l.path(root)))
			l.open(table)
			l.take("]]")
		case l.take("["):
			table = l.child(l.path(root))
			l.open(table)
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
	table, key, line := l.path(table)
	if !l.take("=") {
		l.child(table, key, line)
		return
	}
	if line == table.line && l.more() && l.rest[0] != '[' && l.rest[0] != '{' {
		// A plain value on the line of its table needs no place of its own.
		l.count(table, len(key)+1, false)
		l.scalar()
		return
	}
	l.value(l.child(table, key, line))
}

// path reads a dotted key. It returns the last part, with its table and its line.
func (l *locator) path(table *place) (_ *place, key string, line int) {
	for line = l.line; l.more(); {
		line = l.line
		if key = l.key(); !l.take(".") {
			break
		}
		table = l.child(table, key, line)
		if n := len(table.items); n > 0 {
			table = table.items[n-1]
		}
	}
	return table, key, line
}

// child returns the place of a key, which it makes if the key is new.
func (l *locator) child(table *place, key string, line int) *place {
	if table.keys == nil {
		table.keys = map[string]*place{}
	}
	if table.keys[key] == nil {
		l.count(table, len(key)+1, false)
		table.keys[key] = &place{line: line, depth: table.depth + 1, nameBytes: table.nameBytes + len(key) + 1}
	}
	return table.keys[key]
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
		l.err = overLimit(l.line, "expected key = value, with a key of at most %d bytes", maxKeyLength)
	}
	return key
}

func (l *locator) value(at *place) {
	switch {
	case l.take("["):
		l.open(at)
		for l.more() && !l.take("]") {
			l.value(l.item(at))
			l.take(",")
		}
	case l.take("{"):
		l.open(at)
		for l.more() && !l.take("}") {
			l.pair(at)
			l.take(",")
		}
	case l.more():
		l.scalar()
	}
}

func (l *locator) scalar() {
	line := l.line
	if l.rest[0] != '"' && l.rest[0] != '\'' {
		if len(strings.TrimSpace(l.until("\n,]}#"))) > maxBareLength {
			l.err = overLimit(line, "this value has no quotes, and is over the limit of %d bytes for such a value", maxBareLength)
		}
	} else if len(l.quoted()) > l.limits.TextKiB<<10 {
		l.err = overLimit(line, "this text is over the limit of %d KiB", l.limits.TextKiB)
	}
}

// quoted passes a string, and returns it as written.
func (l *locator) quoted() string { return l.advance(stringLength(l.rest)) }

// stringLength measures the string, of any of TOML's four kinds, that text begins with.
func stringLength(text string) int {
	quote := text[:1]
	if len(text) >= 3 && text[1] == text[0] && text[2] == text[0] {
		quote = text[:3]
	}
	n := len(quote)
	for n < len(text) && !strings.HasPrefix(text[n:], quote) {
		if text[n] == '\n' && len(quote) == 1 {
			return n
		}
		if text[n] == '\\' && quote[0] == '"' {
			n++
		}
		n++
	}
	n += len(quote)
	for len(quote) == 3 && n < len(text) && text[n] == quote[0] {
		n++
	}
	return min(n, len(text))
}

func (l *locator) item(list *place) *place {
	l.count(list, 0, true)
	item := &place{line: l.line, depth: list.depth + 1, nameBytes: list.nameBytes}
	list.items = append(list.items, item)
	return item
}
