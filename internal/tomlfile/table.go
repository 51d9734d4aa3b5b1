package tomlfile

import (
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/usher-bot/usher/internal/spelling"
)

var wordBreak = regexp.MustCompile(`(\p{Ll}|\d)(\p{Lu})`)

// Split decodes the keys of a table that the struct behind into has fields for,
// and returns the other keys as a table for a second reader.
func (v Value) Split(into any) (rest Value, err error) {
	if !v.Exists() {
		return v, nil
	}
	keys, err := v.distinctKeys()
	if err != nil {
		return Value{}, err
	}
	fields := fieldsOf(reflect.TypeOf(into).Elem())
	mine, others := map[string]any{}, map[string]any{}
	for _, key := range keys {
		if _, known := fields.find(key); known {
			mine[key] = v.Key(key).raw
		} else {
			others[key] = v.Key(key).raw
		}
	}
	rest = Value{raw: others, name: v.name, place: v.place, taken: fields.keys()}
	v.raw = mine
	return rest, v.Decode(into)
}

// distinctKeys returns the keys of a table in which no two differ in case alone.
func (v Value) distinctKeys() ([]string, error) {
	if _, isTable := v.raw.(map[string]any); !isTable {
		return nil, v.mustBe("a table")
	}
	keys := v.Keys()
	seen := make(map[string]string, len(keys))
	for _, key := range keys {
		if first, twice := seen[strings.ToLower(key)]; twice {
			return nil, v.givenTwice(first, key)
		}
		seen[strings.ToLower(key)] = key
	}
	return keys, nil
}

func (v Value) givenTwice(first, second string) error {
	again := v.Key(second)
	return again.Faultf("%s is given twice, also as %s on line %d; keep one of them", again.name, shown(first), v.Key(first).Line())
}

func (v Value) decodeMap(target reflect.Value) error {
	keys, err := v.distinctKeys()
	if err != nil {
		return err
	}
	if target.IsNil() {
		target.Set(reflect.MakeMapWithSize(target.Type(), len(keys)))
	}
	for _, key := range keys {
		entry := v.Key(key)
		name := entry
		name.raw = key
		k, element := reflect.New(target.Type().Key()).Elem(), reflect.New(target.Type().Elem()).Elem()
		if err := name.decode(k); err != nil {
			return err
		}
		if err := entry.decode(element); err != nil {
			return err
		}
		target.SetMapIndex(k, element)
	}
	return nil
}

func (v Value) decodeStruct(target reflect.Value) error {
	keys, err := v.distinctKeys()
	if err != nil {
		return err
	}
	fields := fieldsOf(target.Type())
	setBy := make(map[string]string, len(keys))
	for _, key := range keys {
		f, known := fields.find(key)
		if !known {
			return v.unknown(key, fields.keys())
		}
		if first, twice := setBy[f.key]; twice {
			return v.givenTwice(first, key)
		}
		setBy[f.key] = key
		into, err := target.FieldByIndexErr(f.index)
		if err != nil {
			return v.Key(key).refused(err)
		}
		if err := v.Key(key).decode(into); err != nil {
			return err
		}
	}
	return nil
}

func (v Value) unknown(key string, known []string) error {
	at := v.Key(key)
	nearest := spelling.Nearest(key, slices.Concat(known, v.taken))
	if nearest == "" {
		return at.Faultf("unknown key %s; no keys belong here", at.name)
	}
	return at.Faultf("unknown key %s; the nearest known key is %s", at.name, nearest)
}

type field struct {
	key   string
	alias string // the Go name of a field that has no tag
	index []int
}

type fields []field

func fieldsOf(t reflect.Type) fields {
	var all fields
	for _, f := range reflect.VisibleFields(t) {
		key, _, _ := strings.Cut(f.Tag.Get("toml"), ",")
		switch {
		case !f.IsExported(), key == "-", f.Anonymous && key == "":
		case key == "":
			all = append(all, field{strings.ToLower(wordBreak.ReplaceAllString(f.Name, "${1}_$2")), f.Name, f.Index})
		default:
			all = append(all, field{key, key, f.Index})
		}
	}
	return all
}

func (all fields) find(key string) (field, bool) {
	for _, f := range all {
		if strings.EqualFold(key, f.key) || strings.EqualFold(key, f.alias) {
			return f, true
		}
	}
	return field{}, false
}

func (all fields) keys() []string {
	keys := make([]string, len(all))
	for i, f := range all {
		keys[i] = f.key
	}
	return keys
}
