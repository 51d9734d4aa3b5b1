package supervise

import (
	"context"
	"sync"
	"time"
)

// WithTimeout is [context.WithTimeout] for work that seldom waits. Its timer, and its
// entry in the parent, are made only if someone asks for Done. So if both the parent
// and the time ended unwatched, it cannot tell which was first, and blames the time.
func WithTimeout(parent context.Context, timeout time.Duration) (context.Context, context.CancelFunc) {
	d := newDeadline(parent, timeout)
	return d, d.cancel
}

func newDeadline(parent context.Context, timeout time.Duration) *deadline {
	return &deadline{parent: parent, at: time.Now().Add(timeout)}
}

type deadline struct {
	parent context.Context

	mu sync.Mutex
	at time.Time
	// ended is the error, if the end came before anyone asked for Done.
	ended     error
	timed     context.Context
	stopTimer context.CancelFunc
}

func (d *deadline) Deadline() (time.Time, bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if earlier, ok := d.parent.Deadline(); ok && earlier.Before(d.at) {
		return earlier, true
	}
	return d.at, true
}

func (d *deadline) Done() <-chan struct{} {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.timed == nil {
		if d.timed, d.stopTimer = context.WithDeadline(d.parent, d.at); d.ended != nil {
			d.stopTimer()
		}
	}
	return d.timed.Done()
}

func (d *deadline) Err() error {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.err()
}

// err needs the lock held.
func (d *deadline) err() error {
	switch {
	case d.ended != nil:
	case d.timed != nil:
		return d.timed.Err()
	case !time.Now().Before(d.at):
		d.ended = context.DeadlineExceeded
	default:
		d.ended = d.parent.Err()
	}
	return d.ended
}

// Value asks the timed context, so that a child finds it and needs no goroutine.
func (d *deadline) Value(key any) any {
	d.mu.Lock()
	timed := d.timed
	d.mu.Unlock()
	if timed == nil {
		return d.parent.Value(key)
	}
	return timed.Value(key)
}

// renew starts the time anew. It does so in place, as other goroutines may be reading
// the context. Those that were derived from it keep the earlier deadline.
func (d *deadline) renew(timeout time.Duration) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.at, d.ended = time.Now().Add(timeout), nil
	earlier := d.stopTimer
	timed, stop := context.WithDeadline(d.parent, d.at)
	d.timed, d.stopTimer = timed, stop
	if earlier != nil {
		d.stopTimer = func() { stop(); earlier() }
	}
}

func (d *deadline) cancel() {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.timed != nil {
		d.stopTimer()
	} else if d.err() == nil {
		d.ended = context.Canceled
	}
}
