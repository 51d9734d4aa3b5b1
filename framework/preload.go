package framework

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

// preloader reads guilds' rules in the background, one guild at a time, so that
// ten thousand guilds arriving at once neither block the socket nor swamp the store.
type preloader struct {
	wake chan struct{}

	mu      sync.Mutex
	pending map[permissions.Scope]struct{}
}

func newPreloader() *preloader {
	return &preloader{wake: make(chan struct{}, 1), pending: map[permissions.Scope]struct{}{}}
}

func (p *preloader) add(scope permissions.Scope) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.pending[scope] = struct{}{}
	select {
	case p.wake <- struct{}{}:
	default:
	}
}

func (p *preloader) take() []permissions.Scope {
	p.mu.Lock()
	defer p.mu.Unlock()
	scopes := slices.Collect(maps.Keys(p.pending))
	clear(p.pending)
	return scopes
}

func (p *preloader) run(ctx context.Context, manager *permissions.Manager, log *zerolog.Logger) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-p.wake:
		}
		for _, scope := range p.take() {
			err := manager.Load(ctx, scope)
			switch {
			case ctx.Err() != nil:
				return
			case errors.Is(err, storage.ErrUnavailable):
				log.Warn().Err(err).Msg("cannot load rules for now; trying again")
				p.add(scope)
				pause(ctx)
			case err != nil:
				log.Error().Err(err).Str("guild", scope.Guild).Msg("cannot load a guild's rules; its commands are refused")
			}
		}
	}
}

// pause waits before another try at the store.
func pause(ctx context.Context) {
	select {
	case <-ctx.Done():
	case <-time.After(time.Second):
	}
}
