package framework

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/time/rate"

	"github.com/usher-bot/usher/framework/internal/lanes"
	"github.com/usher-bot/usher/framework/internal/lru"
	"github.com/usher-bot/usher/framework/internal/preload"
	"github.com/usher-bot/usher/framework/internal/repeats"
	"github.com/usher-bot/usher/framework/internal/seal"
	"github.com/usher-bot/usher/framework/internal/settings"
	"github.com/usher-bot/usher/framework/internal/supervise"
	"github.com/usher-bot/usher/framework/internal/throttle"
	"github.com/usher-bot/usher/framework/internal/waiting"
	"github.com/usher-bot/usher/storage"
)

// How much may wait or run at once. The smaller limits keep one member, or one
// guild, from filling the queue for everyone.
const (
	queuedPerSender = 64
	queuedPerGuild  = 512
	queuedInAll     = 16384
)

// Router runs the plugins of one process for all its bots. Package bot makes
// one; a plugin never needs to.
type Router struct {
	opts     Options
	plugins  []*loadedPlugin // by priority
	bots     []*Bot
	cleanups []cleanup

	settings   *settings.Cache[settings.Guild]
	members    *settings.Cache[settings.Member]
	system     *Settings[systemSettings]
	languages  []Language
	preloader  *preload.Queue
	repeats    *repeats.Filter
	cooldowns  *throttle.Cooldowns
	refusals   *throttle.Refusals
	remembered *lru.Map[string, armed] // buttons and forms that are functions
	sealer     *seal.Sealer
	questions  waiting.Table[*question]

	queue   *lanes.Queue
	shed    atomic.Uint64
	shedLog rate.Sometimes

	suggestions supervise.Handler

	// ctx is the parent of every handler's, and ends when a stop runs out of time.
	ctx   context.Context
	abort context.CancelFunc

	// taking ends when a stop begins.
	taking         context.Context
	stopBackground context.CancelFunc
	background     sync.WaitGroup
}

// NewRouter sets up the plugins that the bots load. If one fails, those set up
// so far are cleaned up. Otherwise the caller calls [Router.Start], runs each
// bot's adapter on its inbox, and calls [Router.Close] in the end.
func NewRouter(ctx context.Context, opts Options) (*Router, error) {
	if opts.Store == nil || opts.Permissions == nil {
		return nil, errors.New("a router needs a Store and Permissions")
	}
	var err error
	if opts.Prefix, err = CleanPrefix(cmp.Or(opts.Prefix, "!")); err != nil {
		return nil, fmt.Errorf("prefix: %w", err)
	}
	opts.Timeout = cmp.Or(opts.Timeout, 30*time.Second)
	if opts.Clock == nil {
		opts.Clock = systemClock{}
	}
	r := &Router{
		opts:       opts,
		preloader:  preload.New(),
		repeats:    repeats.New(opts.Clock.Now()),
		cooldowns:  throttle.NewCooldowns(),
		refusals:   throttle.NewRefusals(),
		remembered: lru.New[string, armed](buttonsRemembered),
		sealer:     seal.New(opts.Store),
		queue:      lanes.New(lanes.Limits{Sender: queuedPerSender, Guild: queuedPerGuild, Total: queuedInAll}),
		shedLog:    rate.Sometimes{Interval: 10 * time.Second},
	}
	r.ctx, r.abort = context.WithCancel(context.Background())
	r.taking, r.stopBackground = context.WithCancel(r.ctx)
	if r.settings, err = settings.Load[settings.Guild](ctx, opts.Store, settings.GuildPrefix); err == nil {
		r.members, err = settings.Load[settings.Member](ctx, opts.Store, settings.MemberPrefix)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("load prefixes and plugin switches: %w", err), r.Close(ctx))
	}
	if err := r.load(); err != nil {
		return nil, errors.Join(err, r.Close(ctx))
	}
	return r, nil
}

// Start starts the timers and, on a shared store, follows the changes that other
// processes make to rules and settings.
func (r *Router) Start() {
	ctx := r.taking
	r.background.Go(func() { r.preloader.Run(ctx, r.opts.Permissions.Load, &r.opts.Log) })
	r.background.Go(func() { r.settings.Follow(ctx, &r.opts.Log) })
	r.background.Go(func() { r.members.Follow(ctx, &r.opts.Log) })
	if _, ok := r.opts.Store.(storage.Shared); ok {
		r.background.Go(func() { r.opts.Permissions.Follow(ctx) })
	}
	for _, plugin := range r.plugins {
		for _, t := range plugin.timers {
			t.start(ctx)
		}
		for _, start := range plugin.starters {
			start(ctx)
		}
	}
}

// Close takes no more work, waits for what is queued or running until ctx ends,
// and then runs the plugins' clean-up functions, whose errors it returns.
func (r *Router) Close(ctx context.Context) error {
	inTime := context.AfterFunc(ctx, r.abort)
	r.stopBackground()
	r.queue.Close()
	for _, plugin := range r.plugins {
		plugin.eventQueue.Close()
	}
	r.background.Wait()
	if !inTime() {
		r.opts.Log.Warn().Msg("out of time to stop: abandoned the handlers that still ran")
	}
	r.abort()

	var errs []error
	for _, c := range slices.Backward(r.cleanups) {
		errs = append(errs, c.run())
	}
	r.cleanups = nil
	return errors.Join(errs...)
}

// Inboxes returns the inbox of each bot, in the order of [Options.Bots].
func (r *Router) Inboxes() []*Inbox {
	inboxes := make([]*Inbox, len(r.bots))
	for i, bot := range r.bots {
		inboxes[i] = &Inbox{bot}
	}
	return inboxes
}

// Stats returns the router's counters.
func (r *Router) Stats() Stats {
	stats := Stats{Queued: r.queue.Len(), Shed: r.shed.Load()}
	for _, plugin := range r.plugins {
		stats.Queued += plugin.eventQueue.Len()
	}
	return stats
}

func (r *Router) submit(queue *lanes.Queue, key lanes.Key, work func(*lanes.Place)) bool {
	err := queue.Submit(key, work)
	if errors.Is(err, lanes.ErrFull) {
		total := r.shed.Add(1)
		r.shedLog.Do(func() {
			r.opts.Log.Warn().Str("from", key.Origin).Str("guild", key.Guild).Str("sender", key.Sender).
				Uint64("shed_total", total).Msg("a queue is full: shedding messages")
		})
	}
	return err == nil
}

// pluginNamed gives the built-ins for a name that no loaded plugin has.
func (r *Router) pluginNamed(name string) *loadedPlugin {
	return r.plugins[max(0, slices.IndexFunc(r.plugins, func(p *loadedPlugin) bool { return p.Name == name }))]
}
