package bot

import (
	"context"
	"errors"
	"path/filepath"
	"time"

	"github.com/rs/zerolog"

	"github.com/usher-bot/usher/bot/internal/backup"
	"github.com/usher-bot/usher/bot/internal/presence"
	"github.com/usher-bot/usher/storage"
)

// The pause between tries to open a database that is down doubles between these.
const (
	firstStorePause   = 250 * time.Millisecond
	longestStorePause = 5 * time.Second
)

func (p *process) usesBadger() bool { return p.OpenStore == nil && p.config.Storage.PostgresURL == "" }

func (p *process) badgerDir() string { return filepath.Join(p.config.DataDir, "store") }

func (p *process) storeName() string {
	switch {
	case p.usesBadger():
		return "Badger in " + p.badgerDir()
	case p.OpenStore == nil && p.config.Storage.Database() != "":
		return "PostgreSQL at " + p.config.Storage.Database()
	case p.OpenStore == nil:
		return "PostgreSQL"
	}
	return "the program's own store"
}

func (p *process) openStore(ctx context.Context, log zerolog.Logger) (storage.Store, error) {
	switch {
	case p.usesBadger():
		if err := checkOwner(p.badgerDir()); err != nil {
			return nil, err
		}
		return storage.OpenBadger(p.badgerDir(), storage.Options{Log: log})
	case p.OpenStore == nil:
		return storage.OpenPostgres(ctx, p.config.Storage.PostgresURL, storage.Options{Log: log})
	}
	return p.OpenStore(ctx, p.config.DataDir)
}

// withAnyStore runs fn on the open store, and closes it.
func (p *process) withAnyStore(ctx context.Context, log zerolog.Logger, fn func(storage.Store) error) (err error) {
	store, err := p.openStore(ctx, log)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, store.Close()) }()
	return fn(store)
}

// withStore runs fn on the open store, unless a restore left it half filled.
func (p *process) withStore(ctx context.Context, log zerolog.Logger, fn func(storage.Store) error) error {
	return p.withAnyStore(ctx, log, func(store storage.Store) error { return ifWhole(ctx, store, fn) })
}

// withRunningStore is withStore for a process that stays: no restore can run
// under it.
func (p *process) withRunningStore(ctx context.Context, log zerolog.Logger, fn func(storage.Store) error) error {
	return p.withAnyStore(ctx, log, func(store storage.Store) error {
		if shared, ok := store.(storage.Shared); ok {
			leave, err := presence.Join(ctx, shared, log)
			if err != nil {
				return err
			}
			defer leave()
		}
		return ifWhole(ctx, store, fn)
	})
}

func ifWhole(ctx context.Context, store storage.Store, fn func(storage.Store) error) error {
	if err := backup.CheckWhole(ctx, store); err != nil {
		return err
	}
	return fn(store)
}

// awaitStore is withRunningStore, tried again for as long as a database is down.
// It calls waiting before each pause.
func (p *process) awaitStore(ctx context.Context, log zerolog.Logger, waiting func() error, fn func(storage.Store) error) error {
	var warned time.Time
	for pause := firstStorePause; ; pause = min(2*pause, longestStorePause) {
		opened := false
		err := p.withRunningStore(ctx, log, func(store storage.Store) error {
			opened = true
			return fn(store)
		})
		if opened || p.usesBadger() || !errors.Is(err, storage.ErrUnavailable) {
			return err
		}
		if err := waiting(); err != nil {
			return err
		}
		if time.Since(warned) >= time.Minute {
			warned = time.Now()
			log.Warn().Err(err).Msg("waiting for the store; the bots connect once it answers")
		}
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}
