package storage

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// entry is a key and its value. Among writes, a nil value is a deletion.
type entry struct {
	key   string
	value []byte
}

func compareKey(e entry, key string) int { return strings.Compare(e.key, key) }

// transaction lays pending writes over a snapshot. Every store hands its
// callers one, so all agree on limits and on what a transaction sees.
type transaction struct {
	snapshot Reader
	pending  map[string][]byte
	size     int // of the keys and values in pending
	finished bool
}

// readOnly hides the methods of a transaction that write.
type readOnly struct{ Reader }

// runView runs fn on snapshot.
func runView(snapshot Reader, fn func(Reader) error) error {
	tx := &transaction{snapshot: snapshot}
	defer func() { tx.finished = true }()
	return fn(readOnly{tx})
}

// runUpdate runs fn over snapshot and returns its writes in order of key.
func runUpdate(snapshot Reader, fn func(Tx) error) ([]entry, error) {
	tx := &transaction{snapshot: snapshot, pending: map[string][]byte{}}
	defer func() { tx.finished = true }()
	if err := fn(tx); err != nil {
		return nil, err
	}
	return tx.writes(""), nil
}

func (tx *transaction) Get(key string) ([]byte, error) {
	if tx.finished {
		return nil, errFinished
	}
	value, written := tx.pending[key]
	switch {
	case len(key) > MaxKeySize, written && value == nil:
		return nil, ErrNotFound
	case written:
		return bytes.Clone(value), nil
	}
	return tx.snapshot.Get(key)
}

func (tx *transaction) Scan(prefix string, fn func(key string, value []byte) error) error {
	if tx.finished {
		return errFinished
	}
	if len(prefix) > MaxKeySize {
		return nil
	}
	return scanMerged(tx.snapshot, prefix, tx.writes(prefix), fn)
}

func (tx *transaction) Put(key string, value []byte) error {
	if err := checkSize("the value", len(value), MaxValueSize); err != nil {
		return err
	}
	return tx.write(key, append([]byte{}, value...))
}

func (tx *transaction) Delete(key string) error { return tx.write(key, nil) }

func (tx *transaction) write(key string, value []byte) error {
	if tx.finished {
		return errFinished
	}
	old, rewritten := tx.pending[key]
	size := tx.size + len(value) - len(old)
	if !rewritten {
		if len(tx.pending) == MaxTxWrites {
			return fmt.Errorf("the transaction is %w: it may write %d keys", ErrTooLarge, MaxTxWrites)
		}
		size += len(key)
	}
	if err := cmp.Or(checkSize("the key", len(key), MaxKeySize), checkSize("the transaction", size, MaxTxSize)); err != nil {
		return err
	}
	tx.pending[key], tx.size = value, size
	return nil
}

// writes returns the pending writes under prefix, in order of key.
func (tx *transaction) writes(prefix string) []entry {
	var writes []entry
	for key, value := range tx.pending {
		if strings.HasPrefix(key, prefix) {
			writes = append(writes, entry{key, value})
		}
	}
	slices.SortFunc(writes, func(a, b entry) int { return compareKey(a, b.key) })
	return writes
}

// scanMerged scans snapshot as it would be after writes, which are sorted.
func scanMerged(snapshot Reader, prefix string, writes []entry, fn func(string, []byte) error) error {
	if len(writes) == 0 {
		return snapshot.Scan(prefix, fn)
	}
	emitWrite := func() error {
		write := writes[0]
		writes = writes[1:]
		if write.value == nil {
			return nil
		}
		return fn(write.key, write.value)
	}
	err := snapshot.Scan(prefix, func(key string, value []byte) error {
		for len(writes) > 0 && writes[0].key < key {
			if err := emitWrite(); err != nil {
				return err
			}
		}
		if len(writes) > 0 && writes[0].key == key {
			return emitWrite()
		}
		return fn(key, value)
	})
	for err == nil && len(writes) > 0 {
		err = emitWrite()
	}
	return err
}
