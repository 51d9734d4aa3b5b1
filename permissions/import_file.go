package permissions

import (
	"cmp"
	"errors"
	"strings"
	"time"

	"github.com/usher-bot/usher/internal/tomlfile"
)

// file is an import whose syntax is sound. What it says is not yet checked.
type file struct {
	groups  []located[Group]
	members []located[Member]
	rules   []located[Rule]
}

// located is an item of a file, with the table that it was read from.
type located[T any] struct {
	value T
	table tomlfile.Value
}

// pinpoint gives err the line of the key that it is about. Err may be nil.
func (l located[T]) pinpoint(err *Error) *Error {
	if err != nil {
		err.Line = l.table.Key(err.field).Line()
	}
	return err
}

func readFile(data []byte) (f file, err *Error) {
	if len(data) > MaxImportSize {
		return f, fail(ErrLimit, "the file is over the limit of %d MiB", MaxImportSize>>20)
	}
	root, parseErr := tomlfile.Parse(data)
	if parseErr != nil {
		return f, fileError(parseErr)
	}
	if err := checkVersion(root); err != nil {
		return f, err
	}
	var top struct {
		Version             int
		Group, Member, Rule []tomlfile.Value
	}
	if err := root.Decode(&top); err != nil {
		return f, fileError(err)
	}
	var groupErr, memberErr, ruleErr *Error
	f.groups, groupErr = readAll(top.Group, readGroup)
	f.members, memberErr = readAll(top.Member, readMember)
	f.rules, ruleErr = readAll(top.Rule, readRule)
	return f, cmp.Or(groupErr, memberErr, ruleErr)
}

// checkVersion goes first, because a newer file may have keys that are unknown.
func checkVersion(root tomlfile.Value) *Error {
	if len(root.Keys()) == 0 {
		return fail(ErrInvalid, "the file is empty: export one, and edit that")
	}
	version, key := exportVersion, root.Key("version")
	if err := key.Decode(&version); err != nil {
		return fileError(err)
	}
	if version != exportVersion {
		return fileError(key.Errorf("the file has version %d, and this program reads version %d", version, exportVersion))
	}
	return nil
}

func fileError(err error) *Error {
	if own, ok := errors.AsType[*Error](err); ok {
		return own
	}
	fault, ok := errors.AsType[*tomlfile.Error](err)
	if !ok {
		fault = &tomlfile.Error{Message: err.Error()}
	}
	own := fail(ErrInvalid, "%s", fault.Message)
	own.Line = fault.Line
	return own
}

func readAll[T any](tables []tomlfile.Value, read func(tomlfile.Value) (T, error)) ([]located[T], *Error) {
	items := make([]located[T], len(tables))
	for i, table := range tables {
		value, err := read(table)
		if err != nil {
			return nil, fileError(err)
		}
		items[i] = located[T]{value, table}
	}
	return items, nil
}

// decodeTable is strict about what must be there: a rule that lost its place
// must not come to apply everywhere.
func decodeTable(table tomlfile.Value, into any, required ...string) error {
	if err := table.Decode(into); err != nil {
		return err
	}
	var until time.Time
	if key := table.Key("until"); key.Exists() && key.Decode(&until) == nil && until.IsZero() {
		return key.Errorf("until must be after 1970; for no end, leave it out")
	}
	for _, name := range required {
		var value loose
		if key := table.Key(name); key.Decode(&value) == nil && value == "" {
			return key.Errorf("this [[%s]] needs a value for %s", table.Name(), name)
		}
	}
	return nil
}

// loose is text that may also be written as a bare number.
type loose string

func (l *loose) UnmarshalText(text []byte) error {
	*l = loose(strings.TrimSpace(string(text)))
	return nil
}

func readGroup(table tomlfile.Value) (Group, error) {
	var g struct {
		Name, Display loose
		Priority      int
	}
	err := decodeTable(table, &g, "name")
	return Group{Name: string(g.Name), Display: string(g.Display), Priority: g.Priority}, err
}

func readMember(table tomlfile.Value) (Member, error) {
	var m struct {
		Group, Who loose
		Until      time.Time
	}
	if err := decodeTable(table, &m, "group", "who"); err != nil {
		return Member{}, err
	}
	who, err := readSubject(table, m.Who)
	return Member{Group: string(m.Group), Subject: who, Until: m.Until}, err
}

func readRule(table tomlfile.Value) (Rule, error) {
	var r struct {
		Node, Place, Who, Value loose
		Until                   time.Time
		When, Meta              map[string]loose
	}
	if err := decodeTable(table, &r, "node", "place", "who", "value"); err != nil {
		return Rule{}, err
	}
	value := fold(string(r.Value))
	if value != valueWord(true) && value != valueWord(false) {
		return Rule{}, faultAt(table, "value", "the value is allow or deny, not %s", typed(r.Value))
	}
	who, err := readSubject(table, r.Who)
	return Rule{
		Node: string(r.Node), Place: string(r.Place), Subject: who, Allow: value == valueWord(true),
		Until: r.Until, When: plainMap(r.When), Meta: plainMap(r.Meta),
	}, err
}

func readSubject(table tomlfile.Value, text loose) (Subject, error) {
	who, ok := splitSubject(string(text))
	if !ok {
		return who, faultAt(table, "who", "who is %s, user:ID, role:ID, group:NAME, guild or anyone, not %s", typed("*"), typed(text))
	}
	return who, nil
}

func faultAt(table tomlfile.Value, key, format string, args ...any) error {
	err := fail(ErrInvalid, format, args...)
	err.Line = table.Key(key).Line()
	return err
}

func plainMap(values map[string]loose) map[string]string {
	plain := make(map[string]string, len(values))
	for key, value := range values {
		plain[key] = string(value)
	}
	return plain
}
