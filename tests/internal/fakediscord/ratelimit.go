package fakediscord

import (
	"cmp"
	"fmt"
	"hash/crc32"
	"math"
	"net/http"
	"strconv"
	"time"
)

// Limit is a number of calls in a window of time. The zero Limit allows any number.
type Limit struct {
	Calls int
	Per   time.Duration
}

const globalBucket = "global"

type bucket struct {
	left   int
	resets time.Time
}

// spend takes one call from a bucket, and reports whether there was one.
func (b *Bot) spend(key string, limit Limit, now time.Time) (bucket, bool) {
	current := b.buckets[key]
	if current == nil || !now.Before(current.resets) {
		if limit.Calls == 0 {
			return bucket{}, true
		}
		current = &bucket{left: limit.Calls, resets: now.Add(limit.Per)}
		b.buckets[key] = current
	}
	if current.left == 0 {
		return *current, false
	}
	current.left--
	return *current, true
}

func (c *call) bucketKey() string {
	return c.Pattern + " " + cmp.Or(c.PathValue("channel"), c.PathValue("guild"), c.PathValue("token"))
}

func (c *call) spendRate() *apiError {
	now, settings := time.Now(), c.bot.settings
	if !c.isWebhook() {
		if global, ok := c.bot.spend(globalBucket, settings.GlobalLimit, now); !ok {
			return c.tooManyRequests(global.resets.Sub(now), true)
		}
	}
	route, ok := c.bot.spend(c.bucketKey(), settings.RouteLimit, now)
	if settings.RouteLimit.Calls > 0 {
		c.header.Set("X-RateLimit-Limit", strconv.Itoa(settings.RouteLimit.Calls))
		c.header.Set("X-RateLimit-Remaining", strconv.Itoa(route.left))
		c.header.Set("X-RateLimit-Reset", fmt.Sprintf("%.3f", float64(route.resets.UnixMilli()+1)/1000))
		c.header.Set("X-RateLimit-Reset-After", fmt.Sprintf("%.3f", seconds(route.resets.Sub(now))))
		c.header.Set("X-RateLimit-Bucket", fmt.Sprintf("%08x", crc32.ChecksumIEEE([]byte(c.Pattern))))
	}
	if !ok {
		return c.tooManyRequests(route.resets.Sub(now), false)
	}
	return nil
}

func (c *call) tooManyRequests(wait time.Duration, global bool) *apiError {
	c.setRetryAfter(wait)
	c.header.Set("X-RateLimit-Scope", "user")
	if global {
		c.header.Set("X-RateLimit-Scope", "global")
		c.header.Set("X-RateLimit-Global", "true")
	}
	err := fail(http.StatusTooManyRequests, 0, fmt.Sprintf("%v early (global: %t)", wait, global))
	err.body = object{"message": "You are being rate limited.", "retry_after": seconds(wait), "global": global}
	return err
}

func (c *call) setRetryAfter(wait time.Duration) {
	c.header.Set("Retry-After", strconv.Itoa(int(math.Ceil(wait.Seconds()))))
}

// seconds rounds up to a millisecond, so that a bot that waits this long is never early.
func seconds(d time.Duration) float64 { return math.Ceil(d.Seconds()*1000) / 1000 }
