// Package presence shows which processes run on a shared store, which has no
// lock to do that, and keeps a restore and a running process apart.
//
// Each process holds a lease of its own and is named in a roll. It joins the
// roll under the gate, which a restore holds from start to end.
package presence

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/usher-bot/usher/storage"
)

const (
	// Patience outlasts the leases of a process that was killed.
	Patience = 7 * time.Second
	// headStart lets a process that has just met an outage take its lease again.
	headStart = 5 * time.Second
	// leaveTimeout is short, as a name that stays in the roll only slows a restore.
	leaveTimeout = time.Second

	rollBucket = "runtime/processes"
	gateLease  = "process/gate"
	ownPrefix  = "process/id/"
	// anyLease is all that the first release holds and looks for.
	anyLease = "process/any"
)

var (
	errInUse     = errors.New("a bot is running on this store, so nothing was changed; stop every process of it first")
	errRestoring = errors.New("another restore is running on this store, or it does not answer, so nothing was changed; try again later")
)

// Join counts this process as running until leave is called. It waits for a
// restore to end, and through outages, for as long as ctx lasts.
func Join(ctx context.Context, store storage.Shared, log zerolog.Logger) (leave func(), err error) {
	id := rand.Text()
	running, stop := context.WithCancel(context.WithoutCancel(ctx))
	var holders sync.WaitGroup
	leave = func() {
		stop()
		holders.Wait()
		ctx, cancel := context.WithTimeout(context.Background(), leaveTimeout)
		defer cancel()
		_ = strike(ctx, store, id)
	}
	joined := make(chan error, 1)
	holders.Go(func() {
		// Again after each loss of the lease, as the name may have been struck meanwhile.
		Hold(running, store, ownPrefix+id, func(held context.Context) {
			for again := true; again; {
				err := enrol(held, store, id)
				if held.Err() != nil {
					return
				}
				select {
				case joined <- err:
				default:
				}
				again = err != nil && pause(held, time.Second)
			}
		})
	})
	slow := time.AfterFunc(Patience, func() { log.Warn().Msg("waiting for a restore to end, or for the store to answer") })
	defer slow.Stop()
	select {
	case err = <-joined:
	case <-ctx.Done():
		err = ctx.Err()
	}
	if err != nil {
		leave()
		return nil, err
	}
	holders.Go(func() { Hold(running, store, anyLease, func(context.Context) {}) })
	holders.Go(func() {
		ctx, cancel := context.WithTimeout(running, Patience)
		defer cancel()
		_ = strikeDead(ctx, store, id) // so that crashes do not grow the roll
	})
	return leave, nil
}

// Hold takes a lease, and again after each loss, until ctx ends.
func Hold(ctx context.Context, store storage.Shared, lease string, taken func(held context.Context)) {
	for held := true; held && ctx.Err() == nil; {
		held = false
		// The error is that of an outage, which the store logs itself.
		_ = store.Lead(ctx, lease, func(ctx context.Context) error {
			held = true
			taken(ctx)
			<-ctx.Done()
			return nil
		})
	}
}

// WhileUnused runs fn, unless a process is running on the store. None can join
// before the context of fn has ended.
func WhileUnused(ctx context.Context, store storage.Store, fn func(context.Context) error) error {
	shared, isShared := store.(storage.Shared)
	if !isShared {
		return fn(ctx)
	}
	return leadOrRefuse(ctx, shared, gateLease, errRestoring, func(ctx context.Context) error {
		waiting, cancel := context.WithTimeout(ctx, Patience)
		defer cancel()
		if err := strikeDead(waiting, shared, ""); err != nil {
			if waiting.Err() != nil && ctx.Err() == nil {
				return errInUse
			}
			return err
		}
		return leadOrRefuse(ctx, shared, anyLease, errInUse, fn)
	})
}

// leadOrRefuse runs fn under a lease, or returns refusal if that stays taken.
func leadOrRefuse(ctx context.Context, store storage.Shared, lease string, refusal error, fn func(context.Context) error) error {
	waiting, giveUp := context.WithCancel(ctx)
	defer giveUp()
	patience := time.AfterFunc(Patience, giveUp)
	defer patience.Stop()
	var ran bool
	var outcome error
	err := store.Lead(waiting, lease, func(held context.Context) error {
		if ran = patience.Stop(); ran {
			outcome = fn(held)
		}
		return nil
	})
	switch {
	case ran && outcome != nil && err != nil:
		return fmt.Errorf("%w (%w)", outcome, err)
	case ran:
		return outcome
	case ctx.Err() != nil:
		return ctx.Err()
	case err == nil || waiting.Err() != nil:
		return refusal
	}
	return err
}
