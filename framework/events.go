package framework

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/usher-bot/usher/framework/internal/lanes"
	"github.com/usher-bot/usher/framework/internal/supervise"
)

// MemberJoined is the event of someone joining the guild.
type MemberJoined struct {
	Member Member
	// At tells one join from the next, as the platform may send an event twice. It is
	// zero if it is not known.
	At time.Time
	// Pending is true until they have accepted the guild's rules.
	Pending bool
}

// MemberChanged is the event of a change to a member, such as to their roles. The
// platform does not say what they were before.
type MemberChanged struct {
	Member  Member
	Pending bool
}

// MemberLeft is the event of someone leaving the guild, or being removed from it.
type MemberLeft struct {
	// Member has no roles.
	Member Member
}

// Reaction is the event of a reaction being added to a message, or removed.
type Reaction struct {
	ChannelID, MessageID string
	// Emoji is as it is written in a message.
	Emoji string
	// Member has only an ID if the reaction is removed, or in a DM.
	Member  Member
	Removed bool
}

// On registers a listener for one of the events that every adapter can give in the same
// form. The type of its second argument chooses the event. For all other events, see
// [Host.OnEvent].
func On[E MemberJoined | MemberChanged | MemberLeft | Reaction](h *Host, handle func(s *Scope, event E) error) {
	var names []string
	switch any(*new(E)).(type) {
	case MemberJoined:
		names = []string{"GUILD_MEMBER_ADD"}
	case MemberChanged:
		names = []string{"GUILD_MEMBER_UPDATE"}
	case MemberLeft:
		names = []string{"GUILD_MEMBER_REMOVE"}
	case Reaction:
		names = []string{"MESSAGE_REACTION_ADD", "MESSAGE_REACTION_REMOVE"}
	}
	for _, name := range names {
		h.onEvent("On", name, handle == nil, func(s *Scope, event Event) error {
			if event.Common == nil {
				return fmt.Errorf("the adapter does not give this event as a %T", *new(E))
			}
			value, err := event.Common()
			if common, ok := value.(E); ok && err == nil {
				return handle(s, common)
			}
			return fmt.Errorf("decode as %T: %w", *new(E), cmp.Or(err, errors.ErrUnsupported))
		})
	}
}

// OnEvent registers a listener for the platform's events of one name, where the
// plugin is on. Adapters wrap it with their own types, as discord.On does.
func (h *Host) OnEvent(name string, handle func(s *Scope, event any) error) {
	h.onEvent("OnEvent", name, handle == nil, func(s *Scope, event Event) error {
		value, err := event.Decode()
		if err != nil {
			return fmt.Errorf("decode: %w", err)
		}
		return handle(s, value)
	})
}

// OnEventJSON is [Host.OnEvent] for the event as the platform sent it, with the fields
// that no library knows yet.
func (h *Host) OnEventJSON(name string, handle func(s *Scope, event json.RawMessage) error) {
	h.onEvent("OnEventJSON", name, handle == nil, func(s *Scope, event Event) error {
		if event.JSON == nil {
			return errors.New("the adapter does not give this event's JSON")
		}
		return handle(s, slices.Clone(event.JSON))
	})
}

func (h *Host) onEvent(method, name string, isNil bool, handle func(*Scope, Event) error) {
	h.register(method, func() error {
		if name == "" || isNil {
			return errors.New("an event listener needs the name of a known event and a function")
		}
		h.plugin.events[name] = append(h.plugin.events[name], &eventListener{handle: handle})
		return nil
	})
}

// Event is anything else that happened on the platform.
type Event struct {
	// Name is the platform's name for it, such as GUILD_MEMBER_ADD.
	Name string
	// GuildID is empty for an event outside any guild.
	GuildID string
	// Decode returns the event's value. It is called once for each listener,
	// after [Inbox.HandleEvent] has returned.
	Decode func() (any, error)
	// Common is Decode for the listeners of [On], and returns one of its types. It is nil
	// for any other event.
	Common func() (any, error)
	// JSON is the event as the platform sent it. Nobody changes it.
	JSON []byte
}

// Each plugin has a queue of events to itself, so that one that hangs starves
// neither commands nor other plugins.
const (
	eventsPerGuild  = 1024
	eventsPerPlugin = 16384
)

type eventListener struct {
	handle func(*Scope, Event) error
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
			if !b.router.submit(plugin.eventQueue, key, func(*lanes.Place) { tally.end(b.deliver(plugin, l, event)) }) {
				tally.end(OutcomeShed)
			}
		}
	}
	tally.end(OutcomeIgnored)
	return tally.result
}

func (b *Bot) deliver(plugin *loadedPlugin, l *eventListener, event Event) Outcome {
	err := l.runs.Run(b.router.ctx, event.GuildID, b.router.opts.Timeout, func(ctx context.Context) error {
		return l.handle(plugin.scope(ctx, b, event.GuildID), event)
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
