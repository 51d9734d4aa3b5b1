package framework

import (
	"context"
	"fmt"
	"sync"

	"github.com/usher-bot/usher/framework/internal/lanes"
)

// Each plugin has a queue of events to itself, so that one that hangs starves
// neither commands nor other plugins.
const (
	eventsPerGuild  = 1024
	eventsPerPlugin = 16384
)

type eventListener struct {
	handle func(*Scope, any) error
	stuck  stragglers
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
	err := b.router.supervise(b.router.ctx, &l.stuck, event.GuildID, 0, func(ctx context.Context) error {
		value, err := event.Decode()
		if err != nil {
			return fmt.Errorf("decode: %w", err)
		}
		return l.handle(plugin.scope(ctx, b, event.GuildID), value)
	})
	if err != nil {
		logFailure(plugin.log.Error().Str("bot", b.name).Str("guild", event.GuildID), event.Name+" listener", err)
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
