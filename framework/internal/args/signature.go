package args

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/usher-bot/usher/framework/internal/token"
)

// Signature is what the struct of a command declares.
type Signature struct {
	args   reflect.Type
	fields []*field
}

// field is one argument and its place in the struct.
type field struct {
	Param
	index []int
	// elem is the type of one value, and kind how it is read. The kind differs
	// from Param.Type for a text that slash commands fill from a picker.
	elem   reflect.Type
	kind   Type
	custom bool
	// words are further names, and choiceWords further words for each choice. Both are folded.
	words       []string
	choiceWords map[string]string
}

// Declare reads the fields and tags of a struct type. Its errors are for the
// author of the command.
func Declare(args reflect.Type, types Types) (*Signature, error) {
	if args.Kind() != reflect.Struct {
		return nil, fmt.Errorf("the arguments are a %s; use a struct, or struct{} for none", args)
	}
	s := &Signature{args: args}
	for _, declared := range reflect.VisibleFields(args) {
		if _, tagged := declared.Tag.Lookup("arg"); declared.Anonymous && declared.Type.Kind() == reflect.Struct && !tagged {
			continue
		}
		f, err := newField(declared, types)
		if err == nil {
			err = s.admit(f)
		}
		if err != nil {
			return nil, fmt.Errorf("field %s: %w", declared.Name, err)
		}
		s.fields = append(s.fields, f)
	}
	return s, nil
}

// Params returns the arguments, in the order declared.
func (s *Signature) Params() []Param {
	params := make([]Param, len(s.fields))
	for i, f := range s.fields {
		params[i] = f.Param
	}
	return params
}

// Param returns the argument of that name, however the name is typed.
func (s *Signature) Param(name string) (Param, bool) {
	if f := s.field(name); f != nil {
		return f.Param, true
	}
	return Param{}, false
}

func (s *Signature) field(name string) *field {
	name = token.Hyphens(token.Fold(name))
	for _, f := range s.fields {
		if token.Hyphens(f.Name) == name {
			return f
		}
	}
	for _, f := range s.fields {
		if slices.Contains(f.words, name) {
			return f
		}
	}
	return nil
}

// AddWords lets flags, keywords and choices be typed by further words too, such as
// their translations. Call it before the signature is used.
func (s *Signature) AddWords(further func(word string) []string) {
	for _, f := range s.fields {
		for _, word := range further(f.Name) {
			if f.Style == Flag || f.Style == Keyword {
				f.words = append(f.words, token.Hyphens(token.Fold(word)))
			}
		}
		f.choiceWords = map[string]string{}
		for _, choice := range f.Choices {
			for _, word := range further(choice) {
				f.choiceWords[token.Fold(word)] = choice
			}
		}
	}
}

// positionals returns the arguments that typed text fills in order.
func (s *Signature) positionals() []*field {
	return slices.DeleteFunc(slices.Clone(s.fields), func(f *field) bool { return !f.isPositional() })
}

func (f *field) isPositional() bool {
	return (f.Style == Positional || f.Style == Rest) && f.kind != Attachment
}

// admit checks that typed text could tell f from the fields before it.
func (s *Signature) admit(f *field) error {
	if s.field(f.Name) != nil {
		return fmt.Errorf("another argument is named %q; rename one", f.Name)
	}
	before := s.positionals()
	if len(before) == 0 || !f.isPositional() {
		return nil
	}
	switch last := before[len(before)-1]; {
	case last.List || last.Style == Rest:
		return fmt.Errorf("it follows %q, which takes all that is left; move it before that, or make it a flag", last.Name)
	case f.Required && !last.Required:
		return fmt.Errorf("it is required but follows the optional %q; put required arguments first", last.Name)
	}
	return nil
}

func newField(declared reflect.StructField, types Types) (*field, error) {
	if !declared.IsExported() {
		return nil, errors.New("it cannot be filled; begin its name with a capital")
	}
	if err := checkTagKeys(declared.Tag); err != nil {
		return nil, err
	}
	f := &field{index: declared.Index, elem: declared.Type}
	f.Help, f.Label, f.Required = declared.Tag.Get("help"), declared.Tag.Get("label"), true
	readType := func(declared reflect.StructField) error { return f.readType(declared, types) }
	for _, step := range []func(reflect.StructField) error{f.readName, readType, f.readLimits, f.readDefault} {
		if err := step(declared); err != nil {
			return nil, err
		}
	}
	return f, nil
}

func (f *field) readName(declared reflect.StructField) error {
	options := strings.Split(declared.Tag.Get("arg"), ",")
	f.Name = token.Fold(cmp.Or(options[0], declared.Name))
	if err := token.CheckName(f.Name); err != nil {
		return err
	}
	for _, option := range options[1:] {
		style, known := map[string]Style{"rest": Rest, "keyword": Keyword, "flag": Flag}[option]
		switch {
		case option == "optional":
			f.Required = false
		case !known || f.Style != Positional:
			return fmt.Errorf("bad option %q in the arg tag; use optional, and one of rest, keyword and flag", option)
		default:
			f.Style, f.Required = style, f.Required && style == Rest
		}
	}
	return nil
}

func (f *field) readType(declared reflect.StructField, types Types) error {
	isCustom := func() bool { return reflect.PointerTo(f.elem).Implements(types.Parser) }
	switch kind := f.elem.Kind(); {
	case kind == reflect.Pointer:
		f.elem, f.Required = f.elem.Elem(), false
	case kind == reflect.Slice && !isCustom():
		f.elem, f.List = f.elem.Elem(), true
	}
	var known bool
	if f.custom = isCustom(); !f.custom {
		if f.kind, known = types.of(f.elem); !known {
			return fmt.Errorf("%s is no argument type; use one that Typed lists, or give it a ParseArg method", declared.Type)
		}
	}
	if f.elem.Implements(types.Parser) {
		return fmt.Errorf("ParseArg of %s has a value receiver, so it cannot keep what it reads; give it a pointer receiver", f.elem)
	}
	f.Type = f.kind
	switch picker := declared.Tag.Get("slash"); {
	case f.Style == Rest && (f.kind != Text || f.List):
		return errors.New("rest needs a string, or a type with a ParseArg method")
	case f.kind == Attachment && f.Style != Positional:
		return errors.New("an attachment is not typed, so it cannot be a keyword or flag")
	case picker != "":
		f.Type, known = map[string]Type{"user": User, "role": Role, "channel": Channel}[picker]
		if !known || f.kind != Text {
			return errors.New("the slash tag goes on a text, and is user, role or channel")
		}
	}
	return nil
}

func (types Types) of(t reflect.Type) (Type, bool) {
	if known, ok := types.Known[t]; ok {
		return known, true
	}
	switch zero := reflect.Zero(t); {
	case t == reflect.TypeFor[time.Duration]():
		return Duration, true
	case t.Kind() == reflect.Bool:
		return Boolean, true
	case zero.CanInt() || zero.CanUint():
		return Integer, true
	case zero.CanFloat():
		return Number, true
	}
	return Text, t.Kind() == reflect.String
}
