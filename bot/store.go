package bot

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/rs/zerolog"

	"github.com/usher-bot/usher/bot/internal/backup"
	"github.com/usher-bot/usher/storage"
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

// withStore runs fn on the open store, unless a restore left it half filled.
func (p *process) withStore(ctx context.Context, log zerolog.Logger, fn func(storage.Store) error) (err error) {
	store, err := p.openStore(ctx, log)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, store.Close()) }()
	if err := backup.CheckWhole(ctx, store); err != nil {
		return err
	}
	return fn(store)
}

// backup is the backup command.
func (p *process) backup(ctx context.Context, path string) error {
	if path == "" || path == "-" {
		return errors.New("give the name of the file to write, as in `usher backup usher.backup`")
	}
	if err := p.checkBackupFolders(path); err != nil {
		return err
	}
	err := p.withStore(ctx, p.quietLog(p.stderr), func(store storage.Store) error { return backup.Write(ctx, store, path) })
	if errors.Is(err, storage.ErrLocked) {
		return fmt.Errorf("%w\nWhile the bot runs, an owner can send it the backup command instead", err)
	}
	if err == nil {
		fmt.Fprintf(p.stdout, "Wrote a backup of %s to %s.\n", p.storeName(), path)
	}
	return err
}

func (p *process) checkBackupFolders(path string) error {
	if !p.usesBadger() {
		return nil
	}
	store, err := os.Stat(p.badgerDir())
	if errors.Is(err, fs.ErrNotExist) {
		// Run from the wrong folder, it would otherwise report a backup of nothing.
		return fmt.Errorf("there is no store in %s to back up; run this in the bot's folder, or name its config with --config", p.config.DataDir)
	}
	if target, err := os.Stat(filepath.Dir(path)); err == nil && os.SameFile(store, target) {
		return fmt.Errorf("%s is in the store's own folder, where it could damage the store; write it elsewhere", path)
	}
	return nil
}

// restore is the restore command.
func (p *process) restore(ctx context.Context, path string, force bool) error {
	// Checked first, so that a slip leaves no empty store behind.
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("there is no file %s to restore; check the path", path)
	}
	store, err := p.openStore(ctx, p.quietLog(p.stderr))
	if err != nil {
		return err
	}
	err = whileUnused(ctx, store, func() error { return backup.Restore(ctx, store, path, force) })
	if err := errors.Join(err, store.Close()); err != nil {
		return err
	}
	fmt.Fprintf(p.stdout, "Restored %s into %s.\n", path, p.storeName())
	return nil
}

// liveBackup returns what the chat command backup calls.
func (p *process) liveBackup(store storage.Store) func(context.Context) (string, error) {
	return func(ctx context.Context) (string, error) {
		name := time.Now().UTC().Format("usher-20060102-150405.000") + ".backup"
		path := filepath.Join(p.config.DataDir, "backups", name)
		return path, backup.Write(ctx, store, path)
	}
}
