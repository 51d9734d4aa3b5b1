package framework_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/internal/testsupport/pgtest"
	"github.com/usher-bot/usher/storage"
)

// worker is a process with one bot, and one kind of job.
type worker struct {
	*rig
	job framework.Job[string]
	bot *framework.Bot

	noted sync.Mutex
	notes []string
}

// someGuilds is a platform of which this process serves a part.
type someGuilds struct {
	platform
	serves func(id string) bool
}

func (p someGuilds) Guild(id string) (*framework.Guild, bool) {
	guild, _ := p.platform.Guild(id)
	return guild, p.serves(id)
}

func newWorker(t *testing.T, store storage.Store, adapter framework.Adapter, run func(*framework.Scope, string) error) *worker {
	w := &worker{}
	opts := framework.Options{Store: store, Bots: []framework.BotOptions{{Name: "main", Adapter: adapter}}}
	w.rig = newRig(t, opts, open("work", func(h *framework.Host) {
		w.bot = h.Bots()[0]
		w.job = framework.NewJob(h, "task", func(s *framework.Scope, data string) error {
			w.noted.Lock()
			w.notes = append(w.notes, data)
			w.noted.Unlock()
			if run == nil {
				return nil
			}
			return run(s, data)
		})
	}))
	return w
}

func (w *worker) in(guildID string) *framework.Scope {
	return &framework.Scope{Context: w.t.Context(), Bot: w.bot, GuildID: guildID}
}

func (w *worker) schedule(guildID, key string, after time.Duration, data string) {
	w.t.Helper()
	if err := w.job.Schedule(w.in(guildID), key, time.Now().Add(after), data); err != nil {
		w.t.Fatal(err)
	}
}

func (w *worker) wantAfter(d time.Duration, want string) {
	w.t.Helper()
	pass(d)
	w.noted.Lock()
	defer w.noted.Unlock()
	if got := strings.Join(w.notes, " "); got != want {
		w.t.Errorf("ran %q, want %q", got, want)
	}
	w.notes = nil
}

// shakyStore counts its uses, and can refuse to write.
type shakyStore struct {
	storage.Store
	uses atomic.Int32
	down atomic.Bool
}

func (s *shakyStore) View(ctx context.Context, bucket string, fn func(storage.Reader) error) error {
	s.uses.Add(1)
	return s.Store.View(ctx, bucket, fn)
}

func (s *shakyStore) Update(ctx context.Context, bucket string, fn func(storage.Tx) error) error {
	if s.uses.Add(1); s.down.Load() {
		return storage.ErrUnavailable
	}
	return s.Store.Update(ctx, bucket, fn)
}

func TestJobs(t *testing.T) {
	bubble(t, "are replaced, cancelled and listed by key", func(t *testing.T) {
		store := &shakyStore{Store: storage.NewMemory()}
		w := newWorker(t, store, platform{}, nil)
		w.schedule("1", "a/1", time.Minute, "replaced")
		w.schedule("1", "a/1", 3*time.Hour, "second")
		w.schedule("1", "a/2", 2*time.Hour, "first")
		w.schedule("1", "b", time.Hour, "cancelled")
		if list, err := w.job.List(w.in("1"), "a/"); err != nil || len(list) != 2 || list[0].Key != "a/2" || list[1].Data != "second" {
			t.Errorf("listed %+v, %v", list, err)
		}
		for i, guildID := range []string{"2", "1", "1"} {
			if found, err := w.job.Cancel(w.in(guildID), "b"); err != nil || found != (i == 1) {
				t.Errorf("cancel number %d: %v, %v", i, found, err)
			}
		}
		store.uses.Store(0)
		w.wantAfter(2*time.Hour-time.Millisecond, "")
		if uses := store.uses.Load(); uses > 3 {
			t.Errorf("used the store %d times while idle", uses)
		}
		w.wantAfter(time.Millisecond, "first")
		w.wantAfter(48*time.Hour, "second")
		_ = store.Walk(t.Context(), "job/", func(bucket, key string, _ []byte) error {
			t.Errorf("left behind: %s %s", bucket, key)
			return nil
		})
	})
	bubble(t, "in DMs belong to one user", func(t *testing.T) {
		w := newWorker(t, nil, platform{}, nil)
		for _, user := range []string{"5", "6"} {
			if err := w.job.Schedule(w.in("").For(user), "k", time.Now(), "dm"); err != nil {
				t.Fatal(err)
			}
		}
		w.wantAfter(time.Second, "dm dm")
	})
	bubble(t, "wait for the guild and for the plugin", func(t *testing.T) {
		var served atomic.Bool
		w := newWorker(t, nil, someGuilds{serves: func(string) bool { return served.Load() }}, nil)
		w.schedule("1", "k", 0, "late")
		w.wantAfter(time.Hour, "")
		_ = w.bot.Switch(t.Context(), "1", "work", false)
		served.Store(true)
		w.wantAfter(time.Hour, "")
		_ = w.bot.Switch(t.Context(), "1", "work", true)
		w.wantAfter(time.Minute, "late")
	})
	bubble(t, "are retried ever later, and given up", func(t *testing.T) {
		due, tries := time.Now(), atomic.Int32{}
		w := newWorker(t, nil, platform{}, func(s *framework.Scope, _ string) error {
			if got := s.Job(); got.Key != "k" || !got.Due.Equal(due) || got.Tries != int(tries.Add(1)) {
				t.Errorf("the job is %+v", got)
			}
			return errors.New("no")
		})
		w.schedule("1", "k", 0, "x")
		w.wantAfter(13*time.Second, "x x x")
		w.wantAfter(time.Second, "x")
		for _, want := range []int{1, 0} {
			pass(29 * 24 * time.Hour)
			if list, _ := w.job.List(w.in("1"), ""); len(list) != want {
				t.Errorf("after %v, %d wait", time.Since(due), len(list))
			}
		}
	})
	bubble(t, "that hang neither overlap nor hold up another guild", func(t *testing.T) {
		release := make(chan struct{})
		w := newWorker(t, nil, platform{}, func(s *framework.Scope, _ string) error {
			if s.GuildID == "1" {
				<-release
			}
			return nil
		})
		w.schedule("1", "k", 0, "hangs")
		w.schedule("2", "k", time.Second, "free")
		w.wantAfter(time.Second, "hangs free")
		w.schedule("1", "k", 0, "replacement")
		w.wantAfter(time.Hour, "")
		close(release)
		w.wantAfter(time.Hour, "replacement")
	})
	bubble(t, "are not repeated by an outage, but are by a crash", func(t *testing.T) {
		store := &shakyStore{Store: storage.NewMemory()}
		fail := func(*framework.Scope, string) error { store.down.Store(true); return nil }
		w := newWorker(t, store, platform{}, fail)
		w.schedule("1", "a", 0, "a")
		w.schedule("1", "b", time.Minute, "b")
		w.wantAfter(time.Hour, "a")
		store.down.Store(false)
		w.wantAfter(time.Hour, "b")
		_ = w.router.Close(t.Context())
		newWorker(t, store.Store, platform{}, nil).wantAfter(time.Hour, "b")
	})
	bubble(t, "that are slow keep other processes out, or are ended", func(t *testing.T) {
		store, ended := &shakyStore{Store: storage.NewMemory()}, make(chan time.Time, 1)
		slow := newWorker(t, store, platform{}, func(s *framework.Scope, _ string) error {
			<-s.Done()
			ended <- time.Now()
			return s.Err()
		})
		slow.schedule("1", "k", 0, "x")
		slow.wantAfter(time.Second, "x")
		other := newWorker(t, store.Store, platform{}, func(*framework.Scope, string) error {
			if len(ended) == 0 {
				t.Error("it runs in both")
			}
			return nil
		})
		other.wantAfter(18*time.Second, "")
		store.down.Store(true)
		other.wantAfter(10*time.Second, "x")
	})
	bubble(t, "have limits", func(t *testing.T) {
		w := newWorker(t, nil, platform{}, nil)
		for want, err := range map[string]error{
			"0 bytes":   w.job.Schedule(w.in("1"), "", time.Now(), ""),
			"201 bytes": w.job.Schedule(w.in("1"), strings.Repeat("k", 201), time.Now(), ""),
			"16384":     w.job.Schedule(w.in("1"), "k", time.Now(), strings.Repeat("x", 16<<10)),
			"year 1;":   w.job.Schedule(w.in("1"), "k", time.Time{}, ""),
		} {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want an error about %s", err, want)
			}
		}
	})
}

func TestJobsNeedNamesOfTheirOwn(t *testing.T) {
	_, err := tryRig(t, framework.Options{}, open("work", func(h *framework.Host) {
		for range 2 {
			framework.NewJob(h, "task", func(*framework.Scope, int) error { return nil })
		}
	}))
	if err == nil || !strings.Contains(err.Error(), "a name of its own") {
		t.Errorf("got %v", err)
	}
}

func TestJobsRunOnceAmongProcesses(t *testing.T) {
	const each = 20
	url, ran := pgtest.New(t).NewDatabase(t), make(chan string, 10*each)
	var busy [3]atomic.Int32
	process := func(name, guilds string) *worker {
		store, err := storage.OpenPostgres(t.Context(), url, storage.Options{})
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = store.Close() })
		adapter := someGuilds{serves: func(id string) bool { return strings.Contains(guilds, id) }}
		return newWorker(t, store, adapter, func(s *framework.Scope, data string) error {
			runs := &busy[s.GuildID[0]-'0']
			defer runs.Add(-1)
			if runs.Add(1) > 1 || !strings.Contains(guilds, s.GuildID) {
				t.Errorf("%s ran %s beside another, or in a guild that it does not serve", name, data)
			}
			ran <- data
			return s.GuildStorage().Update(s, func(tx storage.Tx) error { return tx.Put("last", []byte(data)) })
		})
	}
	first, second := process("first", "1"), process("second", "12")
	var want, got []string
	for i := range 2 * each {
		want = append(want, fmt.Sprintf("%02d", i))
		first.schedule(fmt.Sprint(1+i%2), want[i], 100*time.Millisecond, want[i])
	}
	for range want {
		select {
		case data := <-ran:
			got = append(got, data)
		case <-time.After(time.Minute):
			t.Fatalf("only %v ran", got)
		}
	}
	_ = errors.Join(first.router.Close(t.Context()), second.router.Close(t.Context()))
	if slices.Sort(got); !slices.Equal(got, want) || len(ran) > 0 {
		t.Errorf("ran %v, and %d more", got, len(ran))
	}
	for _, guildID := range []string{"1", "2"} {
		if left, err := second.job.List(second.in(guildID), ""); len(left) > 0 || err != nil {
			t.Errorf("left: %v, %v", left, err)
		}
	}
}
