package framework

import (
	"fmt"
	"reflect"
	"time"

	"github.com/usher-bot/usher/framework/internal/args"
	"github.com/usher-bot/usher/framework/internal/usererror"
)

// longestUsage is two lines of a phone. A longer usage line leaves out its flags.
const longestUsage = 80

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

	style args.Style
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

// Usage returns the argument as usage lines show it, such as [--for <duration>].
func (p Param) Usage() string {
	return args.Param{Name: p.Name, Type: args.Type(p.Type), Style: p.style, Required: p.Required, List: p.List, Choices: p.Choices}.Usage()
}

// ArgParser is a plugin's own argument type, implemented on its pointer. An
// error made by [UserErrorf] is shown with the argument's name and the usage.
type ArgParser interface {
	ParseArg(c *Context, text string) error
}

// ParseDuration reads a length of time as an argument is read, such as 1h30m,
// "2 weeks" or 半小时. It is for an [ArgParser] that takes more than that.
func ParseDuration(text string) (time.Duration, bool) { return args.ParseDuration(text) }

// declareArgs gives a Typed command its signature, Params and completers.
func (c *Command) declareArgs(meta Metadata) (err error) {
	c.signature, err = args.Declare(meta.args, args.Types{
		Known: map[reflect.Type]args.Type{
			reflect.TypeFor[Member]():     args.User,
			reflect.TypeFor[User]():       args.User,
			reflect.TypeFor[Role]():       args.Role,
			reflect.TypeFor[Channel]():    args.Channel,
			reflect.TypeFor[Attachment](): args.Attachment,
		},
		Parser: reflect.TypeFor[ArgParser](),
	})
	if err != nil {
		return err
	}
	c.completers = map[string]Completer{}
	for name, completer := range meta.Complete {
		p, known := c.signature.Param(name)
		if !known || p.Type != args.Text || len(p.Choices) > 0 {
			return fmt.Errorf("%q has a completer, but is not a text argument without choices", name)
		}
		c.completers[p.Name] = completer
	}
	for _, p := range c.signature.Params() {
		_, completes := c.completers[p.Name]
		c.Params = append(c.Params, Param{
			Name: p.Name, Help: p.Help, Type: ParamType(p.Type), Required: p.Required, List: p.List,
			Default: p.Default, Choices: p.Choices, Min: p.Min, Max: p.Max, Completes: completes, style: p.Style,
		})
	}
	return nil
}

// parseArgs fills the struct of a Typed command.
func (c *Context) parseArgs() (err error) {
	s, call := c.Command.signature, c.arrival.call
	var menu *Command
	if call != nil {
		menu = c.Bot.inMenu(call)
		err = call.checkOptions(menu)
	}
	if s == nil || err != nil {
		return err
	}
	var given args.Input
	switch {
	case call == nil:
		given, err = args.FromText(s, c.Raw, c.Message.Attachments)
	case c.Command == menu || call.checkOptions(c.Command) == nil:
		given, err = args.FromOptions(s, call.Options, call.Attachments)
	default:
		given, err = call.readAsTyped(s, menu)
	}
	if err == nil {
		c.args, err = s.Fill(given, c.lookUpArg)
	}
	if usererror.Is(err, usererror.Usage) {
		return refuse(OutcomeUsage, "%s\nUsage: %s", err, c.usage())
	}
	return err
}

// lookUpArg reads the types of argument that need the platform, or the plugin.
func (c *Context) lookUpArg(into any, text string) (err error) {
	switch target := into.(type) {
	case ArgParser:
		err = target.ParseArg(c, text)
	case *Member:
		*target, err = c.arrival.findMember(c, text)
	case *User:
		*target, err = c.arrival.findUser(c, text)
	case *Channel:
		*target, err = c.FindChannel(text)
	case *Role:
		var guild *Guild
		if guild, err = c.Bot.guild(c.GuildID); err == nil {
			*target, err = guild.FindRole(text)
		}
	}
	return err
}

func (c *Context) usage() string {
	prefix, whole := c.typedPrefix(), c.Command.Usage()
	brief := c.Command.usage(func(p Param) bool { return p.style != args.Flag })
	if len(whole) <= longestUsage || brief == whole {
		return Code(prefix + whole)
	}
	return Code(prefix+brief) + "\n" + c.T("%s lists its options.", Code(prefix+"help "+c.Command.Path))
}
