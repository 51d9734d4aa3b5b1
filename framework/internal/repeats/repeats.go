// Package repeats makes one message run once, however often it is delivered or
// edited, and to however many bots.
package repeats

import (
	"hash/maphash"
	"slices"
	"time"

	"github.com/usher-bot/usher/framework/internal/lru"
)

const (
	// editWindow is how long after a message an edit of it may run a command.
	editWindow = time.Minute
	// editLag is how late an edit may arrive, after a resume or by a clock that is
	// off. Each later update of the message, such as a pin, looks like that edit again.
	editLag = 5 * time.Minute
	// messagesRemembered bounds each of the records of messages.
	messagesRemembered = 16384
)

// Message is one delivery of a message to one bot.
type Message struct {
	Platform, Bot string
	ID, Text      string
	// Edited is zero for a message that was not.
	Sent, Edited time.Time
}

// Filter remembers the latest messages.
type Filter struct {
	started time.Time
	seed    maphash.Seed
	// delivered is kept for each bot; the others for all bots of a platform.
	delivered *lru.Map[messageKey, delivery]
	claimed   *lru.Map[messageKey, version]
	run       *lru.Map[messageKey, commandRun]
}

type messageKey struct{ by, id string }

// version tells a message's edits apart: the time of the edit, or 0 for none.
type version int64

type delivery struct {
	version version
	text    uint64
	// whole is true when the message has been seen since before its first edit.
	whole bool
}

type commandRun struct {
	version version
	sent    time.Time
	by      []string
}

func versionOf(m Message) version {
	if m.Edited.IsZero() {
		return 0
	}
	return version(m.Edited.UnixMicro())
}

// New returns the filter of a process that started at that time.
func New(started time.Time) *Filter {
	return &Filter{
		started:   started,
		seed:      maphash.MakeSeed(),
		delivered: lru.New[messageKey, delivery](messagesRemembered),
		claimed:   lru.New[messageKey, version](messagesRemembered),
		run:       lru.New[messageKey, commandRun](messagesRemembered),
	}
}

// IsNew reports whether the bot has yet to see this text of the message. An update
// that carries an old edit, as a pin does, is not new.
func (s *Filter) IsNew(m Message, at time.Time) bool {
	if !m.Edited.IsZero() && at.Sub(m.Edited) > editLag {
		return false
	}
	now := delivery{versionOf(m), maphash.String(s.seed, m.Text), m.Edited.IsZero()}
	return m.ID == "" || s.delivered.Update(messageKey{m.Bot, m.ID}, func(last *delivery, known bool) bool {
		// An edit from before the start was for the process that ran then.
		isNew := !known && (m.Edited.IsZero() || !m.Edited.Before(s.started)) || known && now.version != 0 && now.version >= last.version && now.text != last.text
		now.whole = now.whole || last.whole
		*last = now
		return isNew
	})
}

// MayRun reports whether a command may come of the message. One from before the
// start, or older than what is remembered, may have run already, so its edits
// run nothing.
func (s *Filter) MayRun(m Message) bool {
	if m.Edited.IsZero() {
		return true
	}
	if m.Edited.Sub(m.Sent) > editWindow {
		return false
	}
	if ran, known := s.run.Get(messageKey{m.Platform, m.ID}); known {
		return ran.version == versionOf(m) && !slices.Contains(ran.by, m.Bot) // another bot has just run this very edit
	}
	if oldest, forgetting := s.run.NextForgotten(); forgetting && !m.Sent.After(oldest.sent) {
		return false
	}
	seen, _ := s.delivered.Get(messageKey{m.Bot, m.ID})
	return seen.whole || !m.Sent.Before(s.started)
}

// MarkRun records that the bot has run a command of the message.
func (s *Filter) MarkRun(m Message) {
	s.run.Update(messageKey{m.Platform, m.ID}, func(ran *commandRun, _ bool) bool {
		*ran = commandRun{versionOf(m), m.Sent, append(ran.by, m.Bot)}
		return true
	})
}

// Claim is true for the first bot to ask, for each version of a message.
func (s *Filter) Claim(m Message) bool {
	return m.ID == "" || s.claimed.Update(messageKey{m.Platform, m.ID}, func(last *version, known bool) bool {
		isFirst := !known || versionOf(m) > *last
		*last = versionOf(m)
		return isFirst
	})
}
