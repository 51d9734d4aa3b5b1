package jobs

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/usher-bot/usher/storage"
)

const (
	// holdTerm is how long a process that dies during a run holds up its bucket.
	holdTerm = 10 * time.Second
	// holdMargin is how far the clocks of two processes may differ. It is also the time
	// between renewals, so most runs need none.
	holdMargin = 2 * time.Second
)

var errHoldLost = errors.New("another process has taken the job over")

// hold keeps every other run out of a bucket.
type hold struct {
	ID    string    `json:"id"`
	Try   int       `json:"try"`
	Until time.Time `json:"until"`
}

func (e Entry) hold(tx storage.Tx, now time.Time) error {
	return storage.Put(tx, holdKey, hold{e.ID, e.Tries, now.Add(holdTerm)})
}

func (e Entry) holds(r storage.Reader) (bool, error) {
	held, err := get[hold](r, holdKey)
	return held.ID == e.ID && held.Try == e.Tries, err
}

// keepHold renews the hold that e took at a time, until stop is called. The context
// ends before a hold that could not be renewed does.
func (q *Queue) keepHold(ctx context.Context, p Place, e Entry, taken time.Time) (held context.Context, stop func()) {
	held, cancel := context.WithCancel(ctx)
	safeFor := func(renewed time.Time) time.Duration { return holdTerm - holdMargin - q.opts.Clock.Now().Sub(renewed) }
	lapse := time.AfterFunc(safeFor(taken), cancel)
	var keeper sync.WaitGroup
	keeper.Go(func() {
		for {
			select {
			case <-held.Done():
				return
			case <-time.After(holdMargin):
			}
			now := q.opts.Clock.Now()
			if q.update(held, p, func(tx storage.Tx) error {
				if ours, err := e.holds(tx); !ours {
					return errors.Join(errHoldLost, err)
				}
				return e.hold(tx, now)
			}) == nil {
				lapse.Reset(safeFor(now))
			}
		}
	})
	return held, func() {
		cancel()
		keeper.Wait()
		lapse.Stop()
	}
}
