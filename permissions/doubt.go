package permissions

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/usher-bot/usher/permissions/internal/stored"
)

// settleTimeout bounds one try to learn the fate of a commit.
const settleTimeout = 3 * time.Second

// doubt marks a scope whose last commit may or may not have happened. Checks go
// on from memory, and the first read of the store that succeeds ends the doubt.
type doubt struct {
	scope   Scope
	reading atomic.Bool
}

// settle is called after a commit of unknown fate, which would have left the
// scope with that stamp. It reports whether the commit is found to have happened.
func (m *Manager) settle(ctx context.Context, scope Scope, stamp stored.Stamp) bool {
	m.mu.Lock()
	if s, followed := m.slot(scope); followed {
		s.doubt = &doubt{scope: scope}
		m.setSlot(scope, s)
		m.markStale(scope)
	}
	m.mu.Unlock()
	ctx, cancel := context.WithTimeout(ctx, settleTimeout)
	defer cancel()
	s, err := m.refresh(ctx, scope)
	return err == nil && s.stamp.Matches(stamp)
}

// settleSoon reads a doubted scope in the background. Each use of the scope calls
// it, so that a program which does not run Follow comes to match the store too.
func (m *Manager) settleSoon(d *doubt) {
	if !d.reading.CompareAndSwap(false, true) {
		return
	}
	go func() {
		ctx, cancel := context.WithTimeout(context.Background(), settleTimeout)
		defer cancel()
		if m.reload(ctx, d.scope) != nil {
			time.AfterFunc(reloadRetry, func() { d.reading.Store(false) })
		}
	}()
}
