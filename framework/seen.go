package framework

import (
	"hash/maphash"
	"slices"
	"time"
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

// seenMessages makes one message run once, however often it is delivered or
// edited, and to however many bots.
type seenMessages struct {
	seed maphash.Seed
	// delivered is kept for each bot; the others for all bots of a platform.
	delivered *memory[messageKey, delivery]
	claimed   *memory[messageKey, version]
	run       *memory[messageKey, commandRun]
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
	by      []*Bot
}

func versionOf(m Message) version {
	if m.Edited.IsZero() {
		return 0
	}
	return version(m.Edited.UnixMicro())
}

func newSeenMessages() *seenMessages {
	return &seenMessages{
		seed:      maphash.MakeSeed(),
		delivered: newMemory[messageKey, delivery](messagesRemembered),
		claimed:   newMemory[messageKey, version](messagesRemembered),
		run:       newMemory[messageKey, commandRun](messagesRemembered),
	}
}

// isNew reports whether the bot has yet to see this text of the message.
func (s *seenMessages) isNew(b *Bot, m Message) bool {
	now := delivery{versionOf(m), maphash.String(s.seed, m.Text), m.Edited.IsZero()}
	return m.ID == "" || s.delivered.update(messageKey{b.name, m.ID}, func(last *delivery, known bool) bool {
		isNew := !known || now.version != 0 && now.version >= last.version && now.text != last.text
		now.whole = now.whole || last.whole
		*last = now
		return isNew
	})
}

// mayRun reports whether a command may come of the message. One from before the
// start, or older than what is remembered, may have run already, so its edits
// run nothing.
func (s *seenMessages) mayRun(b *Bot, m Message) bool {
	if m.Edited.IsZero() {
		return true
	}
	if m.Edited.Sub(m.Sent) > editWindow || b.router.opts.Clock.Now().Sub(m.Edited) > editLag {
		return false
	}
	if ran, known := s.run.get(messageKey{b.platform, m.ID}); known {
		return ran.version == versionOf(m) && !slices.Contains(ran.by, b) // another bot has just run this very edit
	}
	if oldest, forgetting := s.run.nextForgotten(); forgetting && !m.Sent.After(oldest.sent) {
		return false
	}
	seen, _ := s.delivered.get(messageKey{b.name, m.ID})
	return seen.whole || !m.Sent.Before(b.router.started)
}

func (s *seenMessages) markRun(b *Bot, m Message) {
	s.run.update(messageKey{b.platform, m.ID}, func(ran *commandRun, _ bool) bool {
		*ran = commandRun{versionOf(m), m.Sent, append(ran.by, b)}
		return true
	})
}

// claim is true for the first bot to ask, for each version of a message.
func (s *seenMessages) claim(b *Bot, m Message) bool {
	return m.ID == "" || s.claimed.update(messageKey{b.platform, m.ID}, func(last *version, known bool) bool {
		isFirst := !known || versionOf(m) > *last
		*last = versionOf(m)
		return isFirst
	})
}
