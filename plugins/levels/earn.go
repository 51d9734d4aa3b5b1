package levels

import (
	"errors"
	"math"
	"strings"

	"github.com/usher-bot/usher/framework"
)

// pointsFor returns the points at which a level begins: each takes 100 more than the last.
func pointsFor(level int) int { return 50 * level * (level + 1) }

func levelAt(points int) int { return int((math.Sqrt(float64(points/100)*8+1) - 1) / 2) }

// hear awards points, and then does not run again until the member's pause is over.
func (k *keeper) hear(c *framework.Context) error {
	m := &c.Message
	if c.GuildID == "" || !m.Edited.IsZero() || m.Operator || strings.HasPrefix(m.Text, c.Prefix()) {
		return nil
	}
	t, set := k.tallies.of(&c.Scope), k.settings.Get(&c.Scope)
	if !c.Snooze(set.Pause) {
		return nil
	}
	before, after, err := t.award(c, m.Sender.ID, set.Points)
	if err != nil {
		return err
	}
	level := levelAt(after)
	if set.Announce && level > levelAt(before) && c.RequireBotCanPost(m.ChannelID) == nil {
		err = c.Reply(c.For("").T("<@%s> has reached level %d.", m.Sender.ID, level))
	}
	return errors.Join(err, k.giveRewards(c, t, level))
}
