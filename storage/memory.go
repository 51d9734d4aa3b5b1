package storage

import (
	"bytes"
	"context"
	"maps"
	"slices"
	"strings"
	"sync"
)

// NewMemory returns an empty store that lives in memory, for tests. It has the
// limits and the behaviour of the others, and starts no goroutine.
func NewMemory() Store { return &memoryStore{buckets: map[string]sortedEntries{}} }

type memoryStore struct {
	turns   turns
	mu      sync.RWMutex
	buckets map[string]sortedEntries // nil once closed
}

func (s *memoryStore) View(ctx context.Context, bucket string, fn func(Reader) error) error {
	snapshot, err := s.snapshot(ctx, bucket)
	if err != nil {
		return err
	}
	return runView(snapshot, fn)
}

func (s *memoryStore) Update(ctx context.Context, bucket string, fn func(Tx) error) error {
	release, err := s.turns.take(ctx, bucket)
	if err != nil {
		return err
	}
	defer release()
	snapshot, err := s.snapshot(ctx, bucket)
	if err != nil {
		return err
	}
	writes, err := runUpdate(snapshot, fn)
	if err != nil || len(writes) == 0 {
		return err
	}
	next := snapshot.with(writes)

	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.usable(ctx); err != nil {
		return err
	}
	s.buckets[bucket] = next
	if len(next) == 0 {
		delete(s.buckets, bucket)
	}
	return nil
}

func (s *memoryStore) Walk(ctx context.Context, prefix string, fn func(bucket, key string, value []byte) error) error {
	s.mu.RLock()
	buckets, err := maps.Clone(s.buckets), s.usable(ctx)
	s.mu.RUnlock()
	if err != nil {
		return err
	}
	maps.DeleteFunc(buckets, func(name string, _ sortedEntries) bool { return !strings.HasPrefix(name, prefix) })
	for _, name := range slices.Sorted(maps.Keys(buckets)) {
		err := buckets[name].Scan("", func(key string, value []byte) error {
			if err := ctx.Err(); err != nil {
				return err
			}
			return fn(name, key, value)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *memoryStore) Close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.buckets = nil
	return nil
}

func (s *memoryStore) snapshot(ctx context.Context, bucket string) (sortedEntries, error) {
	if err := checkBucket(bucket); err != nil {
		return nil, err
	}
	s.mu.RLock()
	defer s.mu.RUnlock()
	return s.buckets[bucket], s.usable(ctx)
}

// usable needs s.mu held.
func (s *memoryStore) usable(ctx context.Context) error {
	if s.buckets == nil {
		return errClosed
	}
	return ctx.Err()
}

// sortedEntries is the content of a bucket. It is never changed in place, so
// holding it is holding a snapshot.
type sortedEntries []entry

func (s sortedEntries) Get(key string) ([]byte, error) {
	i, found := slices.BinarySearchFunc(s, key, compareKey)
	if !found {
		return nil, ErrNotFound
	}
	return bytes.Clone(s[i].value), nil
}

func (s sortedEntries) Scan(prefix string, fn func(key string, value []byte) error) error {
	i, _ := slices.BinarySearchFunc(s, prefix, compareKey)
	for ; i < len(s) && strings.HasPrefix(s[i].key, prefix); i++ {
		if err := fn(s[i].key, s[i].value); err != nil {
			return err
		}
	}
	return nil
}

// with returns a copy of s after writes, which are sorted.
func (s sortedEntries) with(writes []entry) sortedEntries {
	next := make(sortedEntries, 0, len(s)+len(writes))
	for _, write := range writes {
		i, found := slices.BinarySearchFunc(s, write.key, compareKey)
		next = append(next, s[:i]...)
		if found {
			i++
		}
		s = s[i:]
		if write.value != nil {
			next = append(next, write)
		}
	}
	return append(next, s...)
}
