// Package throttle spaces out what a sender can make the bot do: cooldowns of
// commands, and the limit on refusals that are answered.
package throttle

import (
	"time"

	"github.com/usher-bot/usher/framework/internal/lru"
)

const cooldownsRemembered = 65536

// Cooldowns holds when each command may next be used, and by whom.
type Cooldowns struct {
	ready *lru.Map[CooldownKey, time.Time]
}

// CooldownKey names one cooldown. ID is the user, channel or guild that shares it.
type CooldownKey struct{ Bot, Plugin, Command, ID string }

// NewCooldowns returns cooldowns that are all ready.
func NewCooldowns() *Cooldowns {
	return &Cooldowns{lru.New[CooldownKey, time.Time](cooldownsRemembered)}
}

// Spend starts a cooldown, unless one is running: then it returns how long that has left.
func (c *Cooldowns) Spend(key CooldownKey, now time.Time, wait time.Duration) (left time.Duration, spent bool) {
	spent = c.ready.Update(key, func(ready *time.Time, _ bool) bool {
		left, *ready = ready.Sub(now), now.Add(wait)
		return left <= 0
	})
	return left, spent
}

// Refund takes back the Spend that was made at that time.
func (c *Cooldowns) Refund(key CooldownKey, spent time.Time) { c.ready.Set(key, spent) }
