package framework

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/usher-bot/usher/framework/internal/args"
	"github.com/usher-bot/usher/internal/duration"
)

// declaredSetting is one field of a plugin's settings.
type declaredSetting struct {
	*single
	standard reflect.Value // the default
	check    func(*Context, reflect.Value) error
}

func declareSetting(field reflect.StructField) (*declaredSetting, error) {
	key := field.Tag.Get("setting")
	if key == "" || strings.Contains(key, ",") {
		return nil, errors.New(`it needs a tag such as setting:"log"`)
	}
	field.Tag = reflect.StructTag(strings.Replace(string(field.Tag), `setting:"`+key, `arg:"`+key+",optional", 1))
	declared, err := declareSingle(field)
	if err != nil {
		return nil, err
	}
	s := &declaredSetting{single: declared}
	value := field.Type
	if s.List {
		value = value.Elem()
	}
	if s.Type == ParamUser || s.Type == ParamAttachment || value.Kind() == reflect.Pointer ||
		reflect.PointerTo(value).Implements(reflect.TypeFor[ArgParser]()) {
		return nil, fmt.Errorf("%s is no type for a setting; use one that NewSettings lists", field.Type)
	}
	var options map[string]string
	if s.Default != "" {
		options = map[string]string{s.Name: s.Default}
	}
	s.standard, err = s.fill(options, nil)
	return s, err
}

func (p *loadedPlugin) setting(key string) *declaredSetting {
	for _, s := range p.settings {
		if _, named := s.signature.Param(key); named {
			return s
		}
	}
	return nil
}

func (s *declaredSetting) read(text string, lookUp args.LookUp) (reflect.Value, error) {
	if utf8.RuneCountInString(text) > longestSetting {
		return reflect.Value{}, UserErrorf("A setting's value has %d characters at most.", longestSetting)
	}
	return s.fill(map[string]string{s.Name: text}, func(into any, text string) error {
		err := lookUp(into, text)
		// Names change, so one that was kept would soon be wrong.
		switch found := into.(type) {
		case *Role:
			*found = Role{ID: found.ID}
		case *Channel:
			*found = Channel{ID: found.ID}
		}
		return err
	})
}

// decode gives the default for a value that an earlier version of the plugin stored
// under another type.
func (s *declaredSetting) decode(stored map[string]json.RawMessage) (value reflect.Value, isSet bool) {
	into := reflect.New(s.standard.Type())
	if data, ok := stored[s.Name]; !ok || json.Unmarshal(data, into.Interface()) != nil {
		return s.standard, false
	}
	return into.Elem(), true
}

func (s *declaredSetting) describe(value reflect.Value, isSet bool) Setting {
	return Setting{Param: s.Param, Values: s.texts(value), IsSet: isSet}
}

// single is one field of a form or of settings. It is read as the one argument of a
// command would be, so the order of such fields is free.
type single struct {
	Param
	signature *args.Signature
}

func declareSingle(field reflect.StructField) (*single, error) {
	if !field.IsExported() || field.Anonymous {
		return nil, errors.New("it cannot be filled; give it a name that begins with a capital")
	}
	var command Command
	one := reflect.StructOf([]reflect.StructField{{Name: field.Name, Type: field.Type, Tag: field.Tag}})
	if err := command.declareArgs(Metadata{args: one}); err != nil {
		return nil, err
	}
	return &single{command.Params[0], command.signature}, nil
}

func (s *single) fill(options map[string]string, lookUp args.LookUp) (reflect.Value, error) {
	given, err := args.FromOptions[Attachment](s.signature, options, nil)
	return s.fillFrom(given, err, lookUp)
}

func (s *single) fillFrom(given args.Input, err error, lookUp args.LookUp) (reflect.Value, error) {
	var filled any
	if err == nil {
		filled, err = s.signature.Fill(given, lookUp)
	}
	if err != nil {
		return reflect.Value{}, err
	}
	return reflect.ValueOf(filled).Elem().Field(0), nil
}

// texts returns a value as it would be typed, item by item.
func (s *single) texts(value reflect.Value) []string {
	items := []reflect.Value{value}
	if s.List {
		items = nil
		for _, item := range value.Seq2() {
			items = append(items, item)
		}
	}
	var texts []string
	for _, item := range items {
		if text := typedText(reflect.Indirect(item)); text != "" {
			texts = append(texts, text)
		}
	}
	return texts
}

func typedText(value reflect.Value) string {
	switch typed := value.Interface().(type) {
	case time.Duration:
		return duration.Format(typed)
	case Member:
		return mention("<@", typed.ID)
	case User:
		return mention("<@", typed.ID)
	case Role:
		return mention("<@&", typed.ID)
	case Channel:
		return mention("<#", typed.ID)
	case Attachment:
		return ""
	}
	switch {
	case value.Kind() == reflect.Bool && value.Bool():
		return "on"
	case value.Kind() == reflect.Bool:
		return "off"
	}
	return fmt.Sprint(value)
}

func mention(opening, id string) string {
	if id == "" {
		return ""
	}
	return opening + id + ">"
}
