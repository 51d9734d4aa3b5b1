package framework

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/usher-bot/usher/framework/internal/throttle"
	"github.com/usher-bot/usher/framework/internal/token"
	"github.com/usher-bot/usher/internal/duration"
	"github.com/usher-bot/usher/internal/phrase"
)

// dispatch is the one path of typed, slash and console calls: look-up, plugin
// switch, permission, arguments, cooldown, middleware, Execute.
func (a *arrival) dispatch(name, text string, stopped bool) Outcome {
	router := a.bot.router
	candidates := a.bot.answering(name, a.message.GuildID)
	builtin := len(candidates) > 0 && candidates[0].owner.builtin()
	switch {
	case stopped && !builtin:
		return OutcomeIgnored
	case len(candidates) == 0:
		return a.answerUnknown(name)
	case builtin || a.message.Console:
		if a = a.claim(); a == nil {
			return OutcomeIgnored
		}
	}
	var refused *Command
	var refusal error
	passed := false
	for _, candidate := range candidates {
		command, raw := a.locate(candidate, text)
		err := command.runs.RunWithin(router.ctx, &a.turn.limit, a.message.GuildID, command.timeout, func(ctx context.Context) error {
			if err := a.identifyWithin(ctx); err != nil {
				return err
			}
			c := a.context(ctx, command.owner, command.Node)
			c.Command, c.Raw = command, raw
			return attempt(c)
		})
		switch {
		case errors.Is(err, ErrPass):
			passed = true
		case outcomeOf(err) != OutcomeDenied:
			return a.finish(command, err)
		case refused == nil:
			refused, refusal = command, err
		}
	}
	if passed {
		return OutcomeIgnored
	}
	return a.finish(refused, refusal)
}

// answering returns the commands of that name that are on in a guild, by priority.
func (b *Bot) answering(name, guildID string) []*Command {
	return slices.DeleteFunc(slices.Clone(b.commands[token.Fold(name)]), func(c *Command) bool {
		return !b.runs(c.owner, guildID)
	})
}

func (a *arrival) locate(command *Command, text string) (*Command, string) {
	if a.call == nil {
		if command, text = locateText(command, text); command.fallback != nil && token.TrimLeft(text) != "" {
			return command.fallback, text
		}
		return command, text
	}
	return a.call.locate(command), a.call.typed(a.bot.inMenu(a.call))
}

// attempt runs c.Command if the sender may.
func attempt(c *Context) error {
	command := c.Command
	switch {
	case c.arrival.call != nil && !c.arrival.call.names(command):
		return refuse(OutcomeDenied, "That slash command no longer exists. Restart Discord to refresh the menu.")
	case !command.worksIn(c.GuildID) && command.Where == GuildOnly:
		return refuse(OutcomeDenied, "%s needs a server. It does not work in DMs.", Code(command.Path))
	case !command.worksIn(c.GuildID):
		return refuse(OutcomeDenied, "%s works in DMs only.", Code(command.Path))
	case command.Node == "":
		return listSubcommands(c)
	}
	if err := c.require(command.Node, phrase.New("%s", command.Path)); err != nil {
		return err
	}
	if err := c.requireBotPermissions(command.BotPermissions); err != nil {
		return err
	}
	if err := c.parseArgs(); err != nil {
		return err
	}
	refund, err := spendCooldown(c)
	if err != nil {
		return err
	}
	var executed atomic.Bool
	defer func() {
		if !executed.Load() {
			refund()
		}
	}()
	return withMiddleware(c, func() error {
		executed.Store(true)
		return command.executor.Execute(c)
	})()
}

// spendCooldown starts the cooldown of c.Command, or refuses the call. It is spent before
// the middleware runs so that two calls cannot both pass; refund takes it back.
func spendCooldown(c *Context) (refund func(), err error) {
	router, cooldown, m := c.Bot.router, c.Command.Cooldown, c.arrival.message
	if cooldown.Wait <= 0 {
		return func() {}, nil
	}
	key := throttle.CooldownKey{Bot: c.Bot.name, Plugin: c.Command.Plugin, Command: c.Command.Path, ID: m.Sender.ID}
	switch cooldown.Per {
	case PerChannel:
		key.ID = m.ChannelID
	case PerGuild:
		key.ID = cmp.Or(m.GuildID, m.ChannelID)
	}
	now := router.opts.Clock.Now()
	if left, spent := router.cooldowns.Spend(key, now, cooldown.Wait); !spent {
		return nil, refuse(OutcomeCooldown, "Wait %s before using %s again.", duration.Phrase(left), Code(c.Command.Path))
	}
	return func() { router.cooldowns.Refund(key, now) }, nil
}

func (c *Context) require(node string, what phrase.Phrase) error {
	switch decision := c.Check(node); {
	case decision.Allowed:
		return nil
	case decision.Blocked:
		return blocked()
	case decision.Err != nil:
		return fmt.Errorf("check %s: %w", node, decision.Err)
	}
	return denial(node, what)
}

func blocked() error {
	return refuse(OutcomeDenied, "You cannot use me here, as that has been blocked.")
}

func denial(node string, what phrase.Phrase) error {
	return refuse(OutcomeDenied, "You need %s to use %s.", node, what)
}

// typedPrefix is what begins a command that is sent the way this one was.
func (c *Context) typedPrefix() string {
	if c.arrival.call != nil {
		return "/"
	}
	return c.Prefix()
}

func withMiddleware(c *Context, run func() error) func() error {
	if c.plugin.builtin() {
		return run
	}
	for _, plugin := range slices.Backward(c.Bot.plugins) {
		if len(plugin.middleware) == 0 || !c.Bot.runs(plugin, c.GuildID) {
			continue
		}
		// Middleware has a Context of its own, with its own plugin's storage.
		own := c.arrival.context(c.Context, plugin, c.node)
		own.Command, own.Raw, own.wrapped = c.Command, c.Raw, c
		c.wrappers = append(c.wrappers, own)
		for _, middleware := range slices.Backward(plugin.middleware) {
			next := run
			run = func() error { return own.wrap(middleware, next) }
		}
	}
	return run
}

// wrap words a refusal of the middleware's own by its plugin's catalogs.
func (c *Context) wrap(middleware func(*Context, func() error) error, next func() error) error {
	var inner atomic.Pointer[error]
	err := middleware(c, func() error {
		err := next()
		inner.Store(&err)
		return err
	})
	if passed := inner.Load(); passed != nil && *passed != nil && errors.Is(err, *passed) {
		return err
	}
	return c.worded(err)
}

func (a *arrival) finish(command *Command, err error) Outcome {
	outcome := a.conclude(command.owner, command.Path, err)
	command.owner.log.Debug().Str("bot", a.bot.name).Str("guild", a.message.GuildID).Str("sender", a.message.Sender.ID).
		Str("command", command.Path).Str("outcome", string(outcome)).Msg("command")
	if observe := a.bot.router.opts.Observe; observe != nil {
		observe(Report{a.bot.name, command.Plugin, command.Path, outcome, time.Since(a.at)})
	}
	return outcome
}
