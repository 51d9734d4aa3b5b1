package framework

import (
	"cmp"
	"time"

	"github.com/usher-bot/usher/internal/duration"
)

const cooldownsRemembered = 65536

// cooldowns holds when each command may next be used, and by whom.
type cooldowns struct {
	ready *memory[cooldownKey, time.Time]
}

type cooldownKey struct {
	bot     *Bot
	command *Command
	id      string
}

func newCooldowns() *cooldowns {
	return &cooldowns{newMemory[cooldownKey, time.Time](cooldownsRemembered)}
}

// spend starts the cooldown of c.Command, or refuses the call. It is spent before
// the middleware runs so that two calls cannot both pass; refund takes it back.
func (cs *cooldowns) spend(c *Context) (refund func(), err error) {
	cooldown, m := c.Command.Cooldown, c.arrival.message
	if cooldown.Wait <= 0 {
		return func() {}, nil
	}
	key := cooldownKey{c.Bot, c.Command, m.Sender.ID}
	switch cooldown.Per {
	case PerChannel:
		key.id = m.ChannelID
	case PerGuild:
		key.id = cmp.Or(m.GuildID, m.ChannelID)
	}
	now := c.Bot.router.opts.Clock.Now()
	var left time.Duration
	if !cs.ready.update(key, func(ready *time.Time, _ bool) bool {
		left, *ready = ready.Sub(now), now.Add(cooldown.Wait)
		return left <= 0
	}) {
		return nil, refuse(OutcomeCooldown, "Wait %s before using %s again.", duration.Format(left), Code(c.Command.Path))
	}
	return func() { cs.ready.set(key, now) }, nil
}
