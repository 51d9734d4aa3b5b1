package rest

import (
	"errors"
	"sync"
	"time"
)

const (
	// Discord bans an address for 10,000 refused requests in ten minutes. Two
	// windows of maxRefusals, end to end, stay below that.
	maxRefusals   = 4500
	refusalWindow = 10 * time.Minute
)

var errTooManyRefusals = errors.New("too many requests were refused lately, so none are sent for some minutes, lest Discord ban this address")

// Refusals keeps the limits that Discord sets for an IP address, whatever the
// token. Its zero value is ready for use.
type Refusals struct {
	mu           sync.Mutex
	counted      int
	countedFrom  time.Time
	blockedUntil time.Time
}

// admit returns how long the address is still blocked.
func (r *Refusals) admit() (time.Duration, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.counted >= maxRefusals && time.Since(r.countedFrom) < refusalWindow {
		return 0, errTooManyRefusals
	}
	return max(time.Until(r.blockedUntil), 0), nil
}

func (r *Refusals) count() {
	r.mu.Lock()
	defer r.mu.Unlock()
	if now := time.Now(); now.Sub(r.countedFrom) >= refusalWindow {
		r.counted, r.countedFrom = 0, now
	}
	r.counted++
}

func (r *Refusals) block(wait time.Duration) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if until := time.Now().Add(wait); until.After(r.blockedUntil) {
		r.blockedUntil = until
	}
}
