// Package storagetest checks that an implementation of [storage.Store] behaves
// as Usher expects. The in-memory, Badger and PostgreSQL stores all pass it.
package storagetest

import (
	"errors"
	"slices"
	"testing"

	"github.com/usher-bot/usher/storage"
)

// Run tests a store. Each subtest calls open for a new, empty one, and closes it.
func Run(t *testing.T, open func(*testing.T) storage.Store) {
	for _, test := range []struct {
		name string
		run  func(subject)
	}{
		{"PutGetDelete", putGetDelete},
		{"ValuesAreCopied", valuesAreCopied},
		{"ArbitraryBytes", arbitraryBytes},
		{"ScanSeesOwnWrites", scanSeesOwnWrites},
		{"WritesDuringScan", writesDuringScan},
		{"ScansStopAtError", scansStopAtError},
		{"RangedScans", rangedScans},
		{"Rollback", rollback},
		{"Snapshots", snapshots},
		{"UpdatesTakeTurns", updatesTakeTurns},
		{"NestedCalls", nestedCalls},
		{"EndedContext", endedContext},
		{"UseAfterReturn", useAfterReturn},
		{"SizeLimits", sizeLimits},
		{"LargestTransaction", largestTransaction},
		{"Closed", closed},
	} {
		t.Run(test.name, func(t *testing.T) { test.run(newSubject(t, open(t))) })
	}
}

// bucket is the bucket of the tests that need only one.
const bucket = "b"

var errStop = errors.New("stop")

// subject is a store under test.
type subject struct {
	*testing.T
	store storage.Store
}

func newSubject(t *testing.T, store storage.Store) subject {
	s := subject{t, store}
	t.Cleanup(func() { s.ok(store.Close()) })
	return s
}

func (s subject) ok(err error) {
	s.Helper()
	if err != nil {
		s.Fatalf("unexpected error: %v", err)
	}
}

func (s subject) fails(err, want error) {
	s.Helper()
	if !errors.Is(err, want) {
		s.Errorf("error = %v, want %v", err, want)
	}
}

func (s subject) equal(got []string, want ...string) {
	s.Helper()
	if !slices.Equal(got, want) {
		s.Errorf("got %q, want %q", got, want)
	}
}

func (s subject) view(fn func(storage.Reader)) {
	s.Helper()
	calls := 0
	s.ok(s.store.View(s.Context(), bucket, func(r storage.Reader) error { calls++; fn(r); return nil }))
	if calls != 1 {
		s.Fatalf("View ran its function %d times", calls)
	}
}

func (s subject) update(fn func(storage.Tx)) {
	s.Helper()
	calls := 0
	s.ok(s.store.Update(s.Context(), bucket, func(tx storage.Tx) error { calls++; fn(tx); return nil }))
	if calls != 1 {
		s.Fatalf("Update ran its function %d times", calls)
	}
}

func (s subject) put(bucket, key, value string) {
	s.Helper()
	s.ok(s.store.Update(s.Context(), bucket, func(tx storage.Tx) error { return tx.Put(key, []byte(value)) }))
}

// get returns the value of key, or "absent".
func (s subject) get(r storage.Reader, key string) string {
	s.Helper()
	value, err := r.Get(key)
	if errors.Is(err, storage.ErrNotFound) {
		return "absent"
	}
	s.ok(err)
	return string(value)
}

// scan lists entries as "key=value".
func (s subject) scan(r storage.Reader, prefix string) (entries []string) {
	s.Helper()
	s.ok(r.Scan(prefix, func(key string, value []byte) error {
		entries = append(entries, key+"="+string(value))
		return nil
	}))
	return entries
}

// walk lists entries as "bucket:key=value".
func (s subject) walk(prefix string) (entries []string) {
	s.Helper()
	s.ok(s.store.Walk(s.Context(), prefix, func(bucket, key string, value []byte) error {
		entries = append(entries, bucket+":"+key+"="+string(value))
		return nil
	}))
	return entries
}
