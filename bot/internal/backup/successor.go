package backup

import (
	"errors"
	"fmt"
	"os"
)

// ErrUnrelated is wrapped by the error of [CheckSuccessor] and [Write] when the
// earlier backup holds what the later one cannot stand in for.
var ErrUnrelated = errors.New("it may be the only copy of another store")

var errShared = errors.New("both have this bucket")

// CheckSuccessor fails unless the backup at later can take the place of the one
// at earlier. An empty store's cannot, nor one that has none of its buckets.
func CheckSuccessor(earlier, later string) error {
	buckets := map[string]bool{}
	if err := readBuckets(later, func(bucket string) error { buckets[bucket] = true; return nil }); err != nil {
		return err
	}
	hasData := false
	err := readBuckets(earlier, func(bucket string) error {
		if hasData = true; buckets[bucket] {
			return errShared
		}
		return nil
	})
	switch {
	case errors.Is(err, errShared):
		return nil
	case hasData && len(buckets) == 0:
		return fmt.Errorf("the store is empty and the earlier backup is not, so that is kept: %w", ErrUnrelated)
	case hasData:
		return fmt.Errorf("the store has nothing in common with the earlier backup, so that is kept: %w", ErrUnrelated)
	case errors.Is(err, errNewer):
		return fmt.Errorf("a newer Usher wrote the earlier backup, so that is kept: %w", ErrUnrelated)
	case errors.Is(err, errForeign), errors.Is(err, errTruncated), errors.Is(err, errDamaged):
		return nil // not one entry can be read from it
	}
	return err
}

func readBuckets(path string, fn func(bucket string) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	return decode(file, func(bucket, _ string, _ []byte) error { return fn(bucket) })
}
