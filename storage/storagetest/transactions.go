package storagetest

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/usher-bot/usher/storage"
)

// aWhile is how long a call that must not succeed is left to try.
const aWhile = 100 * time.Millisecond

func rollback(s subject) {
	s.put(bucket, "k", "old")
	attempt := func(end func() error) error {
		return s.store.Update(s.Context(), bucket, func(tx storage.Tx) error {
			s.ok(tx.Delete("k"))
			s.ok(tx.Put("extra", nil))
			return end()
		})
	}
	s.fails(attempt(func() error { return errStop }), errStop)
	func() {
		defer func() {
			if recover() == nil {
				s.Error("Update swallowed a panic")
			}
		}()
		_ = attempt(func() error { panic(errStop) })
	}()
	s.put(bucket, "later", "1")
	s.equal(s.walk(""), "b:k=old", "b:later=1")
}

func snapshots(s subject) {
	s.put(bucket, "k", "1")
	s.view(func(r storage.Reader) {
		before := s.get(r, "k")
		s.put(bucket, "k", "2")
		s.put(bucket, "new", "2")
		s.equal(s.scan(r, ""), "k="+before)
	})

	// Enough entries to outlast the first page of a store that reads in pages.
	s.update(func(tx storage.Tx) {
		for i := range 2500 {
			s.ok(tx.Put(fmt.Sprint("filler", i), nil))
		}
	})
	s.put("z", "k", "old")
	count, last := 0, ""
	s.ok(s.store.Walk(s.Context(), "", func(_, _ string, value []byte) error {
		if count++; count == 1 {
			s.put("z", "k", "new")
		}
		last = string(value)
		return nil
	}))
	s.equal([]string{fmt.Sprint(count), last}, "2503", "old")
}

func updatesTakeTurns(s subject) { raceToAppend(s, s.store, s.store) }

// raceToAppend numbers each entry by counting the earlier ones, which goes
// wrong if updates overlap, even where conflicts on single keys are detected.
func raceToAppend(s subject, stores ...storage.Store) {
	const writersPerStore, rounds = 3, 10
	appendOne := func(tx storage.Tx) error {
		count := 0
		err := tx.Scan("", func(string, []byte) error { count++; return nil })
		return errors.Join(err, tx.Put(fmt.Sprint(count), nil))
	}
	var writers sync.WaitGroup
	for i := range writersPerStore * len(stores) {
		writers.Go(func() {
			for range rounds {
				s.fails(stores[i%len(stores)].Update(s.Context(), bucket, appendOne), nil)
			}
		})
	}
	writers.Wait()
	if got, want := len(s.walk("")), writersPerStore*len(stores)*rounds; got != want {
		s.Errorf("%d updates left %d entries", want, got)
	}
}

func nestedCalls(s subject) {
	s.update(func(tx storage.Tx) {
		s.ok(tx.Put("k", []byte("outer")))
		s.view(func(r storage.Reader) { s.equal(s.scan(r, "")) })
		s.put("other", "k", "inner")

		ctx, cancel := context.WithTimeout(s.Context(), aWhile)
		defer cancel()
		s.fails(s.store.Update(ctx, bucket, func(storage.Tx) error { return errStop }), context.DeadlineExceeded)
	})
	s.equal(s.walk(""), "b:k=outer", "other:k=inner")
}

func endedContext(s subject) {
	ctx, cancel := context.WithCancel(s.Context())
	defer cancel()
	s.fails(s.store.Update(ctx, bucket, func(tx storage.Tx) error {
		defer cancel()
		return tx.Put("k", nil)
	}), context.Canceled)
	s.equal(s.walk(""))
	everyCallFails(ctx, s, context.Canceled)
}

func useAfterReturn(s subject) {
	s.put(bucket, "k", "v")
	var reader storage.Reader
	var writer storage.Tx
	s.view(func(r storage.Reader) { reader = r })
	s.update(func(tx storage.Tx) { writer = tx })
	if _, err := reader.Get("k"); err == nil {
		s.Error("a Reader worked after its View returned")
	}
	if writer.Put("k", nil) == nil {
		s.Error("a Tx accepted a write after its Update returned")
	}
}

func closed(s subject) {
	s.ok(s.store.Close())
	everyCallFails(s.Context(), s, storage.ErrUnavailable)
}

func everyCallFails(ctx context.Context, s subject, want error) {
	s.Helper()
	s.fails(s.store.View(ctx, bucket, func(storage.Reader) error { return errStop }), want)
	s.fails(s.store.Update(ctx, bucket, func(storage.Tx) error { return errStop }), want)
	s.fails(s.store.Walk(ctx, "", func(string, string, []byte) error { return errStop }), want)
}
