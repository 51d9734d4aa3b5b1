package supervise

import (
	"context"
	"sync"
	"time"
)

const (
	// listenerPatience is how long a message waits for one listener's verdict.
	listenerPatience = 2 * time.Second
	// slowListenerPatience replaces it in a guild while a run that missed it
	// goes on, so that a listener that hangs delays nobody by much.
	slowListenerPatience = 100 * time.Millisecond
)

// Verdicts waits for one listener to decide on each message, but not for long.
// Its zero value is ready.
type Verdicts struct {
	runs Handler
	// undecided runs have missed their verdict, and the late among them had the whole
	// patience for it. finishing runs go on after stopping their message.
	undecided, late, finishing abandoned
}

// Await starts hear, and reports whether it called stop in time. The run may go on
// after that, until its timeout. If it fails, then or later, failed is told.
// turnedSlow is true when it is the first in a while to be too late.
func (v *Verdicts) Await(parent context.Context, guildID string, timeout time.Duration,
	hear func(ctx context.Context, stop func()) error, failed func(error),
) (stop, turnedSlow bool) {
	if v.undecided.fullIn(guildID) {
		return false, false
	}
	patience, slow := listenerPatience, v.late.anyIn(guildID)
	if slow {
		patience = slowListenerPatience
	}
	deadline, limit, stopped := time.Now().Add(patience), new(Limit), make(chan struct{})
	var once sync.Once
	r, err := v.runs.start(parent, limit, guildID, timeout, func(ctx context.Context) error {
		return hear(ctx, func() {
			once.Do(func() {
				close(stopped)
				if v.finishing.fullIn(guildID) {
					limit.cutShort() // the verdict stands, but there is no room for more work
				}
			})
		})
	})
	if err != nil {
		failed(err)
		return false, false
	}
	// Where work after Stop piles up, as deletions do in a raid, waiting for it
	// would fill the guild's queue and shed its admins' commands.
	var decided <-chan struct{}
	if v.finishing.anyIn(guildID) {
		decided = stopped
	}
	await := func(done, aborted <-chan struct{}, most time.Duration) bool {
		select {
		case <-done:
			return true
		case <-aborted:
		case <-decided:
		case <-time.After(most):
		}
		return false
	}
	if await(r.done, parent.Done(), min(patience, timeout)) && r.err == nil {
		_ = limit.end()
		return isClosed(stopped), false
	}
	// Only a run that is slow or has failed needs a second goroutine.
	done := make(chan struct{})
	go func() {
		defer close(done)
		if err := r.wait(); err != nil {
			failed(err)
		}
	}()
	switch {
	case await(done, nil, time.Until(deadline)):
		return isClosed(stopped), false
	case isClosed(stopped):
		v.finishing.add(guildID, done)
		return true, false
	case !slow:
		v.late.add(guildID, done)
	}
	v.undecided.add(guildID, done)
	return false, !slow
}

func isClosed(signal <-chan struct{}) bool {
	select {
	case <-signal:
		return true
	default:
		return false
	}
}
