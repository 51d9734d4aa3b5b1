package settings

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"strings"
	"sync"

	"github.com/rs/zerolog"

	"github.com/usher-bot/usher/framework/internal/retry"
	"github.com/usher-bot/usher/storage"
)

// Key names a guild or user.
type Key struct{ Platform, ID string }

// Cache holds all settings of one kind in memory. Few change theirs, so all are
// read at the start and no message waits on the store.
type Cache[V any] struct {
	store  storage.Store
	prefix string
	none   *V

	// syncing keeps a slow reload from overwriting a newer change.
	syncing sync.Mutex
	// doubted has the bucket of a commit of unknown fate, or the prefix after several.
	doubted chan string

	mu     sync.RWMutex
	values map[Key]*V
}

// Load reads the buckets that begin with prefix.
func Load[V any](ctx context.Context, store storage.Store, prefix string) (*Cache[V], error) {
	c := &Cache[V]{store: store, prefix: prefix, none: new(V), doubted: make(chan string, 1), values: map[Key]*V{}}
	return c, c.load(ctx, prefix)
}

// Get returns settings that the caller must not change. The pointer is another
// after each change.
func (c *Cache[V]) Get(key Key) *V {
	c.mu.RLock()
	defer c.mu.RUnlock()
	return cmp.Or(c.values[key], c.none)
}

// Len returns how many guilds or users have settings.
func (c *Cache[V]) Len() int {
	c.mu.RLock()
	defer c.mu.RUnlock()
	return len(c.values)
}

func (c *Cache[V]) put(key Key, value *V) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.values[key] = value
}

// Update changes settings in the store, and then in memory. After a commit of unknown
// fate, [Cache.Follow] reads what the store has.
func (c *Cache[V]) Update(ctx context.Context, key Key, change func(*V)) error {
	c.syncing.Lock()
	defer c.syncing.Unlock()
	var value V
	bucket := c.prefix + key.Platform + "/" + key.ID
	err := c.store.Update(ctx, bucket, func(tx storage.Tx) (err error) {
		if value, err = storage.Get[V](tx, valueKey); err != nil && !errors.Is(err, storage.ErrNotFound) {
			return err
		}
		change(&value)
		return storage.Put(tx, valueKey, value)
	})
	if err == nil {
		c.put(key, &value)
	} else if errors.Is(err, storage.ErrCommitUnknown) {
		select {
		case <-c.doubted:
			bucket = c.prefix
		default:
		}
		c.doubted <- bucket // there is room, as updates take turns
	}
	return err
}

func (c *Cache[V]) load(ctx context.Context, prefix string) error {
	c.syncing.Lock()
	defer c.syncing.Unlock()
	stored := map[Key]*V{}
	err := c.store.Walk(ctx, prefix, func(bucket, _ string, data []byte) error {
		value := new(V)
		if err := json.Unmarshal(data, value); err != nil {
			return fmt.Errorf("read %s: %w", bucket, err)
		}
		platform, id, _ := strings.Cut(strings.TrimPrefix(bucket, c.prefix), "/")
		stored[Key{platform, id}] = value
		return nil
	})
	if err != nil {
		return err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if prefix == c.prefix {
		clear(c.values) // a failover may have lost a bucket
	}
	maps.Copy(c.values, stored)
	return nil
}

// Follow keeps memory true to the store until ctx ends. It reads other processes'
// changes, and those of this one that may or may not have been saved.
func (c *Cache[V]) Follow(ctx context.Context, log *zerolog.Logger) {
	reload := func(bucket string) {
		for {
			err := c.load(ctx, cmp.Or(bucket, c.prefix))
			if err == nil || ctx.Err() != nil {
				return
			}
			log.Warn().Err(err).Msg("cannot reload settings; trying again")
			retry.Pause(ctx)
		}
	}
	if shared, ok := c.store.(storage.Shared); ok {
		shared.Watch(ctx, c.prefix, reload) // which names a doubted bucket too
		return
	}
	for {
		select {
		case bucket := <-c.doubted:
			reload(bucket)
		case <-ctx.Done():
			return
		}
	}
}
