package storage

import (
	"errors"
	"fmt"
	"strings"

	"github.com/dgraph-io/badger/v4"
)

// An entry is stored under dataMark, its bucket, bucketEnd and its key. Zero
// bytes in the bucket are escaped, so stored keys sort by bucket and then key.
const (
	dataMark    = "d"
	bucketEnd   = "\x00\x01"
	escapedZero = "\x00\xff"
)

// hasContent is the user flag of an entry whose value is not empty. Badger
// returns an empty value, and no error, for one that it cannot read.
const hasContent = 1

var (
	errUnreadableValue = damaged("a value in its value log cannot be read")
	errPastSpan        = errors.New("past the end of the range")
)

// bucketsPrefix begins the stored keys of every bucket whose name begins with prefix.
func bucketsPrefix(prefix string) string {
	return dataMark + strings.ReplaceAll(prefix, "\x00", escapedZero)
}

// bucketPrefix begins the stored keys of one bucket.
func bucketPrefix(bucket string) string { return bucketsPrefix(bucket) + bucketEnd }

func splitStoredKey(stored []byte) (bucket, key string) {
	bucket, key, _ = strings.Cut(string(stored[len(dataMark):]), bucketEnd)
	return strings.ReplaceAll(bucket, escapedZero, "\x00"), key
}

// badgerReader reads the keys under prefix from a snapshot.
type badgerReader struct {
	txn    *badger.Txn
	prefix string
}

func (r badgerReader) Get(key string) ([]byte, error) {
	value, err := r.get(key)
	if errors.Is(err, errUnreadableValue) {
		// Reclaiming may have moved the value since it was looked up.
		return r.get(key)
	}
	return value, err
}

func (r badgerReader) get(key string) (value []byte, err error) {
	item, err := r.txn.Get([]byte(r.prefix + key))
	if errors.Is(err, badger.ErrKeyNotFound) {
		return nil, ErrNotFound
	}
	if err != nil {
		return nil, fmt.Errorf("%w: read %q: %w", ErrUnavailable, key, err)
	}
	return copyValue(item, []byte{})
}

func (r badgerReader) Scan(prefix string, fn func(key string, value []byte) error) error {
	return iterate(r.txn, r.prefix+prefix, func(stored, value []byte) error {
		return fn(string(stored[len(r.prefix):]), value)
	})
}

func (r badgerReader) scanSpan(span span, fn func(string, []byte) error) error {
	start := span.from
	if span.reverse {
		start = span.before
	}
	err := iterateFrom(r.txn, r.prefix, r.prefix+start, span.reverse, func(stored, value []byte) error {
		switch key := string(stored[len(r.prefix):]); {
		case span.has(key):
			return fn(key, value)
		case key == start: // in reverse, the bound itself
			return nil
		}
		return errPastSpan
	})
	if errors.Is(err, errPastSpan) {
		return nil
	}
	return err
}

func iterate(txn *badger.Txn, prefix string, fn func(stored, value []byte) error) error {
	return iterateFrom(txn, prefix, prefix, false, fn)
}

// iterateFrom does without Badger's prefetching, which starts a goroutine for each value.
func iterateFrom(txn *badger.Txn, prefix, start string, reverse bool, fn func(stored, value []byte) error) error {
	it := txn.NewIterator(badger.IteratorOptions{Prefix: []byte(prefix), Reverse: reverse})
	defer it.Close()
	value := []byte{}
	for it.Seek([]byte(start)); it.Valid(); it.Next() {
		var err error
		if value, err = copyValue(it.Item(), value); err != nil {
			// Reclaiming may have moved the value just as the iterator was made.
			if value, err = (badgerReader{txn: txn}).Get(string(it.Item().Key())); err != nil {
				return err
			}
		}
		if err := fn(it.Item().Key(), value); err != nil {
			return err
		}
	}
	return nil
}

// copyValue copies the value of item into buffer. Badger lends a value only
// with its log file locked, which is no time to run a caller's code.
func copyValue(item *badger.Item, buffer []byte) ([]byte, error) {
	err := item.Value(func(value []byte) error {
		buffer = append(buffer[:0], value...)
		return nil
	})
	if err != nil || len(buffer) == 0 && item.UserMeta() == hasContent {
		return nil, errUnreadableValue
	}
	return buffer, nil
}
