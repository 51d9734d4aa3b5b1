package supervise

import (
	"context"
	"sync"
	"time"
)

// Limit is the time limit of one run, which stands still while the run waits for a
// person. Its zero value is ready for [Handler.RunWithin].
type Limit struct {
	mu      sync.Mutex
	timeout time.Duration
	ctx     *deadline
	running bool
	waiting chan struct{} // not nil during a wait, and closed at its end
}

func (l *Limit) start(parent context.Context, timeout time.Duration) context.Context {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.ctx, l.timeout, l.running = newDeadline(parent, timeout), timeout, true
	return l.ctx
}

// Wait calls wait with the limit suspended, and then gives the run's context its whole
// time again. It reports false if the run is over, or is waiting already.
func (l *Limit) Wait(wait func()) bool {
	l.mu.Lock()
	if !l.running || l.waiting != nil || l.ctx.Err() != nil {
		l.mu.Unlock()
		return false
	}
	l.waiting = make(chan struct{})
	l.mu.Unlock()

	wait()

	l.mu.Lock()
	defer l.mu.Unlock()
	close(l.waiting)
	if l.waiting = nil; l.running {
		l.ctx.renew(l.timeout)
	}
	return l.running
}

// current returns the run's context, once any wait has ended.
func (l *Limit) current() context.Context {
	for {
		l.mu.Lock()
		ctx, waiting := l.ctx, l.waiting
		l.mu.Unlock()
		if waiting == nil {
			return ctx
		}
		<-waiting
	}
}

// cutShort ends the run's context before its time.
func (l *Limit) cutShort() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.ctx.cancel()
}

// end returns the error that the run's context had before it.
func (l *Limit) end() error {
	l.mu.Lock()
	defer l.mu.Unlock()
	err := l.ctx.Err()
	l.ctx.cancel()
	l.running = false
	return err
}
