// Package pause waits between attempts.
package pause

import (
	"context"
	"math/rand/v2"
	"time"
)

// For waits for d, or returns the error of ctx if that ends first.
func For(ctx context.Context, d time.Duration) error {
	if d <= 0 {
		return ctx.Err()
	}
	timer := time.NewTimer(d)
	defer timer.Stop()
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-timer.C:
		return nil
	}
}

// Backoff doubles first for each failure, up to limit, and picks a time from the
// upper half of that, so that those who failed together do not return together.
func Backoff(first, limit time.Duration, failures int) time.Duration {
	d := first
	for ; failures > 0 && d < limit; failures-- {
		d *= 2
	}
	half := min(d, limit) / 2
	return half + rand.N(half+1)
}
