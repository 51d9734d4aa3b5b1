package storage

import (
	"context"
	"errors"

	"github.com/rs/zerolog"
)

// ErrNotFound reports that a key has no value.
var ErrNotFound = errors.New("not found")

// ErrUnavailable is wrapped by every error that means the store cannot be used
// for now, such as a full disk or a database that is down.
var ErrUnavailable = errors.New("the store is unavailable")

// ErrCommitUnknown is wrapped by the error of an Update that may have been
// committed all the same, whole, because the store failed during the commit and
// could not find out. Do not report the change as refused, and read before you
// repeat it. Such an error wraps [ErrUnavailable] too, so test for this one first.
var ErrCommitUnknown = errors.New("the change may or may not be saved")

// ErrLocked is wrapped by the error of [OpenBadger] when another process has
// the folder open.
var ErrLocked = errors.New("the store is in use by another process")

// Options are the optional settings of [OpenBadger] and [OpenPostgres].
type Options struct {
	// Log receives what happens in the background, such as a lost connection.
	// The zero value is silent.
	Log zerolog.Logger
}

// Store is a transactional key-value store whose keys are grouped in named
// buckets. Its methods are safe for concurrent use.
type Store interface {
	// View runs fn on a consistent snapshot of one bucket.
	View(ctx context.Context, bucket string, fn func(Reader) error) error
	// Update runs fn once, in a transaction on one bucket. Updates of a bucket
	// take turns, across every process that shares the store. The writes are
	// durable when Update returns nil, and are discarded if fn fails or panics.
	// An Update inside another of the same bucket never gets its turn, and fails
	// when ctx ends, or after a minute.
	Update(ctx context.Context, bucket string, fn func(Tx) error) error
	// Walk calls fn for every entry of the buckets whose names begin with
	// prefix, from one snapshot, in byte order of bucket and then key. A value
	// is valid during its call only.
	Walk(ctx context.Context, prefix string, fn func(bucket, key string, value []byte) error) error
	// Close releases the store. Later calls fail with ErrUnavailable.
	Close() error
}

// Reader reads one bucket. It is valid until the function that received it returns.
type Reader interface {
	// Get returns the value of key, or ErrNotFound. The caller owns the value.
	Get(key string) ([]byte, error)
	// Scan calls fn for each key that begins with prefix, in byte order, and
	// stops at the first error, which it returns. A value is valid during its
	// call only, and must not be changed. fn may read, and in a Tx it may write;
	// the scan under way does not see those writes.
	Scan(prefix string, fn func(key string, value []byte) error) error
}

// Tx reads and writes one bucket, and sees its own writes.
type Tx interface {
	Reader
	// Put sets key to a copy of value.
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
	// every lost connection or failover, when data may even have gone back to an
	// earlier state. Calls are made one at a time. A bucket is also
	// named when an Update of this process failed without knowing whether it was
	// committed. Watch returns when ctx ends or the store is closed.
	Watch(ctx context.Context, prefix string, changed func(bucket string))
	// Lead waits until this process alone holds the named lease, runs fn, and
	// gives the lease up when fn returns. The context of fn ends if the lease is
	// lost, before another process can take it; the error of Lead then wraps
	// ErrUnavailable. Otherwise it is that of fn. The wait outlasts outages.
	Lead(ctx context.Context, lease string, fn func(context.Context) error) error
}
