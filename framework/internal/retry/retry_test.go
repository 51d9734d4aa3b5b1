package retry_test

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/usher-bot/usher/framework/internal/retry"
)

func TestAPauseEndsWithItsContext(t *testing.T) {
	for limit, want := range map[time.Duration]time.Duration{time.Hour: time.Second, time.Millisecond: time.Millisecond} {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), limit)
			defer cancel()
			start := time.Now()
			if retry.Pause(ctx); time.Since(start) != want {
				t.Errorf("paused for %v, want %v", time.Since(start), want)
			}
		})
	}
}
