package framework

import (
	"context"
	"errors"
	"sync"
	"time"
)

const (
	// listenerPatience is how long a message waits for one listener's verdict.
	listenerPatience = 2 * time.Second
	// slowListenerPatience replaces it in a guild while a run that missed it
	// goes on, so that a listener that hangs delays nobody by much.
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
	// undecided runs have missed their verdict, and the late among them had the whole
	// patience for it. finishing runs go on after Stop.
	undecided, late, finishing, stuck stragglers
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
	guildID := a.message.GuildID
	if l.undecided.fullIn(guildID) {
		return false
	}
	patience, slow := listenerPatience, l.late.anyIn(guildID)
	if slow {
		patience = slowListenerPatience
	}
	stopped, done := a.startListener(plugin, l)
	// Where work after Stop piles up, as deletions do in a raid, waiting for it
	// would fill the guild's queue and shed its admins' commands.
	var decided <-chan struct{}
	if l.finishing.anyIn(guildID) {
		decided = stopped
	}
	select {
	case <-done:
		return isClosed(stopped)
	case <-decided:
	case <-time.After(patience):
	}
	if isClosed(stopped) {
		l.finishing.add(guildID, done)
		return true
	}
	if !slow {
		l.late.add(guildID, done)
		plugin.log.Warn().Str("guild", guildID).Msg("a listener is slow: messages go on without its verdict")
	}
	l.undecided.add(guildID, done)
	return false
}

// startListener returns channels that close when the listener calls Stop, and when it ends.
func (a *arrival) startListener(plugin *loadedPlugin, l *listener) (stopped, done chan struct{}) {
	stopped, done = make(chan struct{}), make(chan struct{})
	go func() {
		defer close(done)
		ctx, cancel := context.WithCancel(a.bot.router.ctx)
		defer cancel()
		a.hear(ctx, plugin, l, sync.OnceFunc(func() {
			close(stopped)
			if l.finishing.fullIn(a.message.GuildID) {
				cancel() // the verdict stands, but there is no room for more work
			}
		}))
	}()
	return stopped, done
}

func isClosed(signal <-chan struct{}) bool {
	select {
	case <-signal:
		return true
	default:
		return false
	}
}

func (a *arrival) hear(ctx context.Context, plugin *loadedPlugin, l *listener, stop func()) {
	err := a.bot.router.supervise(ctx, &l.stuck, a.message.GuildID, 0, func(ctx context.Context) error {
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
