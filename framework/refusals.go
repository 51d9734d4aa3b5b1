package framework

import "time"

// After refusalsAnswered refusals within refusalWindow, a sender's further ones
// go unanswered for refusalSilence.
const (
	refusalsAnswered  = 5
	refusalWindow     = 10 * time.Second
	refusalSilence    = 30 * time.Second
	sendersRemembered = 16384
)

// refusals keeps a sender from filling a chat with the bot's refusals.
type refusals struct {
	senders *memory[senderKey, refusalRecord]
}

type senderKey struct{ platform, guild, sender string }

type refusalRecord struct {
	recent      [refusalsAnswered]time.Time // oldest first
	silentUntil time.Time
}

func newRefusals() *refusals {
	return &refusals{newMemory[senderKey, refusalRecord](sendersRemembered)}
}

// allow counts a refusal, and reports whether to answer it.
func (r *refusals) allow(a *arrival, now time.Time) bool {
	key := senderKey{a.bot.platform, a.message.GuildID, a.message.Sender.ID}
	return r.senders.update(key, func(record *refusalRecord, _ bool) bool {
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
