// Package args declares a command's arguments by a struct, and fills that struct
// from typed text or from the options of a slash command.
package args

import (
	"reflect"
	"strings"
)

// Param describes one argument.
type Param struct {
	Name, Help string
	// Label is set for the field of a form, whose sender never sees Name.
	Label          string
	Type           Type
	Style          Style
	Required, List bool
	Default        string
	Choices        []string
	// Min and Max bound a number, a text's length, or a duration's nanoseconds.
	Min, Max *float64
}

// Type is the type of one value.
type Type int

// The values of Type.
const (
	Text Type = iota
	Integer
	Number
	Boolean
	Duration
	User
	Role
	Channel
	Attachment
)

// Style is how an argument is typed.
type Style int

// The values of Style.
const (
	Positional Style = iota
	Rest
	Keyword
	Flag
)

// Types are the Go types that the caller reads itself, as they need the platform.
type Types struct {
	Known map[reflect.Type]Type
	// Parser is the interface of types that parse their own text.
	Parser reflect.Type
}

// Usage returns the argument as usage lines show it, such as [--for <duration>].
func (p Param) Usage() string {
	value := p.Name
	switch {
	case len(p.Choices) > 0:
		value = strings.Join(p.Choices, "/")
	case p.Type == Attachment:
		value = "attached " + p.Name
	case p.Style == Keyword || p.Style == Flag:
		value = [...]string{"value", "number", "number", "yes/no", "duration", "user", "role", "channel"}[p.Type]
	}
	if p.List || p.Style == Rest {
		value += "..."
	}
	switch {
	case p.Style == Flag && p.Type == Boolean:
		return "[--" + p.Name + "]"
	case p.Style == Flag:
		return "[--" + p.Name + " <" + value + ">]"
	case p.Style == Keyword:
		return "[" + p.Name + " <" + value + ">]"
	case p.Required:
		return "<" + value + ">"
	}
	return "[" + value + "]"
}
