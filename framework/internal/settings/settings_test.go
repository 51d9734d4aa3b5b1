package settings_test

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/rs/zerolog"

	"github.com/usher-bot/usher/framework/internal/settings"
	"github.com/usher-bot/usher/storage"
)

func TestSettingsOutlastARestartAndAFailedChangeIsNotBelieved(t *testing.T) {
	store, guild := storage.NewMemory(), settings.Key{Platform: "discord", ID: "1"}
	load := func() *settings.Cache[settings.Guild] {
		cache, err := settings.Load[settings.Guild](t.Context(), store, settings.GuildPrefix)
		if err != nil {
			t.Fatal(err)
		}
		return cache
	}
	if err := load().Update(t.Context(), guild, func(s *settings.Guild) { s.Prefix = "?" }); err != nil {
		t.Fatal(err)
	}
	restarted := load()
	store.Close()
	if err := restarted.Update(t.Context(), guild, func(s *settings.Guild) { s.Prefix = "$" }); err == nil {
		t.Error("a closed store took a change")
	}
	if got := restarted.Get(guild).Prefix; got != "?" {
		t.Errorf("the prefix is %q, want ?", got)
	}
}

// unsure saves each change, and then goes down without saying that it did.
type unsure struct {
	storage.Store
	down atomic.Bool
}

func (u *unsure) Update(ctx context.Context, bucket string, fn func(storage.Tx) error) error {
	u.down.Store(true)
	return errors.Join(u.Store.Update(ctx, bucket, fn), storage.ErrCommitUnknown)
}

func (u *unsure) Walk(ctx context.Context, prefix string, fn func(bucket, key string, value []byte) error) error {
	if u.down.Load() {
		return storage.ErrUnavailable
	}
	return u.Store.Walk(ctx, prefix, fn)
}

func TestACommitOfUnknownFateIsReadOnceTheStoreIsBack(t *testing.T) {
	for _, guilds := range [][]string{{"1"}, {"1", "2", "3", "4"}} {
		synctest.Test(t, func(t *testing.T) {
			store := &unsure{Store: storage.NewMemory()}
			cache, err := settings.Load[settings.Guild](t.Context(), store, settings.GuildPrefix)
			if err != nil {
				t.Fatal(err)
			}
			go cache.Follow(t.Context(), new(zerolog.Nop()))
			for _, id := range guilds {
				err := cache.Update(t.Context(), settings.Key{Platform: "discord", ID: id}, func(s *settings.Guild) { s.Prefix = "?" })
				if !errors.Is(err, storage.ErrCommitUnknown) {
					t.Errorf("the change gave %v", err)
				}
			}
			time.Sleep(time.Minute)
			store.down.Store(false)
			time.Sleep(time.Minute)
			for _, id := range guilds {
				if got := cache.Get(settings.Key{Platform: "discord", ID: id}).Prefix; got != "?" {
					t.Errorf("guild %s has the prefix %q in memory, and ? in the store", id, got)
				}
			}
		})
	}
}
