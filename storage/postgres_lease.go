package storage

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"sync"
	"time"
)

// A lease is a row that expires by the server's clock. Its holder stops by its
// own clock a fifth of the term earlier, so the two clocks need not agree.
const (
	// The NOT EXISTS spares a waiter from writing while the lease is held.
	takeLease = `
		INSERT INTO usher.leases AS lease SELECT $1::bytea, $2::text, now() + $3::interval
		WHERE NOT EXISTS (SELECT FROM usher.leases WHERE name = $1 AND holder <> $2 AND expires > now())
		ON CONFLICT (name) DO UPDATE SET holder = excluded.holder, expires = excluded.expires
		WHERE lease.holder = $2 OR lease.expires <= now()`
	renewLease  = `UPDATE usher.leases SET expires = now() + $3::interval WHERE name = $1 AND holder = $2`
	returnLease = `DELETE FROM usher.leases WHERE name = $1 AND holder = $2`
)

var errLeaseLost = fmt.Errorf("%w: the lease was lost", ErrUnavailable)

func (s *postgresStore) Lead(ctx context.Context, name string, fn func(context.Context) error) error {
	if err := checkSize("the name of the lease", len(name), MaxKeySize); err != nil {
		return err
	}
	if err := s.life.enter(ctx); err != nil {
		return err
	}
	defer s.life.leave()
	ctx, unbind := s.life.bind(ctx)
	defer unbind()

	release, err := s.leaseTurns.take(ctx, name)
	for errors.Is(err, errBusy) {
		release, err = s.leaseTurns.take(ctx, name)
	}
	if err != nil {
		return context.Cause(ctx)
	}
	defer release()

	lease := &lease{store: s, name: name, holder: rand.Text()}
	if !lease.await(ctx) {
		return context.Cause(ctx)
	}
	defer lease.giveUp()
	return lease.hold(ctx, fn)
}

// lease is one call's claim on a name.
type lease struct {
	store        *postgresStore
	name, holder string
	safeUntil    time.Time
}

// await takes the lease, and reports whether that happened before ctx ended.
func (l *lease) await(ctx context.Context) bool {
	for {
		// An attempt is seen through, or it could leave the lease held by nobody.
		attempt, cancel := context.WithTimeout(context.WithoutCancel(ctx), l.store.timing.lease/2)
		taken, err := l.claim(attempt, takeLease)
		cancel()
		if taken {
			return true
		}
		if err != nil {
			l.store.log.Debug().Err(unavailable(ctx, err)).Str("lease", l.name).Msg("could not ask for a lease")
		}
		if !sleep(ctx, l.store.timing.retry) {
			return false
		}
	}
}

// hold runs fn, and renews the lease until fn returns, even after ctx has ended.
func (l *lease) hold(ctx context.Context, fn func(context.Context) error) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	leading, lose := context.WithCancelCause(ctx)
	defer lose(nil)
	running, finish := context.WithCancel(context.Background())
	var keeper sync.WaitGroup
	defer keeper.Wait()
	defer finish()
	keeper.Go(func() { l.keep(running, func() { lose(errLeaseLost) }) })

	err := fn(leading)
	if errors.Is(context.Cause(leading), errLeaseLost) {
		return errors.Join(errLeaseLost, err)
	}
	return err
}

// keep renews the lease until ctx ends, or calls lost when it is no longer safe.
func (l *lease) keep(ctx context.Context, lost func()) {
	expiry := time.AfterFunc(time.Until(l.safeUntil), lost)
	defer expiry.Stop()
	for sleep(ctx, l.store.timing.lease/5) {
		attempt, cancel := context.WithTimeout(ctx, l.store.timing.lease/2)
		held, err := l.claim(attempt, renewLease)
		cancel()
		if err != nil {
			continue // expiry decides when it is too late
		}
		if !held || !expiry.Stop() {
			lost()
			return
		}
		expiry.Reset(time.Until(l.safeUntil))
	}
}

// claim takes or renews the lease. The term counts from before the request, as
// the answer may come late.
func (l *lease) claim(ctx context.Context, sql string) (held bool, err error) {
	term, asked := l.store.timing.lease, time.Now()
	result, err := l.store.leasePool.Exec(ctx, sql, []byte(l.name), l.holder, term)
	if err != nil || result.RowsAffected() == 0 {
		return false, err
	}
	l.safeUntil = asked.Add(term - term/5)
	return true, nil
}

func (l *lease) giveUp() {
	ctx, cancel := context.WithTimeout(context.Background(), l.store.timing.lease/5)
	defer cancel()
	_, _ = l.store.leasePool.Exec(ctx, returnLease, []byte(l.name), l.holder) // else it expires
}
