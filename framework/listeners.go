package framework

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/usher-bot/usher/framework/internal/lanes"
	"github.com/usher-bot/usher/framework/internal/supervise"
	"github.com/usher-bot/usher/framework/internal/usererror"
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
		return l.Handle(c)
	})
	if _, meant := usererror.As(err); meant && !errors.Is(err, ErrMissingPermission) {
		a.conclude(plugin, "listener", err)
	} else if err != nil {
		// Nobody asked the listener anything, so nobody gets an apology.
		supervise.LogFailure(plugin.log.Error().Str("bot", a.bot.name).Str("guild", a.message.GuildID), "listener", err)
	}
}

// Each plugin has a queue of events to itself, so that one that hangs starves
// neither commands nor other plugins.
const (
	eventsPerGuild  = 1024
	eventsPerPlugin = 16384
)

type eventListener struct {
	handle func(*Scope, any) error
	runs   supervise.Handler
}

func (b *Bot) handleEvent(event Event) <-chan Outcome {
	tally := &eventTally{open: 1, outcome: OutcomeIgnored, result: make(chan Outcome, 1)}
	for _, plugin := range b.plugins {
		if len(plugin.events[event.Name]) == 0 || !b.runs(plugin, event.GuildID) {
			continue
		}
		for _, l := range plugin.events[event.Name] {
			tally.begin()
			key := lanes.Key{Origin: b.name, Guild: event.GuildID}
			if !b.router.submit(plugin.eventQueue, key, func() { tally.end(b.deliver(plugin, l, event)) }) {
				tally.end(OutcomeShed)
			}
		}
	}
	tally.end(OutcomeIgnored)
	return tally.result
}

func (b *Bot) deliver(plugin *loadedPlugin, l *eventListener, event Event) Outcome {
	err := l.runs.Run(b.router.ctx, event.GuildID, b.router.opts.Timeout, func(ctx context.Context) error {
		value, err := event.Decode()
		if err != nil {
			return fmt.Errorf("decode: %w", err)
		}
		return l.handle(plugin.scope(ctx, b, event.GuildID), value)
	})
	if err != nil {
		supervise.LogFailure(plugin.log.Error().Str("bot", b.name).Str("guild", event.GuildID), event.Name+" listener", err)
	}
	return outcomeOf(err)
}

// eventTally gives one outcome for all of an event's listeners: the first failure, if any.
type eventTally struct {
	mu      sync.Mutex
	open    int
	outcome Outcome
	result  chan Outcome
}

func (t *eventTally) begin() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.open++
}

func (t *eventTally) end(outcome Outcome) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if outcome != OutcomeIgnored && (t.outcome == OutcomeIgnored || t.outcome == OutcomeOK) {
		t.outcome = outcome
	}
	if t.open--; t.open == 0 {
		t.result <- t.outcome
	}
}
