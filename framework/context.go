package framework

import (
	"context"
	"slices"

	"github.com/usher-bot/usher/framework/internal/args"
	"github.com/usher-bot/usher/framework/internal/token"
	"github.com/usher-bot/usher/permissions"
)

// Context is one sender's command, message or button press, as one plugin sees
// it. It is the same whether the call was typed, a slash command or a console line.
type Context struct {
	Scope
	// Message is a copy: changing it changes nothing for other plugins or for
	// the permission checks. For a slash command or press it has no text.
	Message Message
	// Command is the command being run, or nil for a listener or button.
	Command *Command
	// Raw is the text after the command's name, as typed. For a slash command it
	// is the options as they would be typed; for a listener, the message's Text
	// and OtherText, each on a line of its own.
	Raw string
	// Selected holds what was chosen in a [Select]: the values of its options, or the IDs
	// of members, roles or channels of this guild.
	Selected []string

	arrival  *arrival
	wrappers []*Context // those of the middleware around a command
	wrapped  *Context   // for middleware, that of the command
	args     any        // a pointer to the struct of a Typed command
	// screening is set for a listener or screen, which judges chat as if there were no blocks.
	screening bool
	// These are set for a listener.
	listener *listener
	stop     func()
}

// context makes the Context in which a plugin handles the arrival. The node is
// the one that admits the sender, and so guards the buttons of its replies.
func (a *arrival) context(ctx context.Context, plugin *loadedPlugin, node string) *Context {
	c := &Context{Scope: *plugin.scope(ctx, a.bot, a.message.GuildID), Message: a.message.clone(), arrival: a}
	c.userID, c.locale, c.node, c.shared = a.message.Sender.ID, a.message.Locale, node, !a.direct
	return c
}

// Tokens splits Raw into tokens. Its error is meant for the user, and points at
// the quotation mark that it cannot read.
func (c *Context) Tokens() ([]string, error) {
	tokens, err := token.Split(c.Raw)
	if err != nil {
		return nil, args.ExplainQuoting(err)
	}
	return tokens, nil
}

// Reply answers with text, which pings nobody.
func (c *Context) Reply(text string) error {
	_, err := c.Respond(Reply{Text: text})
	return err
}

// Replyf answers with text that [Scope.T] formats, which pings nobody.
func (c *Context) Replyf(format string, args ...any) error {
	return c.Reply(c.T(format, args...))
}

// Respond answers with any kind of reply, and returns the sent message's ID.
func (c *Context) Respond(reply Reply) (string, error) {
	reply, err := c.arm(reply)
	if err != nil {
		return "", err
	}
	a := c.arrival
	id, err := a.answer(c, reply)
	if err != nil && c.Command != nil {
		// The work is done, and the silence invites an edit that would do it again.
		a.bot.router.repeats.MarkRun(a.delivery())
	}
	return id, err
}

// Stop keeps a listener's message from later listeners and from every command
// but the built-ins. The listener may go on working after it.
func (c *Context) Stop() {
	if c.stop != nil {
		c.stop()
	}
}

// Check decides a node for the sender, here. The decision also holds the meta
// values of the rule that decided. In a listener or screen it leaves blocks out,
// so that a block neither deletes chat nor hides it.
func (c *Context) Check(node string) permissions.Decision {
	a := c.arrival
	request := a.request
	request.IgnoreBlocks = c.screening
	decision := a.bot.router.opts.Permissions.Check(c, node, &request)
	for _, plugin := range a.bot.plugins {
		for _, heard := range plugin.checkHooks {
			if a.bot.runs(plugin, a.message.GuildID) {
				heard(a.context(c, plugin, ""), node, decision)
			}
		}
	}
	return decision
}

// Request returns the sender and place as the permission manager sees them.
func (c *Context) Request() permissions.Request {
	request := c.arrival.request
	request.Roles, request.IgnoreBlocks = slices.Clone(request.Roles), c.screening
	return request
}

// IsOwner reports whether the sender is a bot owner or the console's operator.
func (c *Context) IsOwner() bool { return c.arrival.request.Owner }

// IsAdmin reports whether the sender is an admin of this guild, or a bot owner.
func (c *Context) IsAdmin() bool {
	return c.IsOwner() || c.arrival.bot.router.opts.Permissions.IsAdmin(c, &c.arrival.request)
}

// Prefix returns the command prefix here.
func (c *Context) Prefix() string { return c.arrival.bot.Prefix(c.arrival.message.GuildID) }

// Addressed returns the bots that the sender spoke to: this one alone after a
// mention, in a DM or by slash command, and otherwise all that share the guild.
func (c *Context) Addressed() []*Bot { return c.arrival.addressed() }

// Commands returns the top-level commands of the addressed bots that are on
// here and of which the sender may run some part, built-ins first.
func (c *Context) Commands() []*Command {
	var usable []*Command
	for _, plugin := range c.arrival.bot.router.plugins {
		for _, command := range plugin.commands {
			if c.MayRun(command) {
				usable = append(usable, command)
			}
		}
	}
	return usable
}

// MayRun reports whether the sender may run the command here through one of the
// addressed bots, or one of its subcommands. For the command alone, also ask
// [Context.Check] of its node.
func (c *Context) MayRun(command *Command) bool {
	a := c.arrival
	for _, bot := range a.addressed() {
		if !bot.runs(command.owner, a.message.GuildID) {
			continue
		}
		request := a.request
		request.Bot = bot.name
		for _, part := range command.Runnable() {
			if part.worksIn(a.message.GuildID) && bot.router.opts.Permissions.Check(c, part.Node, &request).Allowed {
				return true
			}
		}
	}
	return false
}
