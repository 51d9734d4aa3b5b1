// Package retry paces the loops that wait for the store to come back.
package retry

import (
	"context"
	"time"
)

// Pause waits before another try at the store.
func Pause(ctx context.Context) {
	select {
	case <-ctx.Done():
	case <-time.After(time.Second):
	}
}
