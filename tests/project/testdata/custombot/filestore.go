package main

import (
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/usher-bot/usher/storage"
)

// fileStore keeps everything in one JSON file. Readers get the last committed
// maps, which nobody changes.
type fileStore struct {
	path    string
	writing sync.Mutex
	buckets atomic.Pointer[map[string]bucket]
}

func openFileStore(_ context.Context, dataDir string) (storage.Store, error) {
	s := &fileStore{path: filepath.Join(dataDir, "store.json")}
	s.buckets.Store(&map[string]bucket{})
	data, err := os.ReadFile(s.path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return s, os.MkdirAll(dataDir, 0o700)
	case err != nil:
		return nil, err
	}
	return s, json.Unmarshal(data, s.buckets.Load())
}

func (s *fileStore) View(_ context.Context, name string, fn func(storage.Reader) error) error {
	return fn((*s.buckets.Load())[name])
}

func (s *fileStore) Update(_ context.Context, name string, fn func(storage.Tx) error) error {
	s.writing.Lock()
	defer s.writing.Unlock()
	all, draft := maps.Clone(*s.buckets.Load()), bucket{}
	maps.Copy(draft, all[name])
	if err := fn(draft); err != nil {
		return err
	}
	all[name] = draft
	data, err := json.Marshal(all)
	if err != nil {
		return err
	}
	if err := os.WriteFile(s.path, data, 0o600); err != nil {
		return err
	}
	s.buckets.Store(&all)
	return nil
}

func (s *fileStore) Walk(_ context.Context, prefix string, fn func(bucket, key string, value []byte) error) error {
	return inOrder(*s.buckets.Load(), prefix, func(name string, b bucket) error {
		return b.Scan("", func(key string, value []byte) error { return fn(name, key, value) })
	})
}

func (s *fileStore) Close() error { return nil }

type bucket map[string][]byte

func (b bucket) Get(key string) ([]byte, error) {
	value, ok := b[key]
	if !ok {
		return nil, storage.ErrNotFound
	}
	return slices.Clone(value), nil
}

func (b bucket) Scan(prefix string, fn func(key string, value []byte) error) error {
	return inOrder(maps.Clone(b), prefix, fn)
}

func (b bucket) Put(key string, value []byte) error {
	b[key] = slices.Clone(value)
	return nil
}

func (b bucket) Delete(key string) error {
	delete(b, key)
	return nil
}

func inOrder[V any](entries map[string]V, prefix string, fn func(string, V) error) error {
	for _, key := range slices.Sorted(maps.Keys(entries)) {
		if !strings.HasPrefix(key, prefix) {
			continue
		}
		if err := fn(key, entries[key]); err != nil {
			return err
		}
	}
	return nil
}
