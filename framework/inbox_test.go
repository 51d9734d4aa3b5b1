package framework_test

import (
	"context"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/storage"
)

// countingStore counts the reads of guilds' rules.
type countingStore struct {
	storage.Store
	reads atomic.Int32
}

func (s *countingStore) View(ctx context.Context, bucket string, fn func(storage.Reader) error) error {
	if !strings.HasSuffix(bucket, "/") {
		s.reads.Add(1)
	}
	return s.Store.View(ctx, bucket, fn)
}

func TestRulesStayInMemoryWhileABotIsInTheGuild(t *testing.T) {
	const served, left = "1", "3"
	for guildID, want := range map[string]int32{served: 1, left: 2} {
		bubble(t, guildID, func(t *testing.T) {
			store := &countingStore{Store: storage.NewMemory()}
			inbox := newRig(t, framework.Options{Store: store}).inbox()
			for range 2 {
				inbox.Preload(guildID)
				synctest.Wait()
				inbox.Unload(guildID)
			}
			if got := store.reads.Load(); got != want {
				t.Errorf("the rules were read %d times, want %d", got, want)
			}
		})
	}
}
