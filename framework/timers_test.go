package framework_test

import (
	"context"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/storage"
)

// sharedMemory is a store that several routers share, as processes would.
type sharedMemory struct {
	storage.Store
	leases sync.Map // a channel with room for one, by name
}

func (*sharedMemory) Watch(ctx context.Context, _ string, _ func(string)) { <-ctx.Done() }

func (s *sharedMemory) Lead(ctx context.Context, name string, fn func(context.Context) error) error {
	entry, _ := s.leases.LoadOrStore(name, make(chan struct{}, 1))
	lease := entry.(chan struct{})
	select {
	case lease <- struct{}{}:
		defer func() { <-lease }()
		return fn(ctx)
	case <-ctx.Done():
		return ctx.Err()
	}
}

// manyGuilds is a platform with 500 guilds.
type manyGuilds struct{ platform }

func (manyGuilds) Guilds() []string {
	ids := make([]string, 500)
	for i := range ids {
		ids[i] = strconv.Itoa(i)
	}
	return ids
}

func TestASlowTimerKeepsToItsGuildsAtOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var running atomic.Int32
		opts := framework.Options{Bots: []framework.BotOptions{{Name: "main", Adapter: manyGuilds{}}}}
		newRig(t, opts, open("slow", func(h *framework.Host) {
			h.Schedule(framework.Timer{Every: 10 * time.Second, EachGuild: func(s *framework.Scope) error {
				running.Add(1)
				defer running.Add(-1)
				select {
				case <-time.After(5 * time.Second):
				case <-s.Done():
				}
				return nil
			}})
		}))
		pass(time.Minute)
		if got := running.Load(); got != 32 {
			t.Errorf("%d guilds are served at once", got)
		}
	})
}

func TestATimerRunsOnceForEachSetOfBots(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		store, ran := &sharedMemory{Store: storage.NewMemory()}, make(chan string, 10)
		for _, bot := range []string{"music", "music", "games"} {
			opts := framework.Options{Store: store, Bots: []framework.BotOptions{{Name: bot, Adapter: platform{}}}}
			newRig(t, opts, open("clock", func(h *framework.Host) {
				h.Schedule(framework.Timer{Every: time.Hour, Run: func(context.Context) error { ran <- bot; return nil }})
			}))
		}
		pass(time.Hour)
		var got []string
		for len(ran) > 0 {
			got = append(got, <-ran)
		}
		if slices.Sort(got); !slices.Equal(got, []string{"games", "music"}) {
			t.Errorf("the timer ran for %v", got)
		}
	})
}
