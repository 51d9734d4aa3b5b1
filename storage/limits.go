package storage

import (
	"errors"
	"fmt"
)

// The limits are the same in every store, so that what fits in one can be
// moved to any other. Sizes are in bytes.
const (
	// MaxBucketSize is the length of the longest bucket name.
	MaxBucketSize = 512
	// MaxKeySize is the length of the longest key.
	MaxKeySize = 1024
	// MaxValueSize is the length of the longest value.
	MaxValueSize = 32 << 20
	// MaxTxWrites is how many different keys one transaction may put or delete.
	MaxTxWrites = 100_000
	// MaxTxSize bounds the sum of the keys and values that one transaction writes.
	MaxTxSize = 64 << 20
)

// ErrTooLarge is wrapped by every error that means a limit was passed.
var ErrTooLarge = errors.New("too large for the store")

var (
	errNoBucket = errors.New("a bucket needs a name")
	errClosed   = fmt.Errorf("%w: it is closed", ErrUnavailable)
	errFinished = errors.New("the transaction is over: use it only inside the function that received it")
)

func checkBucket(name string) error {
	if name == "" {
		return errNoBucket
	}
	return checkSize("the bucket name", len(name), MaxBucketSize)
}

func checkSize(what string, size, limit int) error {
	if size > limit {
		return fmt.Errorf("%s is %w: %d bytes, and the limit is %d", what, ErrTooLarge, size, limit)
	}
	return nil
}
