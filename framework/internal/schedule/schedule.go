// Package schedule calls a function at intervals or by a cron line, in one process
// or in one of several.
package schedule

import (
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/robfig/cron/v3"

	"github.com/usher-bot/usher/framework/internal/supervise"
)

// Clock tells the time and runs functions later.
type Clock interface {
	Now() time.Time
	AfterFunc(d time.Duration, fn func()) (stop func() bool)
}

// Schedule is a series of due times.
type Schedule struct {
	clock Clock
	every time.Duration
	cron  cron.Schedule
}

// Every returns the schedule that is due one interval after it starts, and so on.
func Every(clock Clock, interval time.Duration) Schedule {
	return Schedule{clock: clock, every: interval}
}

// Cron returns the schedule of a line of five fields, in UTC unless it names a zone.
func Cron(clock Clock, line string) (Schedule, error) {
	s := Schedule{clock: clock}
	err := supervise.Protect(func() (err error) {
		// The parser panics on a zone with nothing after it.
		s.cron, err = cron.ParseStandard(line)
		return err
	})
	if err == nil && s.cron.Next(clock.Now().UTC()).IsZero() {
		err = errors.New("that day never comes")
	}
	if err != nil {
		return s, fmt.Errorf("cron line %q: %w; write five fields, such as \"0 9 * * MON\"", line, err)
	}
	return s, nil
}

// Start calls fire at each due time. The function it returns ends that,
// and waits for a run in progress.
func (s Schedule) Start(fire func()) (stop func()) {
	var (
		running sync.WaitGroup
		mu      sync.Mutex
		stopped bool
		cancel  func() bool
		arm     func(last time.Time)
	)
	arm = func(last time.Time) {
		now := s.clock.Now()
		due := s.next(last, now)
		cancel = s.clock.AfterFunc(due.Sub(now), func() {
			mu.Lock()
			if stopped {
				mu.Unlock()
				return
			}
			arm(due)
			running.Add(1)
			mu.Unlock()
			defer running.Done()
			fire()
		})
	}
	mu.Lock()
	defer mu.Unlock()
	arm(s.clock.Now())
	return func() {
		mu.Lock()
		stopped = true
		cancel()
		mu.Unlock()
		running.Wait()
	}
}

// next returns the first due time that is after both the last one and now.
func (s Schedule) next(last, now time.Time) time.Time {
	if now.Before(last) {
		now = last
	}
	if s.cron != nil {
		return s.cron.Next(now.UTC())
	}
	return last.Add((now.Sub(last)/s.every + 1) * s.every)
}
