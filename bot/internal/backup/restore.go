package backup

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/usher-bot/usher/storage"
)

// A restore takes many transactions, so a mark is in the store while it runs.
const (
	markBucket = runtimePrefix + "restore"
	markKey    = "unfinished"
)

// A transaction of a restore ends after this many writes or bytes.
const (
	batchWrites = 2000
	batchBytes  = 4 << 20
)

var (
	errNotEmpty   = errors.New("the store is not empty; add --force to replace everything in it")
	errUnfinished = errors.New("the store is incomplete, because a restore was interrupted or is still running; run `usher restore FILE` again")
)

// Restore makes store hold what the backup at path holds. It checks the whole
// file before it changes anything, and refuses a store with data in it unless
// force is set or the data is from an interrupted restore. No bot may be using
// the store.
func Restore(ctx context.Context, store storage.Store, path string, force bool) error {
	file, err := os.Open(path)
	if err != nil {
		return fmt.Errorf("restore: %w", err)
	}
	defer file.Close()
	if err := vet(ctx, store, file, force); err != nil {
		return fmt.Errorf("cannot restore %s, and nothing was changed: %w", path, err)
	}
	if err := replace(ctx, store, file); err != nil {
		return fmt.Errorf("the restore of %s stopped part-way; run it again: %w", path, err)
	}
	return nil
}

// CheckWhole fails if a restore into store was begun and not finished. It costs one read.
func CheckWhole(ctx context.Context, store storage.Store) error {
	return store.View(ctx, markBucket, func(r storage.Reader) error {
		switch _, err := r.Get(markKey); {
		case err == nil:
			return errUnfinished
		case errors.Is(err, storage.ErrNotFound):
			return nil
		default:
			return err
		}
	})
}

func vet(ctx context.Context, store storage.Store, file io.ReadSeeker, force bool) error {
	if err := decode(file, func(string, string, []byte) error { return ctx.Err() }); err != nil {
		return err
	}
	if _, err := file.Seek(0, io.SeekStart); err != nil {
		return err
	}
	if force {
		return nil
	}
	switch err := CheckWhole(ctx, store); {
	case errors.Is(err, errUnfinished):
		return nil
	case err != nil:
		return err
	}
	return walkData(ctx, store, func(string, string, []byte) error { return errNotEmpty })
}

func replace(ctx context.Context, store storage.Store, file io.Reader) error {
	if err := store.Update(ctx, markBucket, func(tx storage.Tx) error { return tx.Put(markKey, nil) }); err != nil {
		return err
	}
	if err := erase(ctx, store); err != nil {
		return err
	}
	writes := batch{store: store}
	if err := decode(file, func(bucket, key string, value []byte) error { return writes.add(ctx, bucket, key, value) }); err != nil {
		return err
	}
	if err := writes.flush(ctx); err != nil {
		return err
	}
	return store.Update(ctx, markBucket, func(tx storage.Tx) error { return tx.Delete(markKey) })
}

// erase lists the buckets first, as a store may have only the one connection
// that the walk is using.
func erase(ctx context.Context, store storage.Store) error {
	var buckets []string
	err := walkData(ctx, store, func(bucket, _ string, _ []byte) error {
		if len(buckets) == 0 || buckets[len(buckets)-1] != bucket {
			buckets = append(buckets, bucket)
		}
		return nil
	})
	for i := 0; err == nil && i < len(buckets); i++ {
		err = eraseBucket(ctx, store, buckets[i])
	}
	return err
}

func eraseBucket(ctx context.Context, store storage.Store, bucket string) error {
	for more := true; more; {
		err := store.Update(ctx, bucket, func(tx storage.Tx) error {
			err := tx.Scan("", func(key string, _ []byte) error { return tx.Delete(key) })
			if more = errors.Is(err, storage.ErrTooLarge); more {
				return nil // commit as many as fit
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// batch gathers entries of one bucket into a transaction.
type batch struct {
	store  storage.Store
	bucket string
	keys   []string
	values [][]byte
	size   int
}

func (b *batch) add(ctx context.Context, bucket, key string, value []byte) error {
	if bucket != b.bucket || len(b.keys) == batchWrites || b.size >= batchBytes {
		if err := b.flush(ctx); err != nil {
			return err
		}
	}
	b.bucket = bucket
	b.keys, b.values = append(b.keys, key), append(b.values, bytes.Clone(value))
	b.size += len(key) + len(value)
	return nil
}

func (b *batch) flush(ctx context.Context) error {
	if len(b.keys) == 0 {
		return nil
	}
	defer func() { *b = batch{store: b.store} }()
	return b.store.Update(ctx, b.bucket, func(tx storage.Tx) error {
		for i, key := range b.keys {
			if err := tx.Put(key, b.values[i]); err != nil {
				return err
			}
		}
		return nil
	})
}
