package storage

import (
	"context"
	"errors"
)

// ErrNotFound reports that a key has no value.
var ErrNotFound = errors.New("not found")

// ErrUnavailable is wrapped by every error that means the store cannot be used
// for now, such as a full disk or a database that is down.
var ErrUnavailable = errors.New("the store is unavailable")

// Store is a transactional key-value store whose keys are grouped in named
// buckets. Its methods are safe for concurrent use.
type Store interface {
	// View runs fn on a consistent snapshot of one bucket.
	View(ctx context.Context, bucket string, fn func(Reader) error) error
	// Update runs fn once, in a transaction on one bucket. Updates of a bucket
	// take turns, across every process that shares the store. The writes are
	// durable when Update returns nil, and are discarded if fn fails or panics.
	Update(ctx context.Context, bucket string, fn func(Tx) error) error
	// Walk calls fn for every entry of the buckets whose names begin with
	// prefix, from one snapshot, in byte order of bucket and then key.
	Walk(ctx context.Context, prefix string, fn func(bucket, key string, value []byte) error) error
	// Close releases the store.
	Close() error
}

// Reader reads one bucket. It is valid until the function that received it returns.
type Reader interface {
	// Get returns the value of key, or ErrNotFound.
	Get(key string) ([]byte, error)
	// Scan calls fn for each key that begins with prefix, in byte order, and
	// stops at the first error, which it returns. A value is valid during its
	// call only.
	Scan(prefix string, fn func(key string, value []byte) error) error
}

// Tx reads and writes one bucket, and sees its own writes.
type Tx interface {
	Reader
	// Put sets the value of key.
	Put(key string, value []byte) error
	// Delete removes key, if it is there.
	Delete(key string) error
}

// Shared is a Store that several processes use at once.
type Shared interface {
	Store
	// Watch calls changed with the name of each bucket that begins with prefix
	// and that another process updates, until ctx ends. An empty name means that
	// any may have changed: it is sent once watching has begun, and again after
	// every lost connection. Calls are made one at a time.
	Watch(ctx context.Context, prefix string, changed func(bucket string))
	// Lead waits until this process alone holds the named lease, runs fn, and
	// gives the lease up when fn returns. The context of fn ends if the lease is
	// lost, before another process can take it.
	Lead(ctx context.Context, lease string, fn func(context.Context) error) error
}
