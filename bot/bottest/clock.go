package bottest

import (
	"slices"
	"sync"
	"time"
)

// clock is a framework.Clock that moves only when told to.
type clock struct {
	mu     sync.Mutex
	now    time.Time
	alarms []*alarm // soonest first, and then in the order they were set
}

type alarm struct {
	due time.Time
	run func()
}

func newClock() *clock { return &clock{now: time.Date(2030, time.January, 7, 12, 0, 0, 0, time.UTC)} }

func (c *clock) Now() time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.now
}

func (c *clock) AfterFunc(d time.Duration, run func()) (stop func() bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	set := &alarm{due: c.now.Add(max(d, 0)), run: run}
	c.alarms = append(c.alarms, set)
	slices.SortStableFunc(c.alarms, func(a, b *alarm) int { return a.due.Compare(b.due) })
	return func() bool {
		c.mu.Lock()
		defer c.mu.Unlock()
		i := slices.Index(c.alarms, set)
		if i >= 0 {
			c.alarms = slices.Delete(c.alarms, i, i+1)
		}
		return i >= 0
	}
}

// advance runs the alarms that fall due within d, those they set included.
func (c *clock) advance(d time.Duration) {
	end := c.Now().Add(max(d, 0))
	for next := c.step(end); next != nil; next = c.step(end) {
		next.run()
	}
}

// step moves to the next alarm and returns it, or moves to end and returns nil.
func (c *clock) step(end time.Time) *alarm {
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.alarms) == 0 || c.alarms[0].due.After(end) {
		c.now = end
		return nil
	}
	next := c.alarms[0]
	c.now, c.alarms = next.due, slices.Delete(c.alarms, 0, 1)
	return next
}
