package framework

import (
	"context"
	"errors"
	"sync/atomic"
	"time"
)

const (
	// listenerPatience is how long a message waits for one listener's verdict.
	listenerPatience = 2 * time.Second
	// slowListenerPatience replaces it after a listener has missed it, until the
	// listener is in time again, so that one that hangs delays nobody by much.
	slowListenerPatience = 100 * time.Millisecond
)

// Listener hears every new or edited message where its plugin is on, before any
// command does, in the order of the plugins' priorities. It may stop the message
// with [Context.Stop]. If it fails, or has not decided within two seconds, the
// message goes on.
type Listener struct {
	// Node, if set, limits the listener to senders who hold it. It is one of the
	// manifest's nodes.
	Node   string
	Handle func(*Context) error
}

type listener struct {
	Listener
	overdue, stuck atomic.Int32
	slow           atomic.Bool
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

func (a *arrival) offer(plugin *loadedPlugin, l *listener) bool {
	if l.overdue.Load() >= mostStuck {
		return false
	}
	var stopped atomic.Bool
	done, began := make(chan struct{}), time.Now()
	go func() {
		defer close(done)
		a.hear(plugin, l, func() { stopped.Store(true) })
		if time.Since(began) < listenerPatience {
			l.slow.Store(false)
		}
	}()
	patience := listenerPatience
	if l.slow.Load() {
		patience = slowListenerPatience
	}
	select {
	case <-done:
	case <-time.After(patience):
		if !stopped.Load() && patience == listenerPatience {
			l.slow.Store(true)
			plugin.log.Warn().Msg("a listener is slow: messages go on without its verdict")
		}
		l.overdue.Add(1)
		go func() { <-done; l.overdue.Add(-1) }()
	}
	return stopped.Load()
}

func (a *arrival) hear(plugin *loadedPlugin, l *listener, stop func()) {
	router := a.bot.router
	err := router.supervise(router.ctx, &l.stuck, 0, func(ctx context.Context) error {
		c := a.context(ctx, plugin, l.Node)
		c.Raw, c.stop = a.message.Text, stop
		if l.Node != "" && !c.Check(l.Node).Allowed {
			return nil
		}
		return l.Handle(c)
	})
	if _, meant := errors.AsType[*userError](err); meant {
		a.conclude(&plugin.log, "listener", err)
	} else if err != nil {
		// Nobody asked the listener anything, so nobody gets an apology.
		logFailure(plugin.log.Error().Str("bot", a.bot.name).Str("guild", a.message.GuildID), "listener", err)
	}
}
