package storage

import (
	"bytes"
	"encoding/gob"
	"errors"
	"fmt"

	"github.com/dgraph-io/badger/v4"
)

// A Badger transaction holds 15% of the memtable at most, and a memtable large
// enough for the largest Update would cost every bot its size in memory twice.
// So a large Update is committed as one record, in the value log, and then
// applied in pieces. A record found at start is applied again.
const (
	largeCommitKey = "large-commit"
	// maxLargeCommitSize leaves room for the encoding of each write.
	maxLargeCommitSize = MaxTxSize + 32*MaxTxWrites
)

// largeCommit is part of the stored format.
type largeCommit struct {
	Bucket string
	Writes []largeWrite
}

type largeWrite struct {
	Key    string
	Value  []byte
	Delete bool
}

func (s *badgerStore) commit(bucket string, writes []entry) error {
	// Deleting is how a store that is full of live data gets room, so it may go further.
	var size, reserve int64 = 0, spaceToOpen
	for _, write := range writes {
		size += int64(len(bucket) + len(write.key) + len(write.value))
		if write.value != nil {
			reserve = spaceToWrite
		}
	}
	// A write can be on disk three times: in the record, the log and a table.
	if err := s.makeRoom(reserve + 3*size); err != nil {
		return err
	}
	s.writing.RLock()
	defer s.writing.RUnlock()
	defer s.reclaimer.wrote(size)
	err := s.db.Update(func(txn *badger.Txn) error { return setAll(txn, bucketPrefix(bucket), writes) })
	if errors.Is(err, badger.ErrTxnTooBig) {
		return s.commitLarge(bucket, writes)
	}
	if err != nil {
		// It may have reached the log, which the next start replays.
		return fmt.Errorf("%w: %w: %w", ErrCommitUnknown, ErrUnavailable, err)
	}
	return nil
}

func (s *badgerStore) commitLarge(bucket string, writes []entry) error {
	s.whole.Lock()
	defer s.whole.Unlock()
	if s.broken != nil {
		return s.broken
	}
	err := recordLargeCommit(s.db, bucket, writes)
	if err == nil {
		err = applyLargeCommit(s.db, bucket, writes)
	}
	if err != nil {
		s.broken = fmt.Errorf("%w: a large change was interrupted, and a restart settles it: %w", ErrUnavailable, err)
		return fmt.Errorf("%w: %w", ErrCommitUnknown, s.broken)
	}
	return nil
}

func recordLargeCommit(db *badger.DB, bucket string, writes []entry) error {
	record := largeCommit{Bucket: bucket, Writes: make([]largeWrite, len(writes))}
	for i, write := range writes {
		record.Writes[i] = largeWrite{Key: write.key, Value: write.value, Delete: write.value == nil}
	}
	var encoded bytes.Buffer
	if err := gob.NewEncoder(&encoded).Encode(record); err != nil {
		return err
	}
	return db.Update(func(txn *badger.Txn) error {
		return setAll(txn, "", []entry{{largeCommitKey, encoded.Bytes()}})
	})
}

func applyLargeCommit(db *badger.DB, bucket string, writes []entry) error {
	batch := db.NewWriteBatch()
	defer batch.Cancel()
	if err := setAll(batch, bucketPrefix(bucket), writes); err != nil {
		return err
	}
	if err := batch.Flush(); err != nil {
		return err
	}
	return db.Update(func(txn *badger.Txn) error { return txn.Delete([]byte(largeCommitKey)) })
}

// finishLargeCommit completes the commit that a crash interrupted, if one did.
func finishLargeCommit(db *badger.DB) error {
	txn := db.NewTransaction(false)
	encoded, err := badgerReader{txn: txn}.Get(largeCommitKey)
	txn.Discard()
	if errors.Is(err, ErrNotFound) {
		return nil
	}
	if err != nil {
		return err
	}
	var record largeCommit
	if err := gob.NewDecoder(bytes.NewReader(encoded)).Decode(&record); err != nil {
		return damaged("its last large change cannot be read")
	}
	writes := make([]entry, len(record.Writes))
	for i, write := range record.Writes {
		writes[i].key = write.Key
		if !write.Delete {
			writes[i].value = append([]byte{}, write.Value...)
		}
	}
	return applyLargeCommit(db, record.Bucket, writes)
}

// badgerWriter is a transaction or a batch.
type badgerWriter interface {
	SetEntry(*badger.Entry) error
	Delete(key []byte) error
}

func setAll(w badgerWriter, prefix string, writes []entry) error {
	for _, write := range writes {
		var err error
		switch key := []byte(prefix + write.key); {
		case write.value == nil:
			err = w.Delete(key)
		case len(write.value) == 0:
			err = w.SetEntry(badger.NewEntry(key, nil))
		default:
			err = w.SetEntry(badger.NewEntry(key, write.value).WithMeta(hasContent))
		}
		if err != nil {
			return err
		}
	}
	return nil
}
