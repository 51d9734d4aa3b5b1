package storage

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync"

	"github.com/dgraph-io/badger/v4"
	"github.com/rs/zerolog"
)

type badgerStore struct {
	db    *badger.DB
	dir   folder
	lock  *os.File
	log   zerolog.Logger
	life  *lifetime
	turns turns

	reclaimer reclaimer
	// writing is shared by commits, and held alone by the steps of reclaiming.
	writing sync.RWMutex

	// whole is held while a large commit is half applied, so that no snapshot
	// begins then. It guards broken, which is set if one could not be finished.
	whole  sync.RWMutex
	broken error
}

func (s *badgerStore) View(ctx context.Context, bucket string, fn func(Reader) error) error {
	if err := checkBucket(bucket); err != nil {
		return err
	}
	return s.withSnapshot(ctx, func(txn *badger.Txn) error {
		return runView(badgerReader{txn, bucketPrefix(bucket)}, fn)
	})
}

func (s *badgerStore) Update(ctx context.Context, bucket string, fn func(Tx) error) error {
	if err := checkBucket(bucket); err != nil {
		return err
	}
	release, err := s.turns.take(ctx, bucket)
	if err != nil {
		return err
	}
	defer release()
	return s.withSnapshot(ctx, func(txn *badger.Txn) error {
		writes, err := runUpdate(badgerReader{txn, bucketPrefix(bucket)}, fn)
		if err != nil || len(writes) == 0 {
			return err
		}
		txn.Discard() // or it would hold the garbage that the commit may need gone
		if err := ctx.Err(); err != nil {
			return err
		}
		return s.commit(bucket, writes)
	})
}

func (s *badgerStore) Walk(ctx context.Context, prefix string, fn func(bucket, key string, value []byte) error) error {
	return s.withSnapshot(ctx, func(txn *badger.Txn) error {
		return iterate(txn, bucketsPrefix(prefix), func(stored, value []byte) error {
			if err := ctx.Err(); err != nil {
				return err
			}
			bucket, key := splitStoredKey(stored)
			return fn(bucket, key, value)
		})
	})
}

func (s *badgerStore) Close() error {
	return s.life.end(func() error {
		// Closing writes a table. Without it, the next start replays the log.
		if err := s.dir.needSpace(spaceToClose); err != nil {
			return fmt.Errorf("the store stays open until the process ends, with every confirmed change safe: %w", err)
		}
		return errors.Join(s.db.Close(), s.lock.Close())
	})
}

func (s *badgerStore) withSnapshot(ctx context.Context, fn func(*badger.Txn) error) error {
	if err := s.life.enter(ctx); err != nil {
		return err
	}
	defer s.life.leave()
	s.whole.RLock()
	txn, broken := s.db.NewTransaction(false), s.broken
	s.whole.RUnlock()
	defer txn.Discard()
	if broken != nil {
		return broken
	}
	return fn(txn)
}
