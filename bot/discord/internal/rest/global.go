package rest

import (
	"sync"
	"time"
)

// paceWindow is Discord's second, and a margin for uneven travel times.
const paceWindow = 1050 * time.Millisecond

// global keeps the limits that span all of one bot's routes.
type global struct {
	perSecond int

	mu          sync.Mutex
	sent        []time.Time // within the last paceWindow, oldest first
	pausedUntil time.Time
}

// admit lets one request go now, or returns how long to wait before asking again.
func (g *global) admit() time.Duration {
	g.mu.Lock()
	defer g.mu.Unlock()
	now := time.Now()
	if wait := g.pausedUntil.Sub(now); wait > 0 {
		return wait
	}
	if g.perSecond <= 0 {
		return 0
	}
	// A token bucket would let twice the limit through in the second after a lull.
	for len(g.sent) > 0 && now.Sub(g.sent[0]) >= paceWindow {
		g.sent = g.sent[1:]
	}
	if len(g.sent) >= g.perSecond {
		return paceWindow - now.Sub(g.sent[0])
	}
	g.sent = append(g.sent, now)
	return 0
}

func (g *global) pause(wait time.Duration) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if until := time.Now().Add(wait); until.After(g.pausedUntil) {
		g.pausedUntil = until
	}
}
