package discord

import (
	"cmp"
	"encoding/json"
	"strings"
	"sync/atomic"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"
	"golang.org/x/time/rate"

	"github.com/usher-bot/usher/bot/discord/internal/gateway"
	"github.com/usher-bot/usher/bot/discord/internal/payload"
	"github.com/usher-bot/usher/framework"
)

// receiver passes the gateway's events to the directory and to the inbox.
type receiver struct {
	*Adapter
	inbox *framework.Inbox
	// heard are the events that plugins listen to.
	heard map[string]eventKind

	seenInteractions *lru.Cache[string, struct{}]
	openInteractions chan struct{}
	// lastLate is closed once the last late interaction has been queued or dropped.
	lastLate atomic.Pointer[chan struct{}]
	// titleFetches holds a place for each post whose title is being fetched.
	titleFetches chan struct{}
	shedLog      rate.Sometimes
}

func newReceiver(a *Adapter, inbox *framework.Inbox) *receiver {
	r := &receiver{
		Adapter: a, inbox: inbox, heard: map[string]eventKind{},
		seenInteractions: newCache[string, struct{}](),
		openInteractions: make(chan struct{}, maxOpenInteractions),
		titleFetches:     make(chan struct{}, maxTitleFetches),
		shedLog:          rate.Sometimes{Interval: time.Minute},
	}
	a.running.Store(inbox)
	kinds := eventKinds()
	for _, name := range inbox.Events() {
		kind, known := kinds[name]
		if !known {
			// It is passed on all the same, as Discord may have added it.
			a.log.Warn().Str("event", name).Msg("A plugin listens to an event that Usher does not know; if it never comes, check its spelling")
		}
		r.heard[name] = kind
	}
	return r
}

// handle runs on a shard's reading goroutine, and so waits for nothing.
func (r *receiver) handle(e *gateway.Event) {
	var guildID string
	var err error
	switch e.Type {
	case "MESSAGE_CREATE":
		if !e.FromBot && r.inbox.WantsNew(e.GuildID, e.AuthorID, e.Content) {
			err = r.message(e)
		}
	case "MESSAGE_UPDATE":
		if r.inbox.Wants(e.GuildID, e.Content) {
			err = r.message(e)
		}
	case interactionEvent:
		err = r.interaction(e)
	default:
		guildID, err = r.updateDirectory(e)
	}
	if err != nil {
		r.log.Error().Err(err).Msg("Skipped an event that cannot be read")
	}
	if kind, ok := r.heard[e.Type]; ok {
		r.announce(e, kind, cmp.Or(guildID, e.GuildID))
	}
}

func (r *receiver) updateDirectory(e *gateway.Event) (guildID string, err error) {
	guildID, err = r.directory.Apply(e)
	switch e.Type {
	case "READY":
		if ready, err := gateway.Data[sessionStart](e); err == nil && ready.Application.ID != "" {
			r.confirmApplication(ready.Application.ID, r.inbox)
		}
	case "GUILD_DELETE":
		// In an outage the guild comes back, and the store may be down by then.
		if gone, err := gateway.Data[guildGone](e); err == nil && !gone.Unavailable {
			r.inbox.Unload(guildID)
		}
	case "GUILD_CREATE":
		if _, available := r.directory.Guild(guildID); available {
			r.inbox.Preload(guildID)
		}
	case "THREAD_UPDATE", "THREAD_DELETE", "CHANNEL_UPDATE", "CHANNEL_DELETE":
		if changed, err := gateway.Data[identified](e); err == nil {
			r.fetched.Remove(changed.ID)
		}
	}
	return guildID, err
}

func (r *receiver) announce(e *gateway.Event, kind eventKind, guildID string) {
	data, err := gateway.Data[json.RawMessage](e)
	r.inbox.HandleEvent(framework.Event{
		Name: strings.Clone(e.Type), GuildID: strings.Clone(guildID), JSON: data, Common: payload.Common(e.Type, data),
		Decode: func() (any, error) {
			if err != nil {
				return nil, err
			}
			return kind.decode(data)
		},
	})
}

type identified struct {
	ID string `json:"id"`
}

type guildGone struct {
	Unavailable bool `json:"unavailable"`
}

type sessionStart struct {
	Application identified `json:"application"`
}
