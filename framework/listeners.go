package framework

import (
	"context"
	"errors"

	"github.com/usher-bot/usher/framework/internal/supervise"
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
}

type listener struct {
	Listener
	verdicts supervise.Verdicts
	runs     supervise.Handler
}

// listen offers the message to each listener, and reports whether one stopped it.
func (a *arrival) listen() (stopped bool) {
	for _, plugin := range a.bot.plugins {
		if len(plugin.listeners) == 0 || !a.bot.runs(plugin, a.message.GuildID) {
			continue
		}
		if err := a.identify(); err != nil {
			// The listeners cannot judge the message, so it must not pass them.
			return true
		}
		for _, l := range plugin.listeners {
			if a.offer(plugin, l) {
				return true
			}
		}
	}
	return false
}

// offer waits for one listener's verdict, and reports whether it stopped the message.
func (a *arrival) offer(plugin *loadedPlugin, l *listener) bool {
	stopped, turnedSlow := l.verdicts.Await(a.bot.router.ctx, a.message.GuildID, func(ctx context.Context, stop func()) {
		a.hear(ctx, plugin, l, stop)
	})
	if turnedSlow {
		plugin.log.Warn().Str("guild", a.message.GuildID).Msg("a listener is slow: messages go on without its verdict")
	}
	return stopped
}

func (a *arrival) hear(ctx context.Context, plugin *loadedPlugin, l *listener, stop func()) {
	err := l.runs.Run(ctx, a.message.GuildID, a.bot.router.opts.Timeout, func(ctx context.Context) error {
		c := a.context(ctx, plugin, l.Node)
		c.Raw, c.stop = a.message.allText(), stop
		if l.Node != "" && !c.Check(l.Node).Allowed {
			return nil
		}
		c.screening = true
		return l.Handle(c)
	})
	if _, meant := usererror.As(err); meant && !errors.Is(err, ErrMissingPermission) {
		a.conclude(plugin, "listener", err)
	} else if err != nil {
		// Nobody asked the listener anything, so nobody gets an apology.
		supervise.LogFailure(plugin.log.Error().Str("bot", a.bot.name).Str("guild", a.message.GuildID), "listener", err)
	}
}
