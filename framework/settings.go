package framework

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/rs/zerolog"

	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

// A guild's settings are one JSON value in the bucket settings/<platform>/<guild>.
const (
	settingsPrefix = "settings/"
	settingsKey    = "settings"
)

type guildSettings struct {
	Prefix string `json:"prefix,omitempty"`
	// Off lists the plugins that are turned off, by bot.
	Off map[string][]string `json:"off,omitempty"`
}

// settings holds every guild's prefix and plugin switches in memory. Few guilds
// change either, so all are read at the start and no message waits on the store.
type settings struct {
	store storage.Store

	// syncing keeps a slow reload from overwriting a newer change.
	syncing sync.Mutex

	mu     sync.RWMutex
	guilds map[permissions.Scope]guildSettings
}

func (s *settings) get(scope permissions.Scope) guildSettings {
	s.mu.RLock()
	defer s.mu.RUnlock()
	return s.guilds[scope]
}

func (s *settings) put(scope permissions.Scope, value guildSettings) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.guilds[scope] = value
}

func (s *settings) update(ctx context.Context, scope permissions.Scope, change func(*guildSettings)) error {
	s.syncing.Lock()
	defer s.syncing.Unlock()
	var value guildSettings
	err := s.store.Update(ctx, settingsPrefix+scope.Platform+"/"+scope.Guild, func(tx storage.Tx) (err error) {
		if value, err = storage.Get[guildSettings](tx, settingsKey); err != nil && !errors.Is(err, storage.ErrNotFound) {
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
func (s *settings) load(ctx context.Context, prefix string) error {
	s.syncing.Lock()
	defer s.syncing.Unlock()
	return s.store.Walk(ctx, prefix, func(bucket, _ string, data []byte) error {
		var value guildSettings
		if err := json.Unmarshal(data, &value); err != nil {
			return fmt.Errorf("read %s: %w", bucket, err)
		}
		platform, guild, _ := strings.Cut(strings.TrimPrefix(bucket, settingsPrefix), "/")
		s.put(permissions.Scope{Platform: platform, Guild: guild}, value)
		return nil
	})
}

// follow applies other processes' changes until ctx ends.
func (s *settings) follow(ctx context.Context, shared storage.Shared, log *zerolog.Logger) {
	shared.Watch(ctx, settingsPrefix, func(bucket string) {
		for {
			err := s.load(ctx, cmp.Or(bucket, settingsPrefix))
			if err == nil || ctx.Err() != nil {
				return
			}
			log.Warn().Err(err).Msg("cannot reload prefixes and plugin switches; trying again")
			pause(ctx)
		}
	})
}
