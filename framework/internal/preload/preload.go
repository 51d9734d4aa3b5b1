// Package preload reads guilds' rules ahead of their first command.
package preload

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"

	"github.com/rs/zerolog"

	"github.com/usher-bot/usher/framework/internal/retry"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

// Queue reads guilds' rules in the background, one guild at a time, so that
// ten thousand guilds arriving at once neither block the socket nor swamp the store.
type Queue struct {
	wake chan struct{}

	mu      sync.Mutex
	pending map[permissions.Scope]struct{}
}

// New returns an empty queue.
func New() *Queue {
	return &Queue{wake: make(chan struct{}, 1), pending: map[permissions.Scope]struct{}{}}
}

// Add asks for a guild's rules. It never blocks.
func (p *Queue) Add(scope permissions.Scope) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.pending[scope] = struct{}{}
	select {
	case p.wake <- struct{}{}:
	default:
	}
}

func (p *Queue) take() []permissions.Scope {
	p.mu.Lock()
	defer p.mu.Unlock()
	scopes := slices.Collect(maps.Keys(p.pending))
	clear(p.pending)
	return scopes
}

// Run calls load for each guild that is added, until ctx ends.
func (p *Queue) Run(ctx context.Context, load func(context.Context, permissions.Scope) error, log *zerolog.Logger) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-p.wake:
		}
		for _, scope := range p.take() {
			err := load(ctx, scope)
			switch {
			case ctx.Err() != nil:
				return
			case errors.Is(err, storage.ErrUnavailable):
				log.Warn().Err(err).Msg("cannot load rules for now; trying again")
				p.Add(scope)
				retry.Pause(ctx)
			case err != nil:
				log.Error().Err(err).Str("guild", scope.Guild).Msg("cannot load a guild's rules; its commands are refused")
			}
		}
	}
}
