package storage

import (
	"context"
	"fmt"
	"sync"
	"time"
)

// closeWait is how long Close waits for the calls that are under way.
const closeWait = 5 * time.Second

// lifetime keeps a store from being released under the calls that use it.
type lifetime struct {
	ctx   context.Context // ends when closing begins
	stop  context.CancelFunc
	mu    sync.Mutex
	calls sync.WaitGroup
}

func newLifetime() *lifetime {
	ctx, stop := context.WithCancel(context.Background())
	return &lifetime{ctx: ctx, stop: stop}
}

// enter admits a call, which must leave afterwards.
func (l *lifetime) enter(ctx context.Context) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.ctx.Err() != nil {
		return errClosed
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	l.calls.Add(1)
	return nil
}

func (l *lifetime) leave() { l.calls.Done() }

// background runs a task that lasts until the store closes.
func (l *lifetime) background(task func(context.Context)) {
	l.calls.Go(func() { task(l.ctx) })
}

// bind returns a context that also ends when the store closes.
func (l *lifetime) bind(ctx context.Context) (context.Context, func()) {
	ctx, cancel := context.WithCancelCause(ctx)
	unbind := context.AfterFunc(l.ctx, func() { cancel(errClosed) })
	return ctx, func() {
		unbind()
		cancel(nil)
	}
}

// end refuses further calls and runs release once the present ones have left.
// Only the first end does anything.
func (l *lifetime) end(release func() error) error {
	l.mu.Lock()
	ended := l.ctx.Err() != nil
	l.stop()
	l.mu.Unlock()
	if ended {
		return nil
	}
	idle, released := make(chan struct{}), make(chan error, 1)
	go func() {
		l.calls.Wait()
		close(idle)
		released <- release()
	}()
	select {
	case <-idle:
		return <-released
	case <-time.After(closeWait):
		return fmt.Errorf("close the store: a transaction is still running after %v; every confirmed change is safe", closeWait)
	}
}

// sleep waits for d, and reports whether ctx lasted that long.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}
