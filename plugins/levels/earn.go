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

// hear runs for every message. Within a member's pause it only reads two maps, which
// is why the node is checked here, and not by the listener's Node.
func (k *keeper) hear(c *framework.Context) error {
	m := &c.Message
	if c.GuildID == "" || !m.Edited.IsZero() || m.Operator {
		return nil
	}
	t, now := k.tallies.of(&c.Scope), k.host.Now()
	if t.isPaused(m.Sender.ID, now) || strings.HasPrefix(m.Text, c.Prefix()) || !k.mayEarn(c) {
		return nil
	}
	set := k.settings.Get(&c.Scope)
	if !t.pause(m.Sender.ID, now, set.Pause) {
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

// mayEarn also asks for blocks, which a listener's check leaves out.
func (k *keeper) mayEarn(c *framework.Context) bool {
	request := c.Request()
	request.IgnoreBlocks = false
	return c.Check(earnNode).Allowed && !k.host.Permissions().IsBlocked(c, &request)
}
