package monitor

import (
	"context"
	"time"

	"github.com/usher-bot/usher/storage"
)

const (
	probeInterval = 5 * time.Second
	probeTimeout  = 3 * time.Second
	probeBucket   = "runtime/check"
)

// StoreState is how the store stands, in the words of /readyz.
type StoreState string

// The values of StoreState.
const (
	StoreOK          StoreState = "ok"
	StoreReadOnly    StoreState = "read-only"
	StoreUnavailable StoreState = "unavailable"
)

// TryWriting deletes what is not there, which changes nothing but finds a full
// disk or a replica.
func TryWriting(ctx context.Context, store storage.Store) error {
	return store.Update(ctx, probeBucket, func(tx storage.Tx) error { return tx.Delete("probe") })
}

// ProbeStore keeps the store's state up to date until ctx ends. Requests read
// the latest result, so a silent database cannot make them time out.
func (s *Server) ProbeStore(ctx context.Context, store storage.Store) {
	for s.address != "" {
		state := probe(ctx, store)
		if ctx.Err() != nil {
			return
		}
		s.store.Store(&state)
		select {
		case <-time.After(probeInterval):
		case <-ctx.Done():
			return
		}
	}
}

func probe(ctx context.Context, store storage.Store) StoreState {
	writing, cancel := context.WithTimeout(ctx, probeTimeout)
	defer cancel()
	if TryWriting(writing, store) == nil {
		return StoreOK
	}
	reading, cancel := context.WithTimeout(ctx, probeTimeout)
	defer cancel()
	err := store.View(reading, probeBucket, func(r storage.Reader) error {
		return r.Scan("", func(string, []byte) error { return nil })
	})
	if err == nil {
		return StoreReadOnly
	}
	return StoreUnavailable
}
