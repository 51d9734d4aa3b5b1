package framework

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/usher-bot/usher/framework/internal/jobs"
)

// Job is a kind of work that is done once, at a set time, across restarts and
// processes. Make it with [NewJob].
//
// Its methods use only a scope's bot and place. Keys belong to the guild, and are
// shared by the bots in it; in DMs each user has their own.
type Job[T any] struct {
	name  string
	queue *jobs.Queue
}

// JobState describes one scheduled job.
type JobState struct {
	// Key and Due are as they were scheduled.
	Key string
	Due time.Time
	// Tries counts the runs that have begun, so it is 1 during the first.
	Tries int
}

// ScheduledJob is a job that is not done yet.
type ScheduledJob[T any] struct {
	JobState
	Data T
}

type runningJob struct{}

// NewJob registers a kind of job during Setup. The store knows it by its name, so keep
// that, and keep T able to read the JSON of waiting jobs.
//
// A job runs in a process that serves its bot and guild, and waits while the plugin is
// off there. Those of one kind and guild run one at a time, soonest first. If run fails,
// it is tried again after 2 s, 4 s and so on up to hourly, for about 30 days; return nil
// to give up sooner. If the process dies after run has acted and before that is
// recorded, the job runs again: make a repeat harmless, as [Reply.Key] does.
func NewJob[T any](h *Host, name string, run func(s *Scope, data T) error) Job[T] {
	r, plugin := h.router, h.plugin
	botAt := func(p jobs.Place) *Bot {
		return r.bots[slices.IndexFunc(r.bots, func(b *Bot) bool { return b.name == p.Bot && b.platform == p.Platform })]
	}
	queue := jobs.New(jobs.Options{
		Store: r.opts.Store, Clock: r.opts.Clock, Log: &plugin.log, Name: plugin.Name + "/" + name, Timeout: r.opts.Timeout,
		Bots: func(platform string) (names []string) {
			for _, bot := range h.Bots() {
				if bot.platform == platform {
					names = append(names, bot.name)
				}
			}
			return names
		},
		Ready: func(p jobs.Place) bool {
			_, serves := botAt(p).adapter.Guild(p.GuildID)
			return (serves || p.GuildID == "") && botAt(p).runs(plugin, p.GuildID)
		},
		Run: func(ctx context.Context, p jobs.Place, e jobs.Entry) error {
			job, err := decodeJob[T](e)
			if err != nil {
				return err
			}
			ctx = context.WithValue(ctx, runningJob{}, job.JobState)
			return run(plugin.scope(ctx, botAt(p), p.GuildID).For(p.UserID), job.Data)
		},
	})
	h.register("NewJob", func() error {
		if !isPlainName(name) || slices.Contains(plugin.jobs, name) {
			return fmt.Errorf("a job is named %q; give it a name of its own, of lower-case letters, digits, - and _", name)
		}
		plugin.jobs = append(plugin.jobs, name)
		plugin.starters = append(plugin.starters, func(ctx context.Context) { r.background.Go(queue.Start(ctx, r.ctx)) })
		return refuseNil("NewJob", run == nil)
	})
	return Job[T]{name, queue}
}

// Job describes the job that the scope is running. Elsewhere it is the zero value.
func (s *Scope) Job() JobState {
	state, _ := s.Value(runningJob{}).(JobState)
	return state
}

// Schedule has the scope's bot run the job at a time, or soon if that is past. It
// replaces a job with the same key, which may be the one that is running. A key has
// up to 200 bytes, and the data up to 16 KiB as JSON. With 100,000 of this kind
// waiting in the guild, the error is meant for the user.
func (j Job[T]) Schedule(s *Scope, key string, due time.Time, data T) error {
	encoded, err := json.Marshal(data)
	if err == nil {
		err = j.queue.Put(s, s.jobPlace(), jobs.Entry{Key: key, Due: due, Data: encoded})
	}
	switch {
	case errors.Is(err, jobs.ErrFull):
		return UserErrorf("I already have %d of these waiting here. Cancel some first.", jobs.MostWaiting)
	case err != nil:
		return fmt.Errorf("schedule the job %s: %w", j.name, err)
	}
	return nil
}

// Cancel removes a job, and reports whether there was one. A run that has begun goes
// on, but is not tried again.
func (j Job[T]) Cancel(s *Scope, key string) (bool, error) {
	return j.queue.Remove(s, s.jobPlace(), key)
}

// List returns the jobs whose keys begin with prefix, soonest first.
func (j Job[T]) List(s *Scope, prefix string) ([]ScheduledJob[T], error) {
	var all []ScheduledJob[T]
	err := j.queue.Scan(s, s.jobPlace(), prefix, func(e jobs.Entry) error {
		job, err := decodeJob[T](e)
		all = append(all, job)
		return err
	})
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(all, func(a, b ScheduledJob[T]) int { return a.Due.Compare(b.Due) })
	return all, nil
}

func (s *Scope) jobPlace() jobs.Place {
	p := jobs.Place{Platform: s.Bot.platform, Bot: s.Bot.name, GuildID: s.GuildID}
	if s.GuildID == "" {
		p.UserID = s.userID
	}
	return p
}

func decodeJob[T any](e jobs.Entry) (ScheduledJob[T], error) {
	job := ScheduledJob[T]{JobState: JobState{Key: e.Key, Due: e.Due, Tries: e.Tries}}
	if err := json.Unmarshal(e.Data, &job.Data); err != nil {
		return job, fmt.Errorf("read the data of job %q: %w", e.Key, err)
	}
	return job, nil
}
