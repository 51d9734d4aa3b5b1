package pm

import (
	"errors"

	"github.com/usher-bot/usher/builtin/internal/target"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/internal/phrase"
	"github.com/usher-bot/usher/permissions"
)

// call is one run of a command, with the guild that it is about.
type call struct {
	*framework.Context
	target  *target.Target
	host    *framework.Host
	manager *permissions.Manager
}

// scopeFlags are part of every command's arguments.
type scopeFlags struct{ target.RuleFlags }

func (f scopeFlags) aim(c *call) (*target.Target, error) {
	return target.Rules(c.Context, c.host, f.RuleFlags)
}

// changeFlags are part of the arguments of every command that changes something.
type changeFlags struct {
	DryRun bool `arg:"dry-run,flag" help:"Say who would gain or lose what, and change nothing"`
	scopeFlags
}

// paging is part of the arguments of every command that lists something.
type paging struct {
	Page int `arg:"page,keyword" default:"1" min:"1" help:"The page to show"`
}

func (p paging) page() int { return p.Page }

// aimed arguments say which guild a call is about, and refuse one that the
// sender may not reach. No handler runs without passing through aim.
type aimed interface {
	aim(*call) (*target.Target, error)
}

type paged interface {
	aimed
	page() int
}

// spec is what differs between the subcommands' metadata.
type spec struct{ name, node, description, help string }

func metadata[A aimed](host *framework.Host, s spec) framework.Metadata {
	meta := framework.Metadata{Name: s.name, Node: s.node, Description: s.description, Help: s.help}
	if args, ok := any(*new(A)).(completed); ok {
		meta.Complete = args.completers(completion{host})
	}
	return meta
}

// action makes a command that words its own reply.
func action[A aimed](host *framework.Host, s spec, run func(*call, A) error) framework.CommandExecutor {
	return framework.Typed(metadata[A](host, s), func(ctx *framework.Context, args A) error {
		c, err := begin(ctx, host, args)
		if err == nil {
			err = run(c, args)
		}
		return c.forUser(err)
	})
}

// listing makes a command that answers with pages.
func listing[A paged](host *framework.Host, s spec, build func(*call, A) (framework.List, error)) framework.CommandExecutor {
	return framework.Typed(metadata[A](host, s), func(ctx *framework.Context, args A) error {
		return ctx.ReplyList(args.page(), func(ctx *framework.Context) (list framework.List, err error) {
			c, err := begin(ctx, host, args)
			if err != nil {
				return list, c.forUser(err)
			}
			list, err = build(c, args)
			return list, c.forUser(err)
		})
	})
}

func begin(ctx *framework.Context, host *framework.Host, args aimed) (c *call, err error) {
	c = &call{Context: ctx, host: host, manager: host.Permissions()}
	c.target, err = args.aim(c)
	return c, err
}

// forUser turns the manager's refusals into errors that the sender is shown.
func (c *call) forUser(err error) error {
	if refusal, ok := errors.AsType[*permissions.Error](err); ok {
		return framework.UserErrorf("%s.", capital(c.word(refusal)))
	}
	return err
}

func (c *call) word(refusal *permissions.Error) string {
	names := permissions.Names{Quote: framework.Code}
	var subject string // no refusal names two
	if c.target != nil {
		names.Place = c.target.PlaceName
		names.Subject = func(who permissions.Subject) string {
			subject = c.target.Name(who)
			return subject
		}
	}
	return c.T("%s", phrase.Func(func(translate phrase.Translator) string {
		names.Translate = translate
		text := refusal.Text(names)
		return target.Tighten(text, subject)
	}))
}

// T words a message whose values may be names of people and places.
func (c *call) T(msgid string, values ...any) string {
	return target.Sentence(c.Context, msgid, values...)
}

// say replies with lines, and with whose rules they are about if not this guild's.
func (c *call) say(lines ...string) error { return c.Reply(c.target.Noted(lines...)) }

// pages returns lines as a list, with whose rules they are about if not this guild's.
func (c *call) pages(title string, lines []string, footer ...string) framework.List {
	return framework.List{Title: title, Lines: lines, Footer: c.target.Noted(footer...)}
}

// hint returns a command as the sender would type it for the same guild.
func (c *call) hint(command string) string {
	switch guild := c.target.Scope.Guild; {
	case guild == "":
		command += " --global"
	case guild != c.GuildID:
		command += " --guild " + guild
	}
	return framework.Code(c.Prefix() + command)
}

// fromOperator reports whether the call was typed on the bot's own machine. A
// bot owner in a chat has no claim to its files.
func (c *call) fromOperator() bool { return c.Message.Operator && c.Message.Console }
