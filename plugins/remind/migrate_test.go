package remind_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/bot/console"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/plugins/remind"
	"github.com/usher-bot/usher/storage"
)

// putOld stores one of alice's reminders as the first release did.
func putOld(t *testing.T, s *bottest.Server, bot, guildID, channelID string, number int) {
	t.Helper()
	due, user := s.Now().Add(time.Hour), s.ID("alice")
	value := fmt.Appendf(nil, `{"platform":"console","guild":%q,"user":%q,"number":%d,"bot":%q,"channel":%q,"text":"old%03d","due":%q,"key":"K%d","next_try":%[7]q}`,
		guildID, user, number, bot, channelID, number, due.Format(time.RFC3339), number)
	err := s.Store().Update(t.Context(), "plugin/remind", func(tx storage.Tx) error {
		return errors.Join(
			tx.Put(fmt.Sprintf("member/console/%s/%s/%09d", guildID, user, number), value),
			tx.Put(fmt.Sprintf("queue/console/%s/%015d/%s/%s/%09d", bot, due.UnixMilli(), guildID, user, number), value),
			storage.Put(tx, "wake/console/"+bot, due))
	})
	if err != nil {
		t.Fatal(err)
	}
}

func oldKeys(t *testing.T, s *bottest.Server) (keys []string) {
	t.Helper()
	err := s.Store().Walk(t.Context(), "plugin/remind", func(_, key string, _ []byte) error {
		keys = append(keys, key)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return keys
}

// dying is a store whose process is killed before one of its commits.
type dying struct {
	storage.Store
	commits int
}

func (d *dying) Update(ctx context.Context, bucket string, fn func(storage.Tx) error) error {
	return d.Store.Update(ctx, bucket, func(tx storage.Tx) error {
		err := fn(tx)
		if d.commits--; d.commits < 0 {
			return storage.ErrUnavailable
		}
		return err
	})
}

func TestAKilledMigrationLosesAndDoublesNothing(t *testing.T) {
	const old = 103 // more than are moved at once
	for _, commits := range []int{0, 1, 100, 101, 102, 104} {
		s := bottest.New(t, remind.Plugin{})
		var want []string
		for number := 1; number <= old; number++ {
			putOld(t, s, "main", s.ID("guild"), s.ID("#general"), number)
			want = append(want, fmt.Sprintf("@alice Reminder: old%03d", number))
		}
		store := &dying{s.Store(), commits}
		_, err := framework.NewRouter(t.Context(), framework.Options{
			Store: store, Permissions: permissions.New(store, permissions.Options{}), Plugins: []framework.Plugin{remind.Plugin{}},
			Bots: []framework.BotOptions{{Name: "main", Adapter: console.New(strings.NewReader(""), io.Discard).Pretend("main")}},
		})
		if !errors.Is(err, storage.ErrUnavailable) {
			t.Fatalf("killed after %d commits, the start gave %v", commits, err)
		}
		s.Restart(0)
		if left := oldKeys(t, s); len(left) > 0 {
			t.Errorf("left behind: %v", left)
		}
		s.Advance(time.Hour).Want(strings.Join(want, "\n"))
		s.Restart(0)
		s.Advance(time.Hour).Want("")
	}
}

func TestOldRemindersKeepTheirNumberPlaceAndBot(t *testing.T) {
	s := bottest.New(t, remind.Plugin{})
	alice := s.As("alice")
	putOld(t, s, "main", s.ID("guild"), s.ID("#games"), 7)
	putOld(t, s, "main", "", alice.In("dm").Say("remind list").Replies[0].ChannelID, 2)
	putOld(t, s, "elsewhere", s.ID("guild"), s.ID("#games"), 3)
	s.As("dave").Say("!plugin disable remind")
	s.Restart(0)
	s.As("dave").Say("!plugin enable remind")
	alice.Say("!remind list").Want("Your reminders\n`7` in 1h: old007")
	alice.In("dm").Say("remind list").Want("Your reminders\n`2` in 1h: old002")
	got := s.Advance(time.Hour)
	got.WantIn("#games", "old007")
	got.WantIn("@alice", "old002")
	if left := oldKeys(t, s); len(left) != 3 || !slices.Contains(left, "wake/console/elsewhere") {
		t.Errorf("of the other process's bot, there is left: %v", left)
	}
}
