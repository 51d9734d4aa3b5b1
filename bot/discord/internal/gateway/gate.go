package gateway

import (
	"context"
	"errors"
	"maps"
	"sync"
	"time"

	"github.com/usher-bot/usher/bot/discord/internal/pause"
	"github.com/usher-bot/usher/storage"
)

const (
	infoLifetime = time.Minute
	storeTimeout = 2 * time.Second
	ledgerKey    = "identify"
)

var errBudgetSpent = errors.New("no identifies are left for today")

// gate keeps a bot's identifies within Discord's rate and daily budget.
type gate struct {
	cfg Config

	mu     sync.Mutex
	info   Info
	seen   time.Time // when info was fetched
	doubt  bool      // whether to fetch it again regardless
	last   map[int]*place
	ledger ledger
}

// place is a shard's place in the line for its rate limit key.
type place struct {
	key   int
	ahead <-chan struct{}
	left  chan struct{}
	leave func()
}

func newGate(cfg Config) *gate {
	return &gate{cfg: cfg, last: map[int]*place{}, ledger: ledger{FreeAt: map[int]time.Time{}}}
}

// firstInfo asks for the gateway's address until it gets one or ctx ends.
func (g *gate) firstInfo(ctx context.Context) (Info, error) {
	for failures := 0; ; failures++ {
		info, err := g.refresh(ctx)
		if err == nil || ctx.Err() != nil {
			return info, ctx.Err()
		}
		g.cfg.Log.Warn().Err(err).Msg("Cannot get the gateway's address; trying again")
		if err := pause.For(ctx, pause.Backoff(time.Second, maxBackoff, failures)); err != nil {
			return Info{}, err
		}
	}
}

func (g *gate) refresh(ctx context.Context) (Info, error) {
	info, err := g.cfg.Discover(ctx)
	if err != nil {
		return Info{}, err
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	g.info, g.seen, g.doubt = info, time.Now(), false
	return info, nil
}

func (g *gate) address() string {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.info.URL
}

// doubtAddress has the address fetched again before the next identify.
func (g *gate) doubtAddress() {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.doubt = true
}

func (g *gate) stale() bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.doubt || time.Since(g.seen) > infoLifetime
}

// join puts a shard at the end of its line. The place must be left.
func (g *gate) join(shard int) *place {
	g.mu.Lock()
	defer g.mu.Unlock()
	p := &place{key: shard % max(g.info.Limit.MaxConcurrency, 1), left: make(chan struct{})}
	p.leave = sync.OnceFunc(func() { close(p.left) })
	if ahead := g.last[p.key]; ahead != nil {
		p.ahead = ahead.left
	}
	g.last[p.key] = p
	return p
}

// await returns when an identify is likely to be allowed, so that no connection
// is opened only to wait. It spends nothing.
func (g *gate) await(ctx context.Context, p *place) error {
	if p.ahead != nil {
		select {
		case <-p.ahead:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	for {
		if g.stale() {
			if _, err := g.refresh(ctx); err != nil && ctx.Err() == nil {
				g.cfg.Log.Warn().Err(err).Msg("Cannot refresh the gateway's address; using the last one")
			}
		}
		wait, exhausted := g.consult(p.key, false, nil)
		if wait == 0 {
			return nil
		}
		if exhausted {
			g.cfg.Log.Error().Stringer("wait", wait.Round(time.Second)).
				Msg("The daily identify budget is spent; waiting for it to reset, as going over would get the token reset")
			g.doubtAddress()
		}
		if err := pause.For(ctx, wait); err != nil {
			return err
		}
	}
}

// claim waits for an identify slot and spends it. The identify must follow at once.
func (g *gate) claim(ctx context.Context, p *place) error {
	for {
		wait, exhausted := g.tryClaim(ctx, p.key)
		switch {
		case wait == 0:
			return nil
		case exhausted:
			return errBudgetSpent
		}
		g.cfg.Log.Info().Stringer("wait", wait.Round(time.Millisecond)).Msg("Waiting to connect, as Discord limits how soon one session may follow another")
		if err := pause.For(ctx, wait); err != nil {
			return err
		}
	}
}

func (g *gate) tryClaim(ctx context.Context, key int) (wait time.Duration, exhausted bool) {
	if g.cfg.Store == nil {
		return g.consult(key, true, nil)
	}
	storeCtx, cancel := context.WithTimeout(ctx, storeTimeout)
	defer cancel()
	consulted := false
	err := g.cfg.Store.Update(storeCtx, g.cfg.Bucket, func(tx storage.Tx) error {
		shared, err := storage.Get[ledger](tx, ledgerKey)
		if errors.Is(err, storage.ErrUnavailable) {
			return err
		}
		// A record that is missing or unreadable is written anew.
		wait, exhausted = g.consult(key, true, &shared)
		consulted = true
		return storage.Put(tx, ledgerKey, shared)
	})
	if err != nil && ctx.Err() == nil {
		g.cfg.Log.Warn().Err(err).Msg("Cannot share the identify limits through the store; keeping to them within this process")
	}
	if !consulted {
		return g.consult(key, true, nil)
	}
	return wait, exhausted
}

// consult returns how long key must wait, and with spend takes its slot if that
// is no time at all. A shared ledger is taken into account and brought up to date.
func (g *gate) consult(key int, spend bool, shared *ledger) (wait time.Duration, exhausted bool) {
	g.mu.Lock()
	defer g.mu.Unlock()
	now := time.Now()
	if shared != nil {
		g.ledger.merge(*shared, now)
	}
	g.ledger.observe(g.info.Limit, g.seen, now)
	wait, exhausted = g.ledger.wait(key, now), g.ledger.exhausted()
	if spend && wait == 0 {
		g.ledger.spend(key, now)
	}
	if shared != nil {
		*shared = g.ledger
		shared.FreeAt = maps.Clone(g.ledger.FreeAt)
	}
	return wait, exhausted
}
