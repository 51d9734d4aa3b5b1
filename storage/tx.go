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
	snapshot snapshot
	pending  map[string][]byte
	size     int // of the keys and values in pending
	finished bool
}

// readOnly hides the methods of a transaction that write.
type readOnly struct{ snapshot }

// runView runs fn on snapshot.
func runView(snapshot snapshot, fn func(Reader) error) error {
	tx := &transaction{snapshot: snapshot}
	defer func() { tx.finished = true }()
	return fn(readOnly{tx})
}

// runUpdate runs fn over snapshot and returns its writes in order of key.
func runUpdate(snapshot snapshot, fn func(Tx) error) ([]entry, error) {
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
	scan := func(fn func(string, []byte) error) error { return tx.snapshot.Scan(prefix, fn) }
	return scanMerged(scan, tx.writes(prefix), false, fn)
}

func (tx *transaction) scanSpan(span span, fn func(string, []byte) error) error {
	if tx.finished {
		return errFinished
	}
	if span.from >= span.before {
		return nil
	}
	writes := sortedEntries(tx.writes("")).within(span)
	if span.reverse {
		slices.Reverse(writes)
	}
	if span.wanted > 0 {
		span.wanted += len(writes) // each may hide a stored key
	}
	scan := func(fn func(string, []byte) error) error { return tx.snapshot.scanSpan(span, fn) }
	return scanMerged(scan, writes, span.reverse, fn)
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

// scanMerged runs scan as it would be after writes, which are in its order.
func scanMerged(scan func(func(string, []byte) error) error, writes []entry, reverse bool, fn func(string, []byte) error) error {
	if len(writes) == 0 {
		return scan(fn)
	}
	emitWrite := func() error {
		write := writes[0]
		writes = writes[1:]
		if write.value == nil {
			return nil
		}
		return fn(write.key, write.value)
	}
	err := scan(func(key string, value []byte) error {
		for len(writes) > 0 && writes[0].key != key && (writes[0].key < key) != reverse {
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
