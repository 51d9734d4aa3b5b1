package bot

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/usher-bot/usher/bot/internal/autobackup"
	"github.com/usher-bot/usher/bot/internal/backup"
	"github.com/usher-bot/usher/bot/internal/presence"
	"github.com/usher-bot/usher/storage"
)

func (p *process) backupDir() string { return filepath.Join(p.config.DataDir, "backups") }

// backup is the backup command.
func (p *process) backup(ctx context.Context, path string, force bool) error {
	if path == "" || path == "-" {
		return errors.New("give the name of the file to write, as in `usher backup usher.backup`")
	}
	if err := p.checkBackupFolders(path); err != nil {
		return err
	}
	write := backup.Write
	if force {
		write = backup.Overwrite
	} else if err := p.checkCurrent(); err != nil {
		return fmt.Errorf("%w\nNothing was written; --force backs it up all the same", err)
	}
	var empty bool
	err := p.withStore(ctx, p.quietLog(p.stderr), func(store storage.Store) error {
		empty = backup.IsEmpty(ctx, store)
		return write(ctx, store, path)
	})
	switch {
	case errors.Is(err, storage.ErrLocked):
		return fmt.Errorf("%w\nWhile the bot runs, an owner can send it the backup command instead", err)
	case errors.Is(err, backup.ErrUnrelated):
		return fmt.Errorf("%w\nThe store is %s. If that is the one that you mean, choose another name or add --force", err, p.storeName())
	case err != nil:
		return err
	}
	fmt.Fprintf(p.stdout, "Wrote a backup of %s to %s.\n", p.storeName(), path)
	if empty {
		fmt.Fprintln(p.stdout, "That store is empty. If it should not be, check DATABASE_URL and --config.")
	}
	return nil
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
	log := p.quietLog(p.stderr)
	err := p.withAnyStore(ctx, log, func(store storage.Store) error {
		return presence.WhileUnused(ctx, store, func(ctx context.Context) error { return backup.Restore(ctx, store, path, force) })
	})
	if err != nil {
		return err
	}
	p.recordMove(log)
	fmt.Fprintf(p.stdout, "Restored %s into %s.\n", path, p.storeName())
	return nil
}

// liveBackup returns what the chat command backup calls.
func (p *process) liveBackup(store storage.Store) func(context.Context) (string, error) {
	return func(ctx context.Context) (string, error) {
		path := filepath.Join(p.backupDir(), backup.Name(time.Now(), ""))
		return path, backup.Write(ctx, store, path)
	}
}

// scheduleBackups writes those that the config asks for, until ctx ends.
func (p *process) scheduleBackups(ctx context.Context, parts parts) {
	backup.RemoveLeftovers(p.backupDir())
	if every := p.config.Backup.Interval(); every > 0 {
		schedule := autobackup.Schedule{
			Store: parts.store, Dir: p.backupDir(), Every: every, Keep: p.config.Backup.Keep,
			Log: parts.log, Succeeded: parts.metrics.LastBackup(),
		}
		schedule.Run(ctx)
	}
}
