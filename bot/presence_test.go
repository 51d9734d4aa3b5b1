package bot

import (
	"context"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/usher-bot/usher/bot/internal/presence"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/storage"
)

// sharedMemory is a shared store that runs on the fake clock.
type sharedMemory struct {
	storage.Store
	leases sync.Map // of chan struct{}
}

func (*sharedMemory) Close() error { return nil }

func (*sharedMemory) Watch(ctx context.Context, _ string, changed func(string)) {
	changed("")
	<-ctx.Done()
}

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

func (s *sharedMemory) newRig() *rig {
	r := newRig()
	r.OpenStore = func(context.Context, string) (storage.Store, error) { return s, nil }
	return r
}

func TestRestoreRefusesASharedStoreWhileAnyProcessRuns(t *testing.T) {
	t.Chdir(t.TempDir())
	synctest.Test(t, func(t *testing.T) {
		store, file := &sharedMemory{Store: storage.NewMemory()}, filepath.Join(t.TempDir(), "backup")
		want := func(status int, message string, args ...string) {
			t.Helper()
			r := store.newRig()
			r.status <- r.process.main(t.Context(), args)
			r.wantExit(t, status, message)
		}
		processes := []*rig{store.newRig(), store.newRig()}
		for _, r := range processes {
			r.start(t, "")
			synctest.Wait()
		}
		want(0, "", "backup", file)
		for _, r := range processes {
			want(exitFailure, "a bot is running on this store", "restore", "--force", file)
			r.stop()
			r.wantExit(t, 0)
		}
		want(0, "", "restore", "--force", file)
	})
}

func TestASecondProcessWithTheSameShardsIsWarned(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		store := &sharedMemory{Store: storage.NewMemory()}
		for _, c := range []struct {
			ids    string
			warned bool
		}{{"0, 1", false}, {"2, 3", false}, {"1, 0", true}} {
			r := store.newRig()
			r.start(t, "bots = [{shard_count = 4, shard_ids = ["+c.ids+"]}]")
			<-time.After(2 * presence.Patience)
			if strings.Contains(r.log.String(), "answered twice") != c.warned {
				t.Errorf("the log of the shards %s:\n%s", c.ids, r.log)
			}
		}
	})
}

func TestAProcessThatStartsDuringARestoreWaitsForIt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		store := &sharedMemory{Store: storage.NewMemory()}
		r := store.newRig()
		err := presence.WhileUnused(t.Context(), store, func(context.Context) error {
			r.start(t, "")
			<-time.After(time.Minute)
			if len(r.main.running) > 0 {
				t.Error("the bot runs")
			}
			return nil
		})
		if _, outcome := r.main.say("ping"); err != nil || <-outcome != framework.OutcomeOK {
			t.Errorf("error %v; the log:\n%s", err, r.log)
		}
		r.stop()
		r.wantExit(t, 0, "waiting for a restore")
	})
}

func TestRestoreSeesAProcessOfTheFirstRelease(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		store := &sharedMemory{Store: storage.NewMemory()}
		go presence.Hold(t.Context(), store, "process/any", func(context.Context) {})
		synctest.Wait()
		if presence.WhileUnused(t.Context(), store, func(context.Context) error { return nil }) == nil {
			t.Error("the restore ran")
		}
	})
}
