package throttle

import (
	"time"

	"github.com/usher-bot/usher/framework/internal/lru"
)

// After refusalsAnswered refusals within refusalWindow, a sender's further ones
// go unanswered for refusalSilence.
const (
	refusalsAnswered  = 5
	refusalWindow     = 10 * time.Second
	refusalSilence    = 30 * time.Second
	sendersRemembered = 16384
)

// Refusals keeps a sender from filling a chat with the bot's refusals.
type Refusals struct {
	senders *lru.Map[Sender, refusalRecord]
}

// Sender is one user in one guild.
type Sender struct{ Platform, Guild, ID string }

type refusalRecord struct {
	recent      [refusalsAnswered]time.Time // oldest first
	silentUntil time.Time
}

// NewRefusals returns a limit that has counted nothing.
func NewRefusals() *Refusals {
	return &Refusals{lru.New[Sender, refusalRecord](sendersRemembered)}
}

// Allow counts a refusal, and reports whether to answer it.
func (r *Refusals) Allow(sender Sender, now time.Time) bool {
	return r.senders.Update(sender, func(record *refusalRecord, _ bool) bool {
		if now.Before(record.silentUntil) {
			return false
		}
		copy(record.recent[:], record.recent[1:])
		record.recent[refusalsAnswered-1] = now
		if now.Sub(record.recent[0]) <= refusalWindow {
			record.silentUntil = now.Add(refusalSilence)
		}
		return true
	})
}
