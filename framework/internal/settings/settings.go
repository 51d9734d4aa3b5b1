// Package settings keeps every guild's prefix and plugin switches, in the store
// and in memory.
package settings

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/rs/zerolog"

	"github.com/usher-bot/usher/framework/internal/retry"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

// A guild's settings are one JSON value in the bucket settings/<platform>/<guild>.
const (
	settingsPrefix = "settings/"
	settingsKey    = "settings"
)

// Guild is one guild's settings.
type Guild struct {
	Prefix string `json:"prefix,omitempty"`
	// Off lists the plugins that are turned off, by bot.
	Off map[string][]string `json:"off,omitempty"`
}

// Cache holds every guild's settings in memory. Few guilds change
// any, so all are read at the start and no message waits on the store.
type Cache struct {
	store storage.Store

	// syncing keeps a slow reload from overwriting a newer change.
	syncing sync.Mutex

	mu     sync.RWMutex
	guilds map[permissions.Scope]Guild
}

// Load reads the settings of all guilds.
func Load(ctx context.Context, store storage.Store) (*Cache, error) {
	s := &Cache{store: store, guilds: map[permissions.Scope]Guild{}}
	return s, s.load(ctx, settingsPrefix)
}

// Get returns a guild's settings, which the caller must not change.
func (s *Cache) Get(scope permissions.Scope) Guild {
	s.mu.RLock()
	defer s.mu.RUnlock()
	return s.guilds[scope]
}

func (s *Cache) put(scope permissions.Scope, value Guild) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.guilds[scope] = value
}

// Update changes a guild's settings in the store, and then in memory.
func (s *Cache) Update(ctx context.Context, scope permissions.Scope, change func(*Guild)) error {
	s.syncing.Lock()
	defer s.syncing.Unlock()
	var value Guild
	err := s.store.Update(ctx, settingsPrefix+scope.Platform+"/"+scope.Guild, func(tx storage.Tx) (err error) {
		if value, err = storage.Get[Guild](tx, settingsKey); err != nil && !errors.Is(err, storage.ErrNotFound) {
			return err
		}
		if value.Off == nil {
			value.Off = map[string][]string{}
		}
		change(&value)
		return storage.Put(tx, settingsKey, value)
	})
	if err == nil {
		s.put(scope, value)
	}
	return err
}

// load reads the settings of the guilds whose buckets begin with prefix.
func (s *Cache) load(ctx context.Context, prefix string) error {
	s.syncing.Lock()
	defer s.syncing.Unlock()
	return s.store.Walk(ctx, prefix, func(bucket, _ string, data []byte) error {
		var value Guild
		if err := json.Unmarshal(data, &value); err != nil {
			return fmt.Errorf("read %s: %w", bucket, err)
		}
		platform, guild, _ := strings.Cut(strings.TrimPrefix(bucket, settingsPrefix), "/")
		s.put(permissions.Scope{Platform: platform, Guild: guild}, value)
		return nil
	})
}

// Follow applies other processes' changes until ctx ends.
func (s *Cache) Follow(ctx context.Context, shared storage.Shared, log *zerolog.Logger) {
	shared.Watch(ctx, settingsPrefix, func(bucket string) {
		for {
			err := s.load(ctx, cmp.Or(bucket, settingsPrefix))
			if err == nil || ctx.Err() != nil {
				return
			}
			log.Warn().Err(err).Msg("cannot reload prefixes and plugin switches; trying again")
			retry.Pause(ctx)
		}
	})
}
