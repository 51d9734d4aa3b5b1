package exportfile

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/usher-bot/usher/internal/phrase"
	"github.com/usher-bot/usher/internal/tomlfile"
	"github.com/usher-bot/usher/permissions/internal/plaintext"
	"github.com/usher-bot/usher/permissions/internal/record"
)

// File is a file whose syntax is sound. What it says is not yet checked.
type File struct {
	Groups  []Item[record.Group]
	Members []Item[Member]
	Rules   []Item[Rule]
	// Labels holds the names of roles and places, as they were where the file was written.
	Labels []record.Label
}

// Member is a membership as the file gives it.
type Member struct {
	Group   string
	Subject record.Subject
	Until   time.Time
}

// Rule is a rule as the file gives it.
type Rule struct {
	Node, Place  string
	Subject      record.Subject
	Allow, Block bool
	Until        time.Time
	When, Meta   map[string]string
}

// Item is a group, membership or rule, with where it stands in the file.
type Item[T any] struct {
	Value T
	table tomlfile.Value
}

// Line returns the line on which the item begins.
func (i Item[T]) Line() int { return i.table.Line() }

// LineOf returns the line of one of the item's keys, or Line if it lacks the key.
func (i Item[T]) LineOf(key string) int { return i.table.Key(key).Line() }

// limits has room for the fullest guild: 10,000 memberships of 3 keys, and 5,000
// rules of 7 keys, each with 50 conditions and 50 meta values of one letter. A
// list may be longer than a guild's, as what has ended is left out.
func limits() tomlfile.Limits {
	return tomlfile.Limits{Values: 600_000, Tables: 40_000, Keys: 64, Items: 20_000, TextKiB: 4}
}

// Read parses a file. The caller bounds its size.
func Read(data []byte) (f File, err *Error) {
	root, parseErr := tomlfile.ParseWithin(data, limits())
	if parseErr != nil {
		return f, fileError(parseErr)
	}
	if err := checkVersion(root); err != nil {
		return f, err
	}
	var top struct {
		Version                   int
		Group, Member, Rule, Name []tomlfile.Value
	}
	if err := root.Decode(&top); err != nil {
		return f, fileError(err)
	}
	var groupErr, memberErr, ruleErr *Error
	f.Groups, groupErr = readAll(top.Group, readGroup)
	f.Members, memberErr = readAll(top.Member, readMember)
	f.Rules, ruleErr = readAll(top.Rule, readRule)
	labels, labelErr := readAll(top.Name, readLabel)
	given := map[record.Label]bool{}
	for _, item := range labels {
		key := record.Label{Kind: item.Value.Kind, ID: item.Value.ID}
		if given[key] && labelErr == nil {
			labelErr = fileError(faultAt(item.table, "id", "the ID %s already has a name: keep one of the two", Quoted(key.ID)))
		}
		f.Labels, given[key] = append(f.Labels, item.Value), true
	}
	return f, cmp.Or(groupErr, memberErr, ruleErr, labelErr)
}

// checkVersion goes first, because a newer file may have keys that are unknown.
func checkVersion(root tomlfile.Value) *Error {
	if len(root.Keys()) == 0 {
		return &Error{Format: phrase.Mark("the file is empty: export one, and edit that")}
	}
	version, key := formatVersion, root.Key("version")
	if err := key.Decode(&version); err != nil {
		return fileError(err)
	}
	if version < oldestVersion || version > formatVersion {
		return fileError(key.Faultf("the file has version %d, and this program reads versions %d to %d", version, oldestVersion, formatVersion))
	}
	return nil
}

func readAll[T any](tables []tomlfile.Value, read func(tomlfile.Value) (T, error)) ([]Item[T], *Error) {
	items := make([]Item[T], len(tables))
	for i, table := range tables {
		value, err := read(table)
		if err != nil {
			return nil, fileError(err)
		}
		items[i] = Item[T]{value, table}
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
		return key.Faultf("until must be after 1970; for no end, leave it out")
	}
	for _, name := range required {
		var value loose
		if key := table.Key(name); key.Decode(&value) == nil && value == "" {
			return key.Faultf("this [[%s]] needs a value for %s", table.Name(), name)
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

func readGroup(table tomlfile.Value) (record.Group, error) {
	var g struct {
		Name, Display loose
		Priority      int
	}
	err := decodeTable(table, &g, "name")
	return record.Group{Name: string(g.Name), Display: string(g.Display), Priority: g.Priority}, err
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
	value := plaintext.Fold(string(r.Value))
	if value != record.AllowWord && value != record.DenyWord && value != record.BlockWord {
		return Rule{}, faultAt(table, "value", "the value is allow, deny or block, not %s", Quoted(r.Value))
	}
	who, err := readSubject(table, r.Who)
	return Rule{
		Node: string(r.Node), Place: string(r.Place), Subject: who, Allow: value == record.AllowWord, Block: value == record.BlockWord,
		Until: r.Until, When: plainMap(r.When), Meta: plainMap(r.Meta),
	}, err
}

func readLabel(table tomlfile.Value) (record.Label, error) {
	var l struct{ Kind, ID, Name, In loose }
	if err := decodeTable(table, &l, "kind", "id", "name"); err != nil {
		return record.Label{}, err
	}
	kind := plaintext.Fold(string(l.Kind))
	if !slices.Contains([]string{record.RoleLabel, record.CategoryLabel, record.ChannelLabel, record.ThreadLabel}, kind) {
		return record.Label{}, faultAt(table, "kind", "the kind is role, category, channel or thread, not %s", Quoted(l.Kind))
	}
	return record.Label{Kind: kind, ID: string(l.ID), Name: string(l.Name), In: string(l.In)}, nil
}

func readSubject(table tomlfile.Value, text loose) (record.Subject, error) {
	who, ok := record.ParseSubject(string(text))
	if !ok {
		return who, faultAt(table, "who", "who is %s, user:ID, role:ID, group:NAME, guild:ID, guild or anyone, not %s", Quoted("*"), Quoted(text))
	}
	return who, nil
}

func plainMap(values map[string]loose) map[string]string {
	plain := make(map[string]string, len(values))
	for key, value := range values {
		plain[key] = string(value)
	}
	return plain
}
