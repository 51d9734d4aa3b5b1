package framework_test

import (
	"context"
	"slices"
	"sync"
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
