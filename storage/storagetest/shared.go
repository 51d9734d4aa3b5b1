package storagetest

import (
	"context"
	"sync"
	"testing"
	"time"

	"github.com/usher-bot/usher/storage"
)

// patience bounds a wait for something that must happen.
const patience = 30 * time.Second

// RunShared tests what [storage.Shared] adds to the behaviour that [Run] tests.
// Each subtest calls open for two stores on the same new, empty data, as two
// processes would have, and closes them.
func RunShared(t *testing.T, open func(*testing.T) (a, b storage.Shared)) {
	for _, test := range []struct {
		name string
		run  func(s subject, a, b storage.Shared)
	}{
		{"ProcessesTakeTurns", func(s subject, a, b storage.Shared) { raceToAppend(s, a, b) }},
		{"Watch", watchHearsOthers},
		{"Lead", leadIsExclusive},
		{"CloseEndsWatchAndLead", closeEndsWatchAndLead},
	} {
		t.Run(test.name, func(t *testing.T) {
			a, b := open(t)
			newSubject(t, b)
			test.run(newSubject(t, a), a, b)
		})
	}
}

func (s subject) await(events <-chan string, want string) {
	s.Helper()
	select {
	case got := <-events:
		s.equal([]string{got}, want)
	case <-time.After(patience):
		s.Fatalf("still waiting for %q", want)
	}
}

func watchHearsOthers(s subject, a, b storage.Shared) {
	ctx, cancel := context.WithCancel(s.Context())
	heard := make(chan string, 16)
	var watching sync.WaitGroup
	defer watching.Wait()
	defer cancel()
	watching.Go(func() { a.Watch(ctx, "in/", func(bucket string) { heard <- bucket }) })
	s.await(heard, "")

	other := subject{s.T, b}
	s.put("in/a/own", "k", "v")
	other.put("elsewhere", "k", "v")
	s.fails(b.Update(ctx, "in/b/failed", func(tx storage.Tx) error {
		s.ok(tx.Put("k", nil))
		return errStop
	}), errStop)
	other.put("in/c \x00\xff", "k", "v")
	s.await(heard, "in/c \x00\xff")
	s.equal(s.walk("in/c"), "in/c \x00\xff:k=v")
}

func leadIsExclusive(s subject, a, b storage.Shared) {
	stop := func(context.Context) error { return errStop }
	s.fails(a.Lead(s.Context(), "job", func(leading context.Context) error {
		for _, rival := range []storage.Shared{a, b} {
			ctx, cancel := context.WithTimeout(s.Context(), aWhile)
			s.fails(rival.Lead(ctx, "job", stop), context.DeadlineExceeded)
			cancel()
		}
		s.fails(b.Lead(s.Context(), "another job", stop), errStop)
		s.ok(leading.Err())
		return errStop
	}), errStop)

	ctx, cancel := context.WithTimeout(s.Context(), patience)
	defer cancel()
	s.fails(b.Lead(ctx, "job", stop), errStop)
}

func closeEndsWatchAndLead(s subject, a, _ storage.Shared) {
	events := make(chan string, 16)
	go func() {
		a.Watch(s.Context(), "", func(string) { events <- "began" })
		events <- "ended"
	}()
	go func() {
		_ = a.Lead(s.Context(), "job", func(ctx context.Context) error {
			events <- "began"
			<-ctx.Done()
			return nil
		})
		events <- "ended"
	}()
	s.await(events, "began")
	s.await(events, "began")
	s.ok(a.Close())
	s.await(events, "ended")
	s.await(events, "ended")
}
