package tomlfile

import (
	"encoding"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"time"

	"github.com/BurntSushi/toml"

	"github.com/usher-bot/usher/internal/duration"
	"github.com/usher-bot/usher/internal/phrase"
)

// Decode stores the value in what into points at, and leaves alone the fields
// that the file does not mention. An unknown key, a key given in two letter cases
// and a value of the wrong type are each an *Error.
//
// A field's key is its toml tag, or else its name with or without underscores
// between the words. A field of type Value receives its part undecoded, a
// time.Duration reads text such as "90s", and an encoding.TextUnmarshaler reads
// text or the digits of a bare whole number.
func (v Value) Decode(into any) error {
	target := reflect.ValueOf(into)
	if target.Kind() != reflect.Pointer || target.IsNil() {
		return fmt.Errorf("settings are decoded into a pointer, not into %T", into)
	}
	if !v.Exists() {
		return nil
	}
	return v.decode(target.Elem())
}

func (v Value) decode(target reflect.Value) error {
	switch into := target.Addr().Interface().(type) {
	case *Value:
		*into = v
		return nil
	case *time.Duration:
		return v.decodeDuration(into)
	case toml.Unmarshaler:
		return v.refused(into.UnmarshalTOML(v.raw))
	case encoding.TextUnmarshaler:
		return v.decodeText(into)
	}
	switch target.Kind() {
	case reflect.Pointer:
		if target.IsNil() {
			target.Set(reflect.New(target.Type().Elem()))
		}
		return v.decode(target.Elem())
	case reflect.Struct:
		return v.decodeStruct(target)
	case reflect.Map:
		return v.decodeMap(target)
	case reflect.Slice:
		return v.decodeList(target)
	}
	return v.decodeScalar(target)
}

func (v Value) decodeScalar(target reflect.Value) error {
	raw := reflect.ValueOf(v.raw)
	switch kind := target.Kind(); {
	case target.CanInt(), target.CanUint():
		return v.decodeInteger(target)
	case target.CanFloat():
		if !raw.CanInt() && (!raw.CanFloat() || math.IsNaN(raw.Float()) || math.IsInf(raw.Float(), 0)) {
			return v.mustBe("a number")
		}
	case kind == reflect.String && raw.Kind() != kind:
		return v.mustBe("text in quotes")
	case kind == reflect.Bool && raw.Kind() != kind:
		return v.mustBe("true or false")
	case !raw.CanConvert(target.Type()):
		return v.Faultf("%s cannot be read into a Go %s", v.name, target.Type())
	}
	target.Set(raw.Convert(target.Type()))
	return nil
}

func (v Value) decodeInteger(target reflect.Value) error {
	n, ok := v.raw.(int64)
	switch {
	case !ok:
		return v.mustBe("a whole number")
	case target.CanInt() && !target.OverflowInt(n):
		target.SetInt(n)
	case target.CanUint() && n >= 0 && !target.OverflowUint(uint64(n)):
		target.SetUint(uint64(n))
	case n < 0:
		return v.Faultf("%s is too small", v.name)
	default:
		return v.Faultf("%s is too large", v.name)
	}
	return nil
}

func (v Value) decodeDuration(into *time.Duration) error {
	text, _ := v.raw.(string)
	d, ok := duration.Parse(text)
	if !ok {
		return v.Faultf(`%s must be a length of time in quotes, such as "90s", "1h30m" or "2d"`, v.name)
	}
	*into = d
	return nil
}

func (v Value) decodeText(into encoding.TextUnmarshaler) error {
	var text string
	switch raw := v.raw.(type) {
	case string:
		text = raw
	case int64:
		text = strconv.FormatInt(raw, 10)
	case time.Time:
		text = raw.Format(time.RFC3339Nano)
	default:
		return v.mustBe("text in quotes")
	}
	err := into.UnmarshalText([]byte(text))
	if _, isTime := into.(*time.Time); isTime && err != nil {
		return v.mustBe("a date and time such as 2030-01-31T18:00:00Z")
	}
	return v.refused(err)
}

func (v Value) decodeList(target reflect.Value) error {
	length, isList := v.length()
	if _, isTable := v.raw.(map[string]any); isTable {
		return v.Faultf("%s must be a list, not a table; for a list of tables, head each with [[%[1]s]]", v.name)
	}
	if !isList {
		return v.mustBe("a list in square brackets")
	}
	list := reflect.MakeSlice(target.Type(), length, length)
	for i := range length {
		if err := v.Index(i).decode(list.Index(i)); err != nil {
			return err
		}
	}
	target.Set(list)
	return nil
}

// refused places the error of a type that decodes itself.
func (v Value) refused(err error) error {
	if err == nil {
		return nil
	}
	return v.Errorf("%s: %v", v.name, err)
}

func (v Value) mustBe(msgid string) error {
	var found phrase.Phrase
	switch v.raw.(type) {
	case string:
		found = phrase.New("text in quotes")
	case int64:
		found = phrase.New("a bare number")
	case float64:
		found = phrase.New("a decimal")
	case bool:
		found = phrase.New("true or false")
	case time.Time:
		found = phrase.New("a date or time")
	case map[string]any:
		found = phrase.New("a table")
	default:
		found = phrase.New("a list")
	}
	wanted := phrase.Func(func(t phrase.Translator) string { return phrase.Text(t, msgid) })
	if v.name == "" {
		return v.Faultf("the file must be %s, not %s", wanted, found)
	}
	return v.Faultf("%s must be %s, not %s", v.name, wanted, found)
}
