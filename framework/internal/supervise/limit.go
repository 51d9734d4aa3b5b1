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
	parent  context.Context
	timeout time.Duration
	ctx     context.Context
	cancel  context.CancelFunc // nil once the run is over
	waiting chan struct{}      // not nil during a wait, and closed at its end
}

func (l *Limit) start(parent context.Context, timeout time.Duration) context.Context {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.parent, l.timeout = parent, timeout
	l.ctx, l.cancel = WithTimeout(parent, timeout)
	return l.ctx
}

// Wait calls wait with the limit suspended, and returns the context in which the run
// has its whole time again. It fails if the run is over, or is waiting already.
func (l *Limit) Wait(wait func()) (context.Context, bool) {
	l.mu.Lock()
	if l.cancel == nil || l.waiting != nil || l.ctx.Err() != nil {
		l.mu.Unlock()
		return nil, false
	}
	l.waiting = make(chan struct{})
	l.mu.Unlock()

	wait()

	l.mu.Lock()
	defer l.mu.Unlock()
	close(l.waiting)
	if l.waiting = nil; l.cancel == nil {
		return nil, false
	}
	// The earlier context may live to its deadline, as the handler may have derived others.
	earlier := l.cancel
	ctx, cancel := context.WithTimeout(l.parent, l.timeout)
	l.ctx, l.cancel = ctx, func() { cancel(); earlier() }
	return ctx, true
}

// current returns the run's latest context, once any wait has ended.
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
	if l.cancel != nil {
		l.cancel()
	}
}

// end returns the error that the run's latest context had before it.
func (l *Limit) end() error {
	l.mu.Lock()
	defer l.mu.Unlock()
	err := l.ctx.Err()
	l.cancel()
	l.cancel = nil
	return err
}
