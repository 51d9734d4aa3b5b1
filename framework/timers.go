package framework

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"golang.org/x/time/rate"

	"github.com/usher-bot/usher/framework/internal/schedule"
	"github.com/usher-bot/usher/framework/internal/supervise"
	"github.com/usher-bot/usher/storage"
)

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
	router    *Router
	plugin    *loadedPlugin
	index     int
	schedule  schedule.Schedule
	fanOut    *schedule.FanOut[timerTarget]
	runs      supervise.Handler
	outageLog rate.Sometimes
}

// timerTarget is what a run is for. That of Run is the zero value.
type timerTarget struct {
	bot     *Bot
	guildID string
}

func newTimer(r *Router, plugin *loadedPlugin, spec Timer) (t *timer, err error) {
	t = &timer{
		Timer: spec, router: r, plugin: plugin, index: len(plugin.timers),
		fanOut: schedule.NewFanOut[timerTarget](), outageLog: rate.Sometimes{Interval: time.Minute},
	}
	switch {
	case (t.Run == nil) == (t.EachGuild == nil):
		return nil, errors.New("a timer needs either Run or EachGuild")
	case (t.Every == 0) == (t.Cron == "") || t.Every < 0:
		return nil, errors.New("a timer needs either a positive Every or a Cron line")
	case t.Cron == "":
		t.schedule, err = schedule.Every(r.opts.Clock, t.Every), checkUnit("a timer's Every", t.Every)
	default:
		t.schedule, err = schedule.Cron(r.opts.Clock, t.Cron)
	}
	return t, err
}

// start runs the timer until ctx ends.
func (t *timer) start(ctx context.Context) {
	r := t.router
	if shared, ok := r.opts.Store.(storage.Shared); ok && t.Run != nil {
		r.background.Go(func() { t.schedule.Lead(ctx, r.ctx, shared, t.lease(), &t.plugin.log, t.fire) })
		return
	}
	stop := t.schedule.Start(func() { t.fire(r.ctx) })
	r.background.Go(func() { <-ctx.Done(); stop() })
}

func (t *timer) fire(ctx context.Context) {
	t.fanOut.Run(t.targets(), func(target timerTarget) { t.run(ctx, target) })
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
	err := t.runs.Run(ctx, target.guildID, t.router.opts.Timeout, func(ctx context.Context) error {
		if t.Run != nil {
			return t.Run(ctx)
		}
		return t.EachGuild(t.plugin.scope(ctx, target.bot, target.guildID))
	})
	if errors.Is(err, storage.ErrUnavailable) {
		// An outage fails every run alike.
		t.outageLog.Do(func() { supervise.LogFailure(t.plugin.log.Error(), "timer", err) })
	} else if err != nil {
		event := t.plugin.log.Error()
		if target.bot != nil {
			event = event.Str("bot", target.bot.name).Str("guild", target.guildID)
		}
		supervise.LogFailure(event, "timer", err)
	}
}
