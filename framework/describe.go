package framework

import (
	"slices"
	"strings"
	"time"

	"github.com/usher-bot/usher/framework/internal/token"
)

// Command describes a registered command, with the config's renames and aliases
// applied. It is shared: read it, never change it.
type Command struct {
	// Name is the last word of Path, which is the whole name, such as "pm add".
	Name, Path string
	Aliases    []string
	// Description, Help, Nodes, Where and Cooldown are those of the [Metadata].
	Description, Help string
	Nodes             []string
	Where             Where
	Cooldown          Cooldown
	// Plugin names the plugin that registered the command.
	Plugin string
	// Node is what the sender must hold. It is empty for a [Group].
	Node string
	// Params are the arguments, in the order declared.
	Params      []Param
	Subcommands []*Command
	// SlashSelf is set when the command has subcommands and also runs by itself.
	SlashSelf string

	owner     *loadedPlugin
	executor  CommandExecutor
	signature *signature
	words     []string // the name and aliases, folded
	timeout   time.Duration
	stuck     stragglers
}

// Is reports whether word is the command's name or an alias, however it is typed.
func (c *Command) Is(word string) bool { return slices.Contains(c.words, token.Fold(word)) }

// Usage returns the command's whole name and its arguments, without a prefix.
func (c *Command) Usage() string { return c.usage(func(Param) bool { return true }) }

// usage shows the arguments that keep picks. The rest of the text goes last, as
// nothing can be typed after it.
func (c *Command) usage(keep func(Param) bool) string {
	parts, last := []string{c.Path}, []string(nil)
	if c.Node == "" {
		parts = append(parts, "<subcommand>")
	}
	for _, p := range c.Params {
		switch {
		case keep(p) && p.style == restOfText:
			last = append(last, p.Usage())
		case keep(p):
			parts = append(parts, p.Usage())
		}
	}
	return strings.Join(append(parts, last...), " ")
}

// Runnable returns the command, unless it is a [Group], and every subcommand
// below it that is not.
func (c *Command) Runnable() []*Command {
	var all []*Command
	if c.Node != "" {
		all = append(all, c)
	}
	for _, sub := range c.Subcommands {
		all = append(all, sub.Runnable()...)
	}
	return all
}

func (c *Command) subcommand(word string) *Command {
	for _, sub := range c.Subcommands {
		if sub.Is(word) {
			return sub
		}
	}
	return nil
}

func (c *Command) worksIn(guildID string) bool {
	return c.Where == Anywhere || (c.Where == GuildOnly) == (guildID != "")
}

// Param describes one argument of a command.
type Param struct {
	Name, Help string
	// Type is the type of one value. A list comes from a slash command as one
	// text, whatever its Type.
	Type           ParamType
	Required, List bool
	Default        string
	Choices        []string
	// Min and Max bound a number, a text's length, or a duration's nanoseconds.
	Min, Max *float64
	// Completes is true when [Inbox.Complete] has values to offer.
	Completes bool

	style paramStyle
}

// ParamType is the type of an argument. A plugin's own types are ParamText.
type ParamType int

// The values of ParamType.
const (
	ParamText ParamType = iota
	ParamInteger
	ParamNumber
	ParamBoolean
	ParamDuration
	ParamUser
	ParamRole
	ParamChannel
	ParamAttachment
)

type paramStyle int

const (
	positional paramStyle = iota
	restOfText
	keyword
	flag
)

// Usage returns the argument as usage lines show it, such as [--for <duration>].
func (p Param) Usage() string {
	value := p.Name
	switch {
	case len(p.Choices) > 0:
		value = strings.Join(p.Choices, "/")
	case p.Type == ParamAttachment:
		value = "attached " + p.Name
	case p.style == keyword || p.style == flag:
		value = [...]string{"value", "number", "number", "yes/no", "duration", "user", "role", "channel"}[p.Type]
	}
	if p.List || p.style == restOfText {
		value += "..."
	}
	switch {
	case p.style == flag && p.Type == ParamBoolean:
		return "[--" + p.Name + "]"
	case p.style == flag:
		return "[--" + p.Name + " <" + value + ">]"
	case p.style == keyword:
		return "[" + p.Name + " <" + value + ">]"
	case p.Required:
		return "<" + value + ">"
	}
	return "[" + value + "]"
}
