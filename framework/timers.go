package framework

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/robfig/cron/v3"
	"golang.org/x/time/rate"

	"github.com/usher-bot/usher/storage"
)

// guildsAtOnce is how many guilds one timer serves at the same time.
const guildsAtOnce = 32

// Timer runs a function on a schedule. Set either Every or Cron, and either Run
// or EachGuild. Runs for one bot and guild never overlap: one that falls due
// meanwhile is skipped, as are those that fell due while the process was down.
type Timer struct {
	// Every is the interval; the first run comes one interval after the start.
	Every time.Duration
	// Cron is a line of five fields, such as "0 9 * * MON". It is in UTC unless it
	// begins with a zone, as in "CRON_TZ=Asia/Tokyo 0 9 * * *".
	Cron string
	// Run runs once for the process, or in just one of the processes that share a
	// store and run the same bots. It reaches guilds through [Host.Scope].
	Run func(context.Context) error
	// EachGuild runs for each bot and guild where the plugin is on.
	EachGuild func(*Scope) error
}

type timer struct {
	Timer
	router *Router
	plugin *loadedPlugin
	index  int
	cron   cron.Schedule
	stuck  stragglers
	// busy holds each timerTarget whose run is due or under way.
	busy sync.Map
	// slots has room for guildsAtOnce runs, of however many due times.
	slots     chan struct{}
	outageLog rate.Sometimes
}

// timerTarget is what a run is for. That of Run is the zero value.
type timerTarget struct {
	bot     *Bot
	guildID string
}

func newTimer(r *Router, plugin *loadedPlugin, spec Timer) (*timer, error) {
	t := &timer{
		Timer: spec, router: r, plugin: plugin, index: len(plugin.timers),
		slots: make(chan struct{}, guildsAtOnce), outageLog: rate.Sometimes{Interval: time.Minute},
	}
	switch {
	case (t.Run == nil) == (t.EachGuild == nil):
		return nil, errors.New("a timer needs either Run or EachGuild")
	case (t.Every == 0) == (t.Cron == "") || t.Every < 0:
		return nil, errors.New("a timer needs either a positive Every or a Cron line")
	case t.Cron == "":
		return t, checkUnit("a timer's Every", t.Every)
	}
	err := protect(func() (err error) {
		// The parser panics on a zone with nothing after it.
		t.cron, err = cron.ParseStandard(t.Cron)
		return err
	})
	if err == nil && t.cron.Next(r.started.UTC()).IsZero() {
		err = errors.New("that day never comes")
	}
	if err != nil {
		return nil, fmt.Errorf("cron line %q: %w; write five fields, such as \"0 9 * * MON\"", t.Cron, err)
	}
	return t, nil
}

// start runs the timer until ctx ends.
func (t *timer) start(ctx context.Context) {
	r := t.router
	shared, ok := r.opts.Store.(storage.Shared)
	if !ok || t.Run == nil {
		stop := t.schedule(r.ctx)
		r.background.Go(func() { <-ctx.Done(); stop() })
		return
	}
	r.background.Go(func() { t.lead(ctx, shared, t.lease()) })
}

// lease is named after the bots that the timer serves, so that a process with
// other bots, or a pretend server, does not take it from them.
func (t *timer) lease() string {
	var bots []string
	for _, bot := range t.router.bots {
		if bot.loads(t.plugin) {
			bots = append(bots, bot.platform+":"+bot.name)
		}
	}
	slices.Sort(bots)
	return fmt.Sprintf("timer/%s/%d/%s", t.plugin.Name, t.index, strings.Join(bots, ","))
}

// lead runs the timer whenever this process holds its lease. A stop lets the
// current run finish before the lease is given up.
func (t *timer) lead(ctx context.Context, shared storage.Shared, lease string) {
	for ctx.Err() == nil {
		leaseCtx, cancel := context.WithCancel(t.router.ctx)
		keepLease := context.AfterFunc(ctx, cancel)
		err := shared.Lead(leaseCtx, lease, func(held context.Context) error {
			keepLease()
			defer t.schedule(held)()
			select {
			case <-held.Done():
			case <-ctx.Done():
			}
			return nil
		})
		keepLease()
		cancel()
		if err != nil && ctx.Err() == nil {
			t.plugin.log.Warn().Err(err).Msg("lost the lease of a timer; asking for it again")
			pause(ctx)
		}
	}
}

// schedule fires the timer at each due time. The function it returns ends that,
// and waits for a run in progress.
func (t *timer) schedule(ctx context.Context) (stop func()) {
	clock := t.router.opts.Clock
	var (
		running sync.WaitGroup
		mu      sync.Mutex
		stopped bool
		cancel  func() bool
		arm     func(last time.Time)
	)
	arm = func(last time.Time) {
		now := clock.Now()
		due := t.next(last, now)
		cancel = clock.AfterFunc(due.Sub(now), func() {
			mu.Lock()
			if stopped {
				mu.Unlock()
				return
			}
			arm(due)
			running.Add(1)
			mu.Unlock()
			defer running.Done()
			t.fire(ctx)
		})
	}
	mu.Lock()
	defer mu.Unlock()
	arm(clock.Now())
	return func() {
		mu.Lock()
		stopped = true
		cancel()
		mu.Unlock()
		running.Wait()
	}
}

// next returns the first due time that is after both the last one and now.
func (t *timer) next(last, now time.Time) time.Time {
	if now.Before(last) {
		now = last
	}
	if t.cron != nil {
		return t.cron.Next(now.UTC())
	}
	return last.Add((now.Sub(last)/t.Every + 1) * t.Every)
}

func (t *timer) fire(ctx context.Context) {
	due := slices.DeleteFunc(t.targets(), func(target timerTarget) bool {
		_, busy := t.busy.LoadOrStore(target, true)
		return busy
	})
	var runs sync.WaitGroup
	for _, target := range due {
		t.slots <- struct{}{}
		runs.Go(func() {
			t.run(ctx, target)
			t.busy.Delete(target)
			<-t.slots
		})
	}
	runs.Wait()
}

func (t *timer) targets() []timerTarget {
	if t.Run != nil {
		return []timerTarget{{}}
	}
	var targets []timerTarget
	for _, bot := range t.router.bots {
		for _, guildID := range bot.adapter.Guilds() {
			if bot.runs(t.plugin, guildID) {
				targets = append(targets, timerTarget{bot, guildID})
			}
		}
	}
	return targets
}

func (t *timer) run(ctx context.Context, target timerTarget) {
	if ctx.Err() != nil {
		return
	}
	err := t.router.supervise(ctx, &t.stuck, target.guildID, 0, func(ctx context.Context) error {
		if t.Run != nil {
			return t.Run(ctx)
		}
		return t.EachGuild(t.plugin.scope(ctx, target.bot, target.guildID))
	})
	if errors.Is(err, storage.ErrUnavailable) {
		// An outage fails every run alike.
		t.outageLog.Do(func() { logFailure(t.plugin.log.Error(), "timer", err) })
	} else if err != nil {
		event := t.plugin.log.Error()
		if target.bot != nil {
			event = event.Str("bot", target.bot.name).Str("guild", target.guildID)
		}
		logFailure(event, "timer", err)
	}
}
