package framework

import (
	"context"
	"errors"
	"time"

	"github.com/usher-bot/usher/framework/internal/supervise"
	"github.com/usher-bot/usher/framework/internal/throttle"
	"github.com/usher-bot/usher/framework/internal/usererror"
)

// Listener hears every new or edited message where its plugin is on, before any
// command does, in the order of the plugins' priorities. It may stop the message
// with [Context.Stop]. If it fails, or has not decided within two seconds, the
// message goes on.
type Listener struct {
	// Node, if set, limits the listener to senders who hold it and are not blocked.
	// It is one of the manifest's nodes.
	Node   string
	Handle func(*Context) error
	// Enforces, if set, names the manifest's nodes whose lack the listener acts on. It
	// hears nothing in a guild where everyone holds them all, which costs next to nothing.
	Enforces []string
}

type listener struct {
	Listener
	verdicts supervise.Verdicts
	snoozes  *throttle.Snoozes
}

// Snooze keeps the sender's messages in this guild from the listener for a while, on
// every bot of the process, and so spares the work of reading them. It is false if the
// sender is snoozed already, if a million others are, or if c is not a listener's.
// A restart ends all snoozes.
func (c *Context) Snooze(length time.Duration) bool {
	who := throttle.Sender{Platform: c.Bot.platform, Guild: c.arrival.message.GuildID, ID: c.arrival.message.Sender.ID}
	return c.listener != nil && c.listener.snoozes.Start(who, c.Bot.router.opts.Clock.Now(), length)
}

// hears reports whether a sender's message is for the listener. It waits for nothing
// and runs no plugin's code, as an adapter's reading of events depends on it.
func (l *listener) hears(b *Bot, plugin *loadedPlugin, guildID, senderID string) bool {
	opts := &b.router.opts
	if len(l.Enforces) > 0 && opts.Permissions.OpenToAll(b.ruleScope(guildID), l.Enforces...) {
		return false
	}
	return !l.snoozes.Has(throttle.Sender{Platform: b.platform, Guild: guildID, ID: senderID}, opts.Clock.Now) && b.runs(plugin, guildID)
}

// listen offers the message to each listener, and reports whether one stopped it.
func (a *arrival) listen() (stopped bool) {
	for _, plugin := range a.bot.plugins {
		for _, l := range plugin.listeners {
			if !l.hears(a.bot, plugin, a.message.GuildID, a.message.Sender.ID) {
				continue
			}
			// A message that the listeners cannot judge must not pass them.
			if a.identify() != nil || a.offer(plugin, l) {
				return true
			}
		}
	}
	return false
}

// offer waits for one listener's verdict, and reports whether it stopped the message.
func (a *arrival) offer(plugin *loadedPlugin, l *listener) bool {
	router := a.bot.router
	stopped, turnedSlow := l.verdicts.Await(router.ctx, a.message.GuildID, router.opts.Timeout,
		func(ctx context.Context, stop func()) error { return a.hear(ctx, plugin, l, stop) },
		func(err error) { a.listenerFailed(plugin, err) })
	if turnedSlow {
		plugin.log.Warn().Str("guild", a.message.GuildID).Msg("a listener is slow: messages go on without its verdict")
	}
	return stopped
}

func (a *arrival) hear(ctx context.Context, plugin *loadedPlugin, l *listener, stop func()) error {
	c := a.context(ctx, plugin, l.Node)
	c.Raw, c.listener, c.stop = a.message.allText(), l, stop
	if l.Node != "" && !c.Check(l.Node).Allowed {
		return nil
	}
	c.screening = true
	return l.Handle(c)
}

func (a *arrival) listenerFailed(plugin *loadedPlugin, err error) {
	if _, meant := usererror.As(err); meant && !errors.Is(err, ErrMissingPermission) {
		a.conclude(plugin, "listener", err)
	} else {
		// Nobody asked the listener anything, so nobody gets an apology.
		supervise.LogFailure(plugin.log.Error().Str("bot", a.bot.name).Str("guild", a.message.GuildID), "listener", err)
	}
}
