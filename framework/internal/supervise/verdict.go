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
	// undecided runs have missed their verdict, and the late among them had the whole
	// patience for it. finishing runs go on after stopping their message.
	undecided, late, finishing abandoned
}

// Await starts hear, and reports whether it called stop in time. The run may go on
// after that. turnedSlow is true when it is the first in a while to be too late.
func (v *Verdicts) Await(ctx context.Context, guildID string, hear func(ctx context.Context, stop func())) (stop, turnedSlow bool) {
	if v.undecided.fullIn(guildID) {
		return false, false
	}
	patience, slow := listenerPatience, v.late.anyIn(guildID)
	if slow {
		patience = slowListenerPatience
	}
	stopped, done := v.start(ctx, guildID, hear)
	// Where work after Stop piles up, as deletions do in a raid, waiting for it
	// would fill the guild's queue and shed its admins' commands.
	var decided <-chan struct{}
	if v.finishing.anyIn(guildID) {
		decided = stopped
	}
	select {
	case <-done:
		return isClosed(stopped), false
	case <-decided:
	case <-time.After(patience):
	}
	if isClosed(stopped) {
		v.finishing.add(guildID, done)
		return true, false
	}
	if !slow {
		v.late.add(guildID, done)
	}
	v.undecided.add(guildID, done)
	return false, !slow
}

// start returns channels that close when hear calls stop, and when it ends.
func (v *Verdicts) start(ctx context.Context, guildID string, hear func(context.Context, func())) (stopped, done chan struct{}) {
	stopped, done = make(chan struct{}), make(chan struct{})
	go func() {
		defer close(done)
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		hear(ctx, sync.OnceFunc(func() {
			close(stopped)
			if v.finishing.fullIn(guildID) {
				cancel() // the verdict stands, but there is no room for more work
			}
		}))
	}()
	return stopped, done
}

func isClosed(signal <-chan struct{}) bool {
	select {
	case <-signal:
		return true
	default:
		return false
	}
}
