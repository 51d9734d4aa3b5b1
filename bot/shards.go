package bot

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/usher-bot/usher/bot/internal/presence"
	"github.com/usher-bot/usher/storage"
)

// claimShards warns if another process has the same shards, by holding a lease
// on them until the returned function is called.
func (p *process) claimShards(ctx context.Context, parts parts) (release func()) {
	store, shared := parts.store.(storage.Shared)
	if !shared || parts.pretend {
		return func() {}
	}
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	var holders sync.WaitGroup
	for _, b := range p.config.Bots {
		lease := fmt.Sprintf("process/%s/%d/%v", b.Name, b.ShardCount, slices.Sorted(slices.Values(b.ShardIDs)))
		holders.Go(func() {
			warning := time.AfterFunc(presence.Patience, func() {
				parts.log.Warn().Str("bot", b.Name).Msg("another process seems to run the same shards, so commands may be answered twice; " +
					"stop it, or give each its own shard_ids")
			})
			defer warning.Stop()
			presence.Hold(ctx, store, lease[:min(len(lease), storage.MaxKeySize)], func(context.Context) { warning.Stop() })
		})
	}
	return func() {
		cancel()
		holders.Wait()
	}
}
