package presence

import (
	"context"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/usher-bot/usher/storage"
)

func enrol(ctx context.Context, store storage.Shared, id string) error {
	return store.Lead(ctx, gateLease, func(ctx context.Context) error {
		return store.Update(ctx, rollBucket, func(tx storage.Tx) error { return tx.Put(id, nil) })
	})
}

func strike(ctx context.Context, store storage.Store, id string) error {
	return store.Update(ctx, rollBucket, func(tx storage.Tx) error { return tx.Delete(id) })
}

// strikeDead removes from the roll each process whose lease is free. It returns
// nil once none but self is left, and otherwise when ctx ends.
func strikeDead(ctx context.Context, store storage.Shared, self string) error {
	var ids []string
	err := store.View(ctx, rollBucket, func(r storage.Reader) error {
		return r.Scan("", func(id string, _ []byte) error {
			if id != self {
				ids = append(ids, id)
			}
			return nil
		})
	})
	if err != nil || len(ids) == 0 {
		return err
	}
	if !pause(ctx, headStart) {
		return ctx.Err()
	}
	var all errgroup.Group
	for _, id := range ids {
		all.Go(func() error {
			return store.Lead(ctx, ownPrefix+id, func(ctx context.Context) error { return strike(ctx, store, id) })
		})
	}
	return all.Wait()
}

// pause reports whether ctx outlasted the wait.
func pause(ctx context.Context, wait time.Duration) bool {
	select {
	case <-time.After(wait):
		return true
	case <-ctx.Done():
		return false
	}
}
