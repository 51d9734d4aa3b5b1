package rest

import (
	"errors"
	"sync"
	"time"
)

const (
	// paceWindow is Discord's second, and a margin for uneven travel times.
	paceWindow = 1050 * time.Millisecond
	// Discord bans an address for 10,000 refused requests in ten minutes. Two
	// windows of maxRefusals, end to end, stay below that.
	maxRefusals   = 4500
	refusalWindow = 10 * time.Minute
)

var errTooManyRefusals = errors.New("too many requests were refused lately, so none are sent for some minutes, lest Discord ban this address")

// global keeps the limits that span all routes.
type global struct {
	perSecond int

	mu          sync.Mutex
	sent        []time.Time // within the last paceWindow, oldest first
	pausedUntil time.Time
	refusals    int
	countedFrom time.Time
}

// admit lets one request go now, or returns how long to wait before asking again.
func (g *global) admit() (time.Duration, error) {
	g.mu.Lock()
	defer g.mu.Unlock()
	now := time.Now()
	if g.refusals >= maxRefusals && now.Sub(g.countedFrom) < refusalWindow {
		return 0, errTooManyRefusals
	}
	if wait := g.pausedUntil.Sub(now); wait > 0 {
		return wait, nil
	}
	if g.perSecond <= 0 {
		return 0, nil
	}
	// A token bucket would let twice the limit through in the second after a lull.
	for len(g.sent) > 0 && now.Sub(g.sent[0]) >= paceWindow {
		g.sent = g.sent[1:]
	}
	if len(g.sent) >= g.perSecond {
		return paceWindow - now.Sub(g.sent[0]), nil
	}
	g.sent = append(g.sent, now)
	return 0, nil
}

func (g *global) pause(wait time.Duration) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if until := time.Now().Add(wait); until.After(g.pausedUntil) {
		g.pausedUntil = until
	}
}

func (g *global) countRefusal() {
	g.mu.Lock()
	defer g.mu.Unlock()
	if now := time.Now(); now.Sub(g.countedFrom) >= refusalWindow {
		g.refusals, g.countedFrom = 0, now
	}
	g.refusals++
}
