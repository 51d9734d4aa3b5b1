package args

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/usher-bot/usher/internal/duration"
)

// checkTagKeys finds what package reflect passes over in silence: a misspelt
// key, and a tag that does not parse.
func checkTagKeys(tag reflect.StructTag) error {
	known := []string{"arg", "help", "default", "min", "max", "choices", "slash", "label", "json"}
	for rest := strings.TrimSpace(string(tag)); rest != ""; {
		key, after, _ := strings.Cut(rest, ":")
		value, err := strconv.QuotedPrefix(after)
		if err != nil {
			return fmt.Errorf(`cannot read the tag at %s; write key:"value", with spaces between the pairs`, rest)
		}
		if !slices.Contains(known, key) {
			return fmt.Errorf("unknown tag %q; use arg, help, default, min, max, choices or slash", key)
		}
		rest = strings.TrimSpace(after[len(value):])
	}
	return nil
}

func (f *field) readLimits(declared reflect.StructField) (err error) {
	if f.Min, err = f.bound(declared.Tag, "min"); err != nil {
		return err
	}
	if f.Max, err = f.bound(declared.Tag, "max"); err != nil {
		return err
	}
	if f.Min != nil && f.Max != nil && *f.Min > *f.Max {
		return errors.New("min is above max; swap them")
	}
	if choices, ok := declared.Tag.Lookup("choices"); ok {
		for choice := range strings.SplitSeq(choices, ",") {
			f.Choices = append(f.Choices, strings.TrimSpace(choice))
		}
		if f.kind != Text || f.custom || slices.Contains(f.Choices, "") {
			return errors.New(`choices go on a string, written as choices:"a,b"`)
		}
	}
	return nil
}

func (f *field) bound(tag reflect.StructTag, key string) (*float64, error) {
	text, ok := tag.Lookup(key)
	if !ok {
		return nil, nil
	}
	switch {
	case f.kind == Duration:
		if d, ok := duration.Parse(text); ok {
			return new(float64(d)), nil
		}
	case f.kind == Number:
		if number, ok := parseNumber(text); ok {
			return &number, nil
		}
	case f.kind == Integer, f.kind == Text && !f.custom:
		if whole, err := strconv.ParseInt(text, 10, 64); err == nil {
			return new(float64(whole)), nil
		}
	default:
		return nil, fmt.Errorf("%s bounds only numbers, durations and strings; remove it", key)
	}
	return nil, fmt.Errorf("%s:%q is not a bound for a %s", key, text, f.elem)
}

func (f *field) readDefault(declared reflect.StructField) error {
	text, ok := declared.Tag.Lookup("default")
	if !ok {
		return nil
	}
	f.Default, f.Required = text, false
	switch {
	case text == "" || f.custom:
		return nil
	case f.kind == User, f.kind == Role, f.kind == Channel, f.kind == Attachment:
		return errors.New("this type has no default; make it optional instead")
	case !f.setPlain(reflect.New(f.elem).Elem(), text):
		return fmt.Errorf("the default %q is not %s", text, f.expected())
	}
	return nil
}
