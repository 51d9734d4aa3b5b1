package jobs

import (
	"context"
	"errors"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/rs/zerolog"
	"golang.org/x/time/rate"

	"github.com/usher-bot/usher/framework/internal/supervise"
	"github.com/usher-bot/usher/storage"
)

const (
	// runsAtOnce is how many guilds one kind of job serves at the same time.
	runsAtOnce = 64
	// storePatience limits each use of the store around a run.
	storePatience = 5 * time.Second
)

var errStillRunning = errors.New("not run, as an earlier run has not returned")

// Place is a bot in a guild or, without a guild, in one user's DMs.
type Place struct{ Platform, Bot, GuildID, UserID string }

// Options configure a [Queue]. All are required.
type Options struct {
	Store storage.Store
	Clock Clock
	Log   *zerolog.Logger
	// Name is that of the plugin and of the kind of job, as in "mod/unban".
	Name string
	// Timeout limits one run.
	Timeout time.Duration
	// Bots names this process's bots on a platform.
	Bots func(platform string) []string
	// Ready reports whether this process can work at a place now, from memory.
	Ready func(Place) bool
	// Run does the work.
	Run func(context.Context, Place, Entry) error
}

// Queue holds the jobs of one kind. Those of one guild run one at a time.
type Queue struct {
	opts      Options
	prefix    string
	alarms    alarms
	slots     chan struct{}
	runs      supervise.Handler
	running   sync.Map // of each run that has not returned, its bucket and key
	outageLog rate.Sometimes
}

// New returns a queue that keeps jobs, and runs none before [Queue.Start].
func New(opts Options) *Queue {
	return &Queue{
		opts: opts, prefix: "job/" + opts.Name + "/", alarms: alarms{clock: opts.Clock},
		slots: make(chan struct{}, runsAtOnce), outageLog: rate.Sometimes{Interval: time.Minute},
	}
}

func (q *Queue) bucket(p Place) string {
	if p.GuildID == "" {
		return q.prefix + url.PathEscape(p.Platform) + "/user/" + p.UserID
	}
	return q.prefix + url.PathEscape(p.Platform) + "/guild/" + p.GuildID
}

// Put keeps an entry's key, due time and data, in place of any with that key.
func (q *Queue) Put(ctx context.Context, p Place, e Entry) error {
	if err := e.check(); err != nil {
		return err
	}
	e.Bot, e.Due = p.Bot, e.Due.UTC()
	defer q.alarms.set(p, e.Due) // after an error too, which may hide a commit
	return q.opts.Store.Update(ctx, q.bucket(p), e.put)
}

// Remove reports whether there was an entry with the key.
func (q *Queue) Remove(ctx context.Context, p Place, key string) (found bool, err error) {
	if len(key) > longestKey {
		return false, nil
	}
	err = q.opts.Store.Update(ctx, q.bucket(p), func(tx storage.Tx) (err error) {
		found, err = remove(tx, key)
		return err
	})
	return found && err == nil, err
}

// Scan calls fn for each entry whose key begins with prefix, of any bot, by key.
func (q *Queue) Scan(ctx context.Context, p Place, prefix string, fn func(Entry) error) error {
	return q.opts.Store.View(ctx, q.bucket(p), func(r storage.Reader) error {
		return storage.Scan(r, entryPrefix+prefix, func(_ string, e Entry) error { return fn(e) })
	})
}

// Start runs jobs as they fall due, until taking ends. The function that it returns
// must then be running: it follows other processes, and returns once all runs have.
// They are cut short when abort ends.
func (q *Queue) Start(taking, abort context.Context) (serve func()) {
	q.alarms.start(func(p Place, l *lane) time.Time { return q.step(taking, abort, p, l) })
	shared, isShared := q.opts.Store.(storage.Shared)
	if !isShared {
		q.changed("")
	}
	return func() {
		if isShared {
			shared.Watch(taking, q.prefix, q.changed)
		}
		<-taking.Done()
		q.alarms.stop()
	}
}

// changed has a bucket looked at soon. The empty name, like the zero Place, means all.
func (q *Queue) changed(bucket string) {
	parts := strings.SplitN(strings.TrimPrefix(bucket, q.prefix), "/", 3)
	if len(parts) < 3 {
		q.alarms.set(Place{}, q.opts.Clock.Now())
		return
	}
	p := Place{GuildID: parts[2]}
	if parts[1] == "user" {
		p = Place{UserID: parts[2]}
	}
	p.Platform, _ = url.PathUnescape(parts[0]) // bucket escaped it
	for _, p.Bot = range q.opts.Bots(p.Platform) {
		q.alarms.set(p, q.opts.Clock.Now())
	}
}

func (q *Queue) findBuckets(ctx context.Context) error {
	last := ""
	return q.opts.Store.Walk(ctx, q.prefix, func(bucket, _ string, _ []byte) error {
		if bucket != last {
			last = bucket
			q.changed(bucket)
		}
		return nil
	})
}

// step does the next thing at a place, and returns when to come back, if ever.
func (q *Queue) step(taking, abort context.Context, p Place, l *lane) (next time.Time) {
	var err error
	switch {
	case p == Place{}:
		err = q.findBuckets(taking)
	case l.record == nil && !q.opts.Ready(p):
		return l.wait(q.opts.Clock.Now())
	default:
		next, err = q.serve(taking, abort, p, l)
	}
	if err == nil {
		l.waitingSince = time.Time{}
		return next
	}
	if taking.Err() == nil {
		q.outageLog.Do(func() { q.opts.Log.Error().Err(err).Str("job", q.opts.Name).Msg("jobs wait for the store") })
	}
	return l.wait(q.opts.Clock.Now())
}

func (q *Queue) serve(taking, abort context.Context, p Place, l *lane) (next time.Time, err error) {
	if l.record != nil {
		return q.opts.Clock.Now(), q.record(abort, p, l)
	}
	select {
	case q.slots <- struct{}{}:
		defer func() { <-q.slots }()
	case <-taking.Done():
		return next, taking.Err()
	}
	ctx, cancel := context.WithTimeout(taking, storePatience)
	defer cancel()
	err = q.opts.Store.View(ctx, q.bucket(p), func(r storage.Reader) (err error) {
		_, next, err = first(r, p.Bot, q.opts.Clock.Now())
		return err
	})
	if err != nil || next.IsZero() || next.After(q.opts.Clock.Now()) {
		return next, err
	}
	var claimed *Entry
	now := q.opts.Clock.Now()
	err = q.update(abort, p, func(tx storage.Tx) (err error) {
		claimed, err = claim(tx, p.Bot, now)
		return err
	})
	if err != nil || claimed == nil {
		return next, err
	}
	held, stop := q.keepHold(abort, p, *claimed, now)
	over := q.run(held, p, *claimed)
	stop()
	l.record = func(tx storage.Tx) error { return settle(tx, *claimed, over, q.opts.Clock.Now()) }
	return next, q.record(abort, p, l)
}

// record keeps the end of a run in memory until the store has it, so that an outage
// repeats nothing.
func (q *Queue) record(ctx context.Context, p Place, l *lane) error {
	err := q.update(ctx, p, l.record)
	if err == nil {
		l.record = nil
	}
	return err
}

// update is seen through even during a stop, or a hold would be left behind.
func (q *Queue) update(ctx context.Context, p Place, fn func(storage.Tx) error) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), storePatience)
	defer cancel()
	return q.opts.Store.Update(ctx, q.bucket(p), fn)
}

// run tries an entry. It is over once it is done or given up.
func (q *Queue) run(ctx context.Context, p Place, e Entry) (over bool) {
	err := q.runs.Run(ctx, p.GuildID, q.opts.Timeout, func(ctx context.Context) error {
		name := [2]string{q.bucket(p), e.Key}
		if _, busy := q.running.LoadOrStore(name, true); busy {
			return errStillRunning
		}
		defer q.running.Delete(name)
		return q.opts.Run(ctx, p, e)
	})
	if err == nil {
		return true
	}
	event, again := q.opts.Log.Warn(), e.Tries < mostTries
	if _, panicked := errors.AsType[*supervise.PanicError](err); panicked || !again {
		event = q.opts.Log.Error()
	}
	supervise.LogFailure(event.Str("job", q.opts.Name).Str("bot", p.Bot).Str("guild", p.GuildID).
		Str("key", e.Key).Int("try", e.Tries).Bool("will_retry", again), "job", err)
	return !again
}
