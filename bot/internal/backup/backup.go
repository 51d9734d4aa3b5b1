// Package backup copies a whole store to one checksummed file, and back into a
// store of any kind.
package backup

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/usher-bot/usher/storage"
)

// runtimePrefix begins the buckets through which running processes coordinate.
// They are neither backed up nor replaced.
const runtimePrefix = "runtime/"

// Name returns the file name of a backup made at a time. Names sort by age.
func Name(at time.Time, suffix string) string {
	return at.UTC().Format("usher-20060102-150405.000") + suffix + ".backup"
}

// Write saves one snapshot of store, which may be in use, to a file that only
// its owner can read. The file appears whole or not at all. It may replace an
// earlier backup that [CheckSuccessor] allows it to, but no other file.
func Write(ctx context.Context, store storage.Store, path string) error {
	return naming(path, write(ctx, store, path, CheckSuccessor))
}

// Overwrite is like [Write], but replaces any earlier backup.
func Overwrite(ctx context.Context, store storage.Store, path string) error {
	return naming(path, write(ctx, store, path, func(string, string) error { return nil }))
}

func naming(path string, err error) error {
	if err != nil {
		return fmt.Errorf("back up to %s: %w", path, err)
	}
	return nil
}

func write(ctx context.Context, store storage.Store, path string, checkSuccessor func(earlier, later string) error) error {
	if err := checkReplaceable(path); err != nil {
		return err
	}
	dir := filepath.Dir(path)
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	RemoveLeftovers(dir)
	file, err := os.CreateTemp(dir, temporaryPrefix+"*")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	// Where files cannot be locked, RemoveLeftovers cannot either, and leaves them.
	if unlock, err := lock(file.Name()); err == nil {
		defer unlock()
	}
	err = encode(file, func(fn entryFunc) error { return walkWhole(ctx, store, fn) })
	if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
		return err
	}
	if _, err := os.Stat(path); err == nil {
		if err := checkSuccessor(path, file.Name()); err != nil {
			return err
		}
	}
	if err := os.Rename(file.Name(), path); err != nil {
		return err
	}
	folder, err := os.Open(dir)
	if err != nil {
		return err
	}
	_ = folder.Sync() // Windows cannot sync a folder
	return folder.Close()
}

// checkReplaceable keeps a slip of the hand from costing some other file.
func checkReplaceable(path string) error {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case !info.Mode().IsRegular():
		return errors.New("that is not a file; give the name of the file to write")
	case info.Size() == 0:
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	start := make([]byte, len(signature))
	if _, err := file.ReadAt(start, 0); err != nil || string(start) != signature {
		return errors.New("that file exists and is not a backup; choose another name")
	}
	return nil
}

// IsBackup reports whether the file at path is empty, or begins as a backup does.
func IsBackup(path string) bool { return checkReplaceable(path) == nil }

// IsEmpty reports whether store is known to hold nothing that belongs in a backup.
func IsEmpty(ctx context.Context, store storage.Store) bool {
	return walkData(ctx, store, func(string, string, []byte) error { return errNotEmpty }) == nil
}

// walkWhole is walkData, but fails if its own snapshot is from during a restore.
func walkWhole(ctx context.Context, store storage.Store, fn entryFunc) error {
	return store.Walk(ctx, "", func(bucket, key string, value []byte) error {
		switch {
		case bucket == markBucket && key == markKey:
			return errUnfinished
		case strings.HasPrefix(bucket, runtimePrefix):
			return nil
		}
		return fn(bucket, key, value)
	})
}

// walkData calls fn with every entry that belongs in a backup.
func walkData(ctx context.Context, store storage.Store, fn entryFunc) error {
	return store.Walk(ctx, "", func(bucket, key string, value []byte) error {
		if strings.HasPrefix(bucket, runtimePrefix) {
			return nil
		}
		return fn(bucket, key, value)
	})
}
