package permissions

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/usher-bot/usher/permissions/internal/stored"
	"github.com/usher-bot/usher/storage"
)

const reloadRetry = 500 * time.Millisecond

// Follow keeps the scopes in memory current with the changes of other
// processes, until ctx ends. While the store is down, checks go on from memory.
// If the store is no [storage.Shared], Follow returns at once.
func (m *Manager) Follow(ctx context.Context) {
	shared, ok := m.store.(storage.Shared)
	if !ok {
		return
	}
	var watching sync.WaitGroup
	defer watching.Wait()
	watching.Go(func() { shared.Watch(ctx, stored.BucketPrefix, m.noteBucket) })

	// After a lost connection every scope is in the backlog, which must not
	// hold up the news of a single one.
	var backlog []Scope
	for ctx.Err() == nil {
		var urgent []Scope
		urgent, backlog = m.takeStale(backlog)
		if len(urgent) == 0 && len(backlog) > 0 {
			urgent, backlog = backlog[:1], backlog[1:]
		}
		var retry <-chan time.Time
		if failed := m.reloadAll(ctx, urgent); len(failed) > 0 {
			backlog, retry = withScopes(backlog, failed), time.After(reloadRetry)
		} else if len(backlog) > 0 {
			continue
		}
		select {
		case <-ctx.Done():
		case <-m.wake:
		case <-retry:
		}
	}
}

func withScopes(list, more []Scope) []Scope {
	for _, scope := range more {
		if !slices.Contains(list, scope) {
			list = append(list, scope)
		}
	}
	return list
}

func (m *Manager) noteBucket(bucket string) {
	if platform, guild, ok := stored.ParseBucket(bucket); ok {
		m.noteStale(Scope{platform, guild})
	} else if bucket == "" {
		m.mu.Lock()
		m.allStale = true
		m.mu.Unlock()
		m.wakeFollower()
	}
}

func (m *Manager) noteStale(scope Scope) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if _, followed := m.slot(scope); followed {
		m.markStale(scope)
	}
}

// markStale is called with mu held.
func (m *Manager) markStale(scope Scope) {
	m.stale[scope] = true
	m.wakeFollower()
}

func (m *Manager) wakeFollower() {
	select {
	case m.wake <- struct{}{}:
	default:
	}
}

// takeStale returns the scopes that are known to have changed, and the backlog
// of those that may have. Global rules bear on every guild, so they never wait.
func (m *Manager) takeStale(backlog []Scope) (urgent, nextBacklog []Scope) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.allStale {
		m.allStale, backlog = false, nil
		for _, p := range m.platforms {
			m.stale[Scope{Platform: p.name}] = true
			for guild := range p.guilds {
				backlog = append(backlog, Scope{p.name, guild})
			}
		}
	}
	urgent = slices.Collect(maps.Keys(m.stale))
	clear(m.stale)
	return urgent, backlog
}

// reloadAll returns the scopes that are worth another try.
func (m *Manager) reloadAll(ctx context.Context, scopes []Scope) (failed []Scope) {
	for _, scope := range scopes {
		err := m.reload(ctx, scope)
		if err != nil && !errors.Is(err, stored.ErrUnreadable) {
			failed = append(failed, scope)
		}
		if err != nil && m.onError != nil && ctx.Err() == nil {
			m.onError(err)
		}
	}
	return failed
}

func (m *Manager) reload(ctx context.Context, scope Scope) error {
	if _, followed := m.held(scope); !followed {
		return nil
	}
	_, err := m.refresh(ctx, scope)
	if errors.Is(err, stored.ErrUnreadable) {
		// What is in memory is known to be out of date, so checks must fail.
		m.mu.Lock()
		m.setSlot(scope, state{})
		m.mu.Unlock()
	}
	return err
}
