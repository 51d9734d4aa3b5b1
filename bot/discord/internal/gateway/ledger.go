package gateway

import (
	"cmp"
	"time"
)

const (
	// identifyEvery is Discord's five seconds, and a margin for the way there.
	identifyEvery = 5500 * time.Millisecond
	budgetPeriod  = 24 * time.Hour
	usualBudget   = 1000
	// spareIdentifies are never spent: reaching the limit gets the token reset.
	spareIdentifies = 1
)

// Info is Discord's answer to GET /gateway/bot.
type Info struct {
	URL    string     `json:"url"`
	Shards int        `json:"shards"`
	Limit  StartLimit `json:"session_start_limit"`
}

// StartLimit says how many sessions a bot may start.
type StartLimit struct {
	Total          int   `json:"total"`
	Remaining      int   `json:"remaining"`
	ResetAfter     int64 `json:"reset_after"` // in milliseconds
	MaxConcurrency int   `json:"max_concurrency"`
}

// Exhausted reports whether no session will be started until the limit resets.
func (l StartLimit) Exhausted() bool { return l.Total > 0 && l.Remaining <= spareIdentifies }

// ledger records the identifies of one bot.
type ledger struct {
	Remaining int               `json:"remaining"`
	ResetAt   time.Time         `json:"reset_at"`
	FreeAt    map[int]time.Time `json:"free_at"` // by rate limit key
}

// observe takes in a limit that Discord reported at the time seen. The lower of
// the two counts stands, since either may have missed an identify.
func (l *ledger) observe(limit StartLimit, seen, now time.Time) {
	if !now.Before(l.ResetAt) {
		l.Remaining, l.ResetAt = cmp.Or(limit.Total, usualBudget), now.Add(budgetPeriod)
	}
	resetAt := seen.Add(time.Duration(limit.ResetAfter) * time.Millisecond)
	if limit.Total > 0 && now.Before(resetAt) && limit.Remaining <= l.Remaining {
		l.Remaining, l.ResetAt = limit.Remaining, resetAt
	}
}

// merge takes in another record of the same bot, keeping the stricter of each limit.
func (l *ledger) merge(other ledger, now time.Time) {
	if now.Before(other.ResetAt) && (other.Remaining < l.Remaining || !now.Before(l.ResetAt)) {
		l.Remaining, l.ResetAt = other.Remaining, other.ResetAt
	}
	for key, at := range other.FreeAt {
		if latest := now.Add(identifyEvery); at.After(latest) {
			at = latest // written by a clock that runs ahead
		}
		if at.After(l.FreeAt[key]) {
			l.FreeAt[key] = at
		}
	}
}

func (l *ledger) exhausted() bool { return l.Remaining <= spareIdentifies }

// wait returns how long it is until key may identify.
func (l *ledger) wait(key int, now time.Time) time.Duration {
	if l.exhausted() {
		return max(l.ResetAt.Sub(now), time.Second)
	}
	return max(l.FreeAt[key].Sub(now), 0)
}

func (l *ledger) spend(key int, now time.Time) {
	l.Remaining--
	l.FreeAt[key] = now.Add(identifyEvery)
}
