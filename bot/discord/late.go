package discord

import (
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/discord/internal/rest"
	"github.com/usher-bot/usher/framework"
)

// arrivedLate reports whether an interaction was held up on its way, by the time
// in its ID. An age beyond its token's life says only that the ID holds no time.
func arrivedLate(id string) bool {
	made, err := discordgo.SnowflakeTimestamp(id)
	age := time.Since(made)
	return err == nil && age > deferAfter && age < tokenLifetime
}

// beginLate queues an interaction only once Discord has taken its deferral. If
// its time is up, its sender was told that it failed, and may have tried again.
// Late interactions are deferred side by side, and keep their order.
func (r *receiver) beginLate(answer *answer, queue func() <-chan framework.Outcome) (wait func() error) {
	queued := make(chan struct{})
	ahead := r.lastLate.Swap(&queued)
	return func() error {
		err := answer.acknowledge()
		if ahead != nil {
			<-*ahead
		}
		if err == nil {
			outcome := queue()
			close(queued)
			return answer.watch(outcome)
		}
		close(queued)
		if rest.Status(err) != http.StatusNotFound {
			// Discord may have taken the deferral, and would think for ever.
			err = errors.Join(err, answer.finish(framework.OutcomeError))
		}
		return fmt.Errorf("it came late, and did not run: %w", err)
	}
}
