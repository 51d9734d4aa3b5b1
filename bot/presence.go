package bot

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/usher-bot/usher/storage"
)

// A shared store has no lock to show that a process is using it, so leases do.
const (
	// inUseLease is held by one of the running processes, while the others wait for it.
	inUseLease = "process/any"
	// leasePatience outlasts the leases of a process that was killed.
	leasePatience = 7 * time.Second
)

var errInUse = errors.New("a bot is running on this store, so nothing was changed; stop every process of it first")

// announce holds this process's leases until the returned function is called,
// and warns if another process has the same shards.
func (p *process) announce(ctx context.Context, parts parts) (leave func()) {
	store, shared := parts.store.(storage.Shared)
	if !shared {
		return func() {}
	}
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	var holders sync.WaitGroup
	holders.Go(func() { holdLease(ctx, store, inUseLease, func() {}) })
	for _, b := range p.config.Bots {
		if parts.pretend {
			break
		}
		lease := fmt.Sprintf("process/%s/%d/%v", b.Name, b.ShardCount, slices.Sorted(slices.Values(b.ShardIDs)))
		holders.Go(func() {
			warning := time.AfterFunc(leasePatience, func() {
				parts.log.Warn().Str("bot", b.Name).Msg("another process seems to run the same shards, so commands may be answered twice; " +
					"stop it, or give each its own shard_ids")
			})
			defer warning.Stop()
			holdLease(ctx, store, lease[:min(len(lease), storage.MaxKeySize)], func() { warning.Stop() })
		})
	}
	return func() {
		cancel()
		holders.Wait()
	}
}

// holdLease takes a lease, and again after each loss, until ctx ends.
func holdLease(ctx context.Context, store storage.Shared, lease string, taken func()) {
	for held := true; held && ctx.Err() == nil; {
		held = false
		// The error is that of an outage, which the store logs itself.
		_ = store.Lead(ctx, lease, func(ctx context.Context) error {
			held = true
			taken()
			<-ctx.Done()
			return nil
		})
	}
}

// whileUnused runs fn, unless a process is running on the store.
func whileUnused(ctx context.Context, store storage.Store, fn func() error) error {
	shared, isShared := store.(storage.Shared)
	if !isShared {
		return fn()
	}
	waiting, giveUp := context.WithCancel(ctx)
	defer giveUp()
	patience := time.AfterFunc(leasePatience, giveUp)
	defer patience.Stop()
	var ran bool
	var outcome error
	err := shared.Lead(waiting, inUseLease, func(context.Context) error {
		patience.Stop()
		ran, outcome = true, fn()
		return nil
	})
	switch {
	case ran:
		return outcome
	case waiting.Err() != nil && ctx.Err() == nil:
		return errInUse
	}
	return err
}
