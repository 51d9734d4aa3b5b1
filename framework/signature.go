package framework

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

// signature is what the struct of a Typed command declares.
type signature struct {
	args   reflect.Type
	fields []*field
}

// field is one argument and its place in the struct.
type field struct {
	Param
	index []int
	// elem is the type of one value, and kind how it is read. The kind differs
	// from Param.Type for a text that slash commands fill from a picker.
	elem      reflect.Type
	kind      ParamType
	custom    bool
	completer Completer
}

func newSignature(meta Metadata) (*signature, error) {
	if meta.args.Kind() != reflect.Struct {
		return nil, fmt.Errorf("the arguments are a %s; use a struct, or struct{} for none", meta.args)
	}
	s := &signature{args: meta.args}
	for _, declared := range reflect.VisibleFields(meta.args) {
		if _, tagged := declared.Tag.Lookup("arg"); declared.Anonymous && declared.Type.Kind() == reflect.Struct && !tagged {
			continue
		}
		f, err := newField(declared)
		if err == nil {
			err = s.admit(f)
		}
		if err != nil {
			return nil, fmt.Errorf("field %s: %w", declared.Name, err)
		}
		s.fields = append(s.fields, f)
	}
	for name, completer := range meta.Complete {
		f := s.field(name)
		if f == nil || f.Type != ParamText || len(f.Choices) > 0 {
			return nil, fmt.Errorf("%q has a completer, but is not a text argument without choices", name)
		}
		f.completer, f.Completes = completer, true
	}
	return s, nil
}

func (s *signature) field(name string) *field {
	name = token.Hyphens(token.Fold(name))
	for _, f := range s.fields {
		if token.Hyphens(f.Name) == name {
			return f
		}
	}
	return nil
}

// positionals returns the arguments that typed text fills in order.
func (s *signature) positionals() []*field {
	return slices.DeleteFunc(slices.Clone(s.fields), func(f *field) bool { return !f.isPositional() })
}

func (f *field) isPositional() bool {
	return (f.style == positional || f.style == restOfText) && f.kind != ParamAttachment
}

// admit checks that typed text could tell f from the fields before it.
func (s *signature) admit(f *field) error {
	if s.field(f.Name) != nil {
		return fmt.Errorf("another argument is named %q; rename one", f.Name)
	}
	before := s.positionals()
	if len(before) == 0 || !f.isPositional() {
		return nil
	}
	switch last := before[len(before)-1]; {
	case last.List || last.style == restOfText:
		return fmt.Errorf("it follows %q, which takes all that is left; move it before that, or make it a flag", last.Name)
	case f.Required && !last.Required:
		return fmt.Errorf("it is required but follows the optional %q; put required arguments first", last.Name)
	}
	return nil
}

func newField(declared reflect.StructField) (*field, error) {
	if !declared.IsExported() {
		return nil, errors.New("it cannot be filled; begin its name with a capital")
	}
	if err := checkTagKeys(declared.Tag); err != nil {
		return nil, err
	}
	f := &field{index: declared.Index, elem: declared.Type}
	f.Help, f.Required = declared.Tag.Get("help"), true
	for _, step := range []func(reflect.StructField) error{f.readName, f.readType, f.readLimits, f.readDefault} {
		if err := step(declared); err != nil {
			return nil, err
		}
	}
	return f, nil
}

func (f *field) readName(declared reflect.StructField) error {
	options := strings.Split(declared.Tag.Get("arg"), ",")
	f.Name = token.Fold(cmp.Or(options[0], declared.Name))
	if err := checkWord(f.Name); err != nil {
		return err
	}
	for _, option := range options[1:] {
		style, known := map[string]paramStyle{"rest": restOfText, "keyword": keyword, "flag": flag}[option]
		switch {
		case option == "optional":
			f.Required = false
		case !known || f.style != positional:
			return fmt.Errorf("bad option %q in the arg tag; use optional, and one of rest, keyword and flag", option)
		default:
			f.style, f.Required = style, f.Required && style == restOfText
		}
	}
	return nil
}

func (f *field) readType(declared reflect.StructField) error {
	isCustom := func() bool { return reflect.PointerTo(f.elem).Implements(reflect.TypeFor[ArgParser]()) }
	switch kind := f.elem.Kind(); {
	case kind == reflect.Pointer:
		f.elem, f.Required = f.elem.Elem(), false
	case kind == reflect.Slice && !isCustom():
		f.elem, f.List = f.elem.Elem(), true
	}
	var known bool
	if f.custom = isCustom(); !f.custom {
		if f.kind, known = paramType(f.elem); !known {
			return fmt.Errorf("%s is no argument type; use one that Typed lists, or give it a ParseArg method", declared.Type)
		}
	}
	if f.elem.Implements(reflect.TypeFor[ArgParser]()) {
		return fmt.Errorf("ParseArg of %s has a value receiver, so it cannot keep what it reads; give it a pointer receiver", f.elem)
	}
	f.Type = f.kind
	switch picker := declared.Tag.Get("slash"); {
	case f.style == restOfText && (f.kind != ParamText || f.List):
		return errors.New("rest needs a string, or a type with a ParseArg method")
	case f.kind == ParamAttachment && f.style != positional:
		return errors.New("an attachment is not typed, so it cannot be a keyword or flag")
	case picker != "":
		f.Type, known = map[string]ParamType{"user": ParamUser, "role": ParamRole, "channel": ParamChannel}[picker]
		if !known || f.kind != ParamText {
			return errors.New("the slash tag goes on a text, and is user, role or channel")
		}
	}
	return nil
}

func paramType(t reflect.Type) (ParamType, bool) {
	switch t {
	case reflect.TypeFor[time.Duration]():
		return ParamDuration, true
	case reflect.TypeFor[Member]():
		return ParamUser, true
	case reflect.TypeFor[Role]():
		return ParamRole, true
	case reflect.TypeFor[Channel]():
		return ParamChannel, true
	case reflect.TypeFor[Attachment]():
		return ParamAttachment, true
	}
	switch zero := reflect.Zero(t); {
	case t.Kind() == reflect.Bool:
		return ParamBoolean, true
	case zero.CanInt() || zero.CanUint():
		return ParamInteger, true
	case zero.CanFloat():
		return ParamNumber, true
	}
	return ParamText, t.Kind() == reflect.String
}
