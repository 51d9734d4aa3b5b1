package preload_test

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"github.com/rs/zerolog"

	"github.com/usher-bot/usher/framework/internal/preload"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

func TestOnlyAnOutageIsTriedAgain(t *testing.T) {
	for failure, want := range map[error]int{storage.ErrUnavailable: 2, errors.New("damaged"): 1} {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
			defer cancel()
			queue, tries := preload.New(), 0
			queue.Add(permissions.Scope{Guild: "1"})
			queue.Run(ctx, func(context.Context, permissions.Scope) error {
				if tries++; tries == 1 {
					return failure
				}
				return nil
			}, new(zerolog.Nop()))
			if tries != want {
				t.Errorf("after %q: %d tries, want %d", failure, tries, want)
			}
		})
	}
}
