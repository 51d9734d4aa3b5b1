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

	"github.com/usher-bot/usher/storage"
)

// runtimePrefix begins the buckets through which running processes coordinate.
// They are neither backed up nor replaced.
const runtimePrefix = "runtime/"

// Write saves one snapshot of store, which may be in use, to a file that only
// its owner can read. The file appears whole or not at all. It may replace an
// earlier backup, but no other file.
func Write(ctx context.Context, store storage.Store, path string) error {
	if err := write(ctx, store, path); err != nil {
		return fmt.Errorf("back up to %s: %w", path, err)
	}
	return nil
}

func write(ctx context.Context, store storage.Store, path string) error {
	if err := CheckWhole(ctx, store); err != nil {
		return err
	}
	if err := checkReplaceable(path); err != nil {
		return err
	}
	dir := filepath.Dir(path)
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	file, err := os.CreateTemp(dir, ".usher-backup-*")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	err = encode(file, func(fn entryFunc) error { return walkData(ctx, store, fn) })
	if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
		return err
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

// walkData calls fn with every entry that belongs in a backup.
func walkData(ctx context.Context, store storage.Store, fn entryFunc) error {
	return store.Walk(ctx, "", func(bucket, key string, value []byte) error {
		if strings.HasPrefix(bucket, runtimePrefix) {
			return nil
		}
		return fn(bucket, key, value)
	})
}
