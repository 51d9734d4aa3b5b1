package framework

import (
	"errors"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/usher-bot/usher/framework/internal/args"
	"github.com/usher-bot/usher/framework/internal/supervise"
	"github.com/usher-bot/usher/framework/internal/token"
	"github.com/usher-bot/usher/permissions"
)

// CommandExecutor is a command. Most are made with [Typed] or [Group]; one
// written by hand reads [Context.Raw] or [Context.Tokens] itself.
type CommandExecutor interface {
	// Metadata describes the command. It is read once, at start-up.
	Metadata() Metadata
	// Execute runs the command for a sender who is allowed to.
	Execute(*Context) error
}

// Metadata describes a command. Name and Description are required.
type Metadata struct {
	// Name is one word, in any script. It matches in any letter case.
	Name string
	// Aliases are further names for typed messages.
	Aliases []string
	// Description is one line, for lists and the slash menu.
	Description string
	// Help is the longer text of the help command, in which {{PREFIX}} stands
	// for the guild's prefix.
	Help string
	// Tier is the user tier unless set. Subcommands inherit the admin tier.
	Tier permissions.Tier
	// Node replaces <plugin>.command.<name>[.<subcommand>] as the node that the
	// sender must hold. Several commands may share one.
	Node string
	// Nodes names further nodes of the manifest that Execute checks, for help to show.
	Nodes []string
	// Where limits the command to guilds or to DMs. Subcommands inherit it.
	Where Where
	// Cooldown spaces out the calls.
	Cooldown Cooldown
	// Timeout replaces the router's limit on one call.
	Timeout time.Duration
	// BotPermissions are what the bot needs to run the command. They go into the invite
	// link, and a call is refused, with their names, where the bot lacks them.
	BotPermissions Permission
	// Label is the name in the menu of [MessageCommand] or [UserCommand], of 32 characters at most.
	// The default is Name.
	Label string
	// Subcommands nest two deep at most.
	Subcommands []CommandExecutor
	// DefaultSubcommand names the subcommand of a [Group] that takes typed text which begins with no
	// subcommand, so that `tag rules` is `tag show rules`.
	DefaultSubcommand string
	// SlashSelf matters for a command that has subcommands and also runs by
	// itself, which slash commands cannot: it names the subcommand that stands
	// in for it there. The default is "run".
	SlashSelf string
	// Complete offers values for text arguments, by argument name.
	Complete map[string]Completer
	// GivesWay is for a built-in that is newer than the first release: it is left out
	// if a plugin has a command of that name.
	GivesWay bool

	args       reflect.Type // set by Typed
	lacksRun   bool         // likewise
	rightClick RightClick   // set by MessageCommand and UserCommand
	isGroup    bool         // set by Group
}

// Where is the kind of chat in which a command works.
type Where int

// The values of Where.
const (
	Anywhere Where = iota
	GuildOnly
	DMOnly
)

// Cooldown is the least time between two calls of a command. Only a call that
// reaches Execute spends it.
type Cooldown struct {
	Wait time.Duration
	Per  Per
}

// Per says who shares a cooldown.
type Per int

// The values of Per. In a DM, PerGuild is the same as PerChannel.
const (
	PerUser Per = iota
	PerChannel
	PerGuild
)

// Completer lists the values that the sender may give for an argument. The
// router offers those that contain what has been typed so far, which is in
// [Context.Raw] for a completer that must search.
type Completer func(*Context) ([]Choice, error)

// Choice is one value on offer.
type Choice struct {
	// Name is what the sender sees; the default is Value.
	Name  string
	Value string
}

// Typed makes a command whose arguments are the fields of the struct A, from
// which come parsing, usage, help and the slash options. Use struct{} for none.
//
// A field is a string, bool, integer, float, [time.Duration], [Member], [User],
// [Role], [Channel], [Attachment] or [ArgParser]; a slice of one, for a list; or a
// pointer to one, which is nil when the argument is left out. The fields of an
// embedded struct count as A's own. The tags are:
//
//	arg:"name"           positional, in the order of the fields
//	arg:"name,optional"  may be left out, as may one with a default or a pointer
//	arg:"name,rest"      the rest of the text, as typed
//	arg:"name,keyword"   optional, typed as: name <value>
//	arg:"name,flag"      optional, typed as: --name, --name <value> or --name=<value>
//	help:"..."           one line on what it means
//	default:"6"          the value when left out
//	min:"2" max:"1000"   bounds of a number or duration, or of the length of a text
//	choices:"a,b"        the only values of a text
//	slash:"user"         a text that slash commands fill with a mention, from
//	                     their user, role or channel picker
//
// A flag named dry-run never passes for text: a call that seems to hide it within
// another argument is refused.
func Typed[A any](meta Metadata, run func(*Context, A) error) CommandExecutor {
	meta.args, meta.lacksRun = reflect.TypeFor[A](), run == nil
	return executor{meta, func(c *Context) error {
		given, ok := c.args.(*A)
		if !ok {
			return errors.New("a typed command ran without its arguments: a wrapper must pass on its Metadata")
		}
		return run(c, *given)
	}}
}

// Group makes a command that only holds meta.Subcommands. It has no node of its
// own; typed alone, it lists the subcommands that the sender may run.
func Group(meta Metadata) CommandExecutor {
	meta.isGroup = true
	return executor{meta, listSubcommands}
}

type executor struct {
	meta Metadata
	run  func(*Context) error
}

func (e executor) Metadata() Metadata       { return e.meta }
func (e executor) Execute(c *Context) error { return e.run(c) }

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
	SlashSelf      string
	BotPermissions Permission
	// RightClick is set for a command that is in that menu, under Label, in place of
	// the slash menu.
	RightClick RightClick
	Label      string

	owner      *loadedPlugin
	executor   CommandExecutor
	signature  *args.Signature
	completers map[string]Completer // by argument name
	codeName   string               // Name, before any rename
	fallback   *Command             // the subcommand that DefaultSubcommand names
	givesWay   bool
	words      []string // the name and aliases, folded
	timeout    time.Duration
	runs       supervise.Handler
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
		case keep(p) && p.style == args.Rest:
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
