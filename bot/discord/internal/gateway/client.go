// Package gateway keeps a bot connected to Discord's gateway: it identifies,
// beats, resumes and backs off, for each shard, and hands over every event.
package gateway

import (
	"context"
	"fmt"
	"net"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/bwmarrin/discordgo"
	"github.com/rs/zerolog"
	"golang.org/x/sync/errgroup"

	"github.com/usher-bot/usher/storage"
)

// Config says how to connect and where events go.
type Config struct {
	Token     string
	UserAgent string
	Intents   discordgo.Intent
	// ShardCount is the number of shards over all processes; 0 takes Discord's advice.
	ShardCount int
	// ShardIDs are the shards to run; empty means all.
	ShardIDs []int
	// Store, if set, holds the identify limits in Bucket, for every process that shares it.
	Store  storage.Store
	Bucket string
	Log    zerolog.Logger

	// Discover asks Discord for the gateway's address and limits.
	Discover func(context.Context) (Info, error)
	// Handle receives each event, in order for its shard. It must not block,
	// nor keep the event or its strings.
	Handle func(*Event)
	// Fallback is told the intents that Discord refused, and returns those to
	// try next. Returning the same ones makes the refusal fatal.
	Fallback func(refused discordgo.Intent) discordgo.Intent
	// OnReconnect is called each time a connection is lost or cannot be made.
	OnReconnect func()
	// Dial, if set, replaces the network.
	Dial func(ctx context.Context, network, address string) (net.Conn, error)
}

// Client runs the shards of one bot. Its zero value is ready for use.
type Client struct {
	presence atomic.Pointer[Presence]

	mu      sync.Mutex
	shards  []*shard
	intents discordgo.Intent
}

// Run keeps the shards connected until ctx ends, and then returns nil. An error
// means that trying again is of no use.
func (c *Client) Run(ctx context.Context, cfg Config) error {
	gate := newGate(cfg)
	info, err := gate.firstInfo(ctx)
	if err != nil {
		return nil // firstInfo fails only when ctx has ended
	}
	count, ids, err := planShards(cfg, info)
	if err != nil {
		return err
	}
	shards := make([]*shard, len(ids))
	for i, id := range ids {
		shards[i] = newShard(c, cfg, gate, id, count)
	}
	c.mu.Lock()
	c.shards, c.intents = shards, cfg.Intents
	c.mu.Unlock()

	group, ctx := errgroup.WithContext(ctx)
	for _, s := range shards {
		// Places are taken here, as Discord wants shards to start in order.
		place := gate.join(s.id)
		group.Go(func() error { return s.run(ctx, place) })
	}
	return group.Wait()
}

// Ready reports whether every shard has a live session.
func (c *Client) Ready() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, s := range c.shards {
		if !s.live.Load() {
			return false
		}
	}
	return len(c.shards) > 0
}

func (c *Client) currentIntents() discordgo.Intent {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.intents
}

// giveUpIntents reports whether there are fewer intents to try than the refused ones.
func (c *Client) giveUpIntents(refused discordgo.Intent, fallback func(discordgo.Intent) discordgo.Intent) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.intents == refused {
		c.intents = fallback(refused)
	}
	return c.intents != refused
}

func planShards(cfg Config, info Info) (count int, ids []int, err error) {
	count = cfg.ShardCount
	if count == 0 {
		count = max(info.Shards, 1)
	}
	if len(cfg.ShardIDs) == 0 {
		for id := range count {
			ids = append(ids, id)
		}
		return count, ids, nil
	}
	ids = slices.Compact(slices.Sorted(slices.Values(cfg.ShardIDs)))
	for _, id := range ids {
		if id < 0 || id >= count {
			return 0, nil, fmt.Errorf("shard_ids has %d, but the shards are 0 to %d: correct it or raise shard_count", id, count-1)
		}
	}
	return count, ids, nil
}
