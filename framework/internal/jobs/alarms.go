package jobs

import (
	"sync"
	"time"

	"github.com/usher-bot/usher/storage"
)

// longestSleep bounds the harm of a clock that is set, or a machine that was suspended.
const longestSleep = time.Hour

// Clock tells the time and runs functions later.
type Clock interface {
	Now() time.Time
	AfterFunc(d time.Duration, fn func()) (stop func() bool)
}

// alarms calls step for each place at its time, and never twice at once for one place.
type alarms struct {
	clock Clock
	steps sync.WaitGroup

	mu    sync.Mutex
	step  func(Place, *lane) (next time.Time)
	lanes map[Place]*lane // nil unless started
}

type lane struct {
	at       time.Time // of the next step, if one is wanted
	cancel   func() bool
	stepping bool

	// Only a step uses these.
	waitingSince time.Time
	record       func(storage.Tx) error
}

// wait returns when to look again. The longer it has been, the less often that is worthwhile.
func (l *lane) wait(now time.Time) time.Time {
	if l.waitingSince.IsZero() {
		l.waitingSince = now
	}
	return now.Add(min(max(now.Sub(l.waitingSince)/10, time.Second), time.Minute))
}

func (a *alarms) start(step func(Place, *lane) time.Time) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.step, a.lanes = step, map[Place]*lane{}
}

// stop waits for the steps under way.
func (a *alarms) stop() {
	a.mu.Lock()
	for _, l := range a.lanes {
		l.cancel()
	}
	a.lanes = nil
	a.mu.Unlock()
	a.steps.Wait()
}

// set asks for a step at a place, no later than at.
func (a *alarms) set(p Place, at time.Time) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.lanes == nil {
		return
	}
	l := a.lanes[p]
	if l == nil {
		l = &lane{cancel: func() bool { return true }}
		a.lanes[p] = l
	}
	if l.at.IsZero() || at.Before(l.at) {
		l.at = at
		// An alarm that cannot be cancelled has rung, and its step is about to begin.
		if !l.stepping && l.cancel() {
			a.arm(p, l)
		}
	}
}

func (a *alarms) arm(p Place, l *lane) {
	l.cancel = a.clock.AfterFunc(min(l.at.Sub(a.clock.Now()), longestSleep), func() { a.ring(p, l) })
}

func (a *alarms) ring(p Place, l *lane) {
	a.mu.Lock()
	if a.lanes == nil {
		a.mu.Unlock()
		return
	}
	l.stepping, l.at = true, time.Time{}
	a.steps.Add(1)
	a.mu.Unlock()
	defer a.steps.Done()

	next := a.step(p, l)

	a.mu.Lock()
	defer a.mu.Unlock()
	if l.stepping = false; l.at.IsZero() || !next.IsZero() && next.Before(l.at) {
		l.at = next
	}
	if l.at.IsZero() || a.lanes == nil {
		delete(a.lanes, p)
		return
	}
	a.arm(p, l)
}
