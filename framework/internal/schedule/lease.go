package schedule

import (
	"context"

	"github.com/rs/zerolog"

	"github.com/usher-bot/usher/framework/internal/retry"
	"github.com/usher-bot/usher/storage"
)

// Lead follows the schedule whenever this process holds the lease, until running
// ends. It then lets the current run finish before it gives the lease up, unless
// abort ends too.
func (s Schedule) Lead(running, abort context.Context, shared storage.Shared, lease string, log *zerolog.Logger, fire func(context.Context)) {
	for running.Err() == nil {
		leaseCtx, cancel := context.WithCancel(abort)
		keepLease := context.AfterFunc(running, cancel)
		err := shared.Lead(leaseCtx, lease, func(held context.Context) error {
			keepLease()
			defer s.Start(func() { fire(held) })()
			select {
			case <-held.Done():
			case <-running.Done():
			}
			return nil
		})
		keepLease()
		cancel()
		if err != nil && running.Err() == nil {
			log.Warn().Err(err).Msg("lost the lease of a timer; asking for it again")
			retry.Pause(running)
		}
	}
}
