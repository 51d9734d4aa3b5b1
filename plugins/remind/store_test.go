package remind_test

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/plugins/remind"
	"github.com/usher-bot/usher/storage"
)

type entry struct{ bucket, key, value string }

func dump(t *testing.T, store storage.Store) (entries []entry) {
	t.Helper()
	err := store.Walk(t.Context(), "plugin", func(bucket, key string, value []byte) error {
		entries = append(entries, entry{bucket, key, string(value)})
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return entries
}

func put(ctx context.Context, store storage.Store, entries []entry) (err error) {
	for _, e := range entries {
		err = errors.Join(err, store.Update(ctx, e.bucket, func(tx storage.Tx) error { return tx.Put(e.key, []byte(e.value)) }))
	}
	return err
}

// Putting the old entries back is what a crash just after the send leaves behind.
func TestACrashAfterTheSendRepeatsNothing(t *testing.T) {
	s := bottest.New(t, remind.Plugin{})
	s.As("alice").Say("!remind 1s tea")
	before := dump(t, s.Store())
	s.Advance(time.Second).Want("@alice Reminder: tea")
	if err := put(t.Context(), s.Store(), before); err != nil {
		t.Fatal(err)
	}
	s.Restart(10 * time.Second)
	s.As("alice").Say("!remind list").WantContains("tea")
	s.Advance(time.Minute).Want("")
	s.As("alice").Say("!remind list").Want("You have no reminders here.")
}

func TestWritesNothingWhileIdleAndLeavesNothingBehind(t *testing.T) {
	s := bottest.New(t, remind.Plugin{})
	s.As("alice").Say("!remind 10m tea")
	before := dump(t, s.Store())
	s.Advance(9 * time.Minute)
	if after := dump(t, s.Store()); !slices.Equal(before, after) {
		t.Errorf("an idle timer changed %v to %v", before, after)
	}
	s.Advance(2 * time.Minute).WantContains("tea")
	if left := dump(t, s.Store()); len(left) > 0 {
		t.Errorf("left in the store: %v", left)
	}
}

func TestABacklogArrivesWhole(t *testing.T) {
	s := start(t, "[plugins.remind]\nlimit = 250")
	for range 250 {
		s.As("alice").Say("!remind 1s tea")
	}
	if got := len(s.Advance(3 * time.Second).Replies); got != 250 {
		t.Errorf("%d of 250 reminders arrived", got)
	}
	s.Advance(time.Minute).Want("")
}
