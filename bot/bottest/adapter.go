package bottest

import (
	"context"
	"fmt"

	"github.com/usher-bot/usher/framework"
)

// strictAdapter finds members by ID alone, as Discord does. The console also takes
// a bare name, and a test that relied on one would pass where the bot fails.
type strictAdapter struct{ framework.Adapter }

func (a strictAdapter) Member(ctx context.Context, guildID, userID string) (framework.Member, error) {
	member, err := a.Adapter.Member(ctx, guildID, userID)
	if err == nil && member.ID != userID {
		return framework.Member{}, fmt.Errorf("member %q: %w", userID, framework.ErrNotFound)
	}
	return member, err
}
