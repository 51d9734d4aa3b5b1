package remind_test

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/usher-bot/usher/bot/console"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/plugins/remind"
	"github.com/usher-bot/usher/storage"
)

// world is a platform and a store with the faults that bottest lacks. Unlike
// Discord, the platform forgets a reply's key at once.
type world struct {
	framework.Adapter
	storage.Store
	router    *framework.Router
	onSend    func(context.Context) error
	storeDown atomic.Bool

	mu   sync.Mutex
	sent []string
}

func newWorld(t *testing.T) *world {
	w := &world{Adapter: console.New(strings.NewReader(""), io.Discard).Pretend("main"), Store: storage.NewMemory()}
	var err error
	w.router, err = framework.NewRouter(t.Context(), framework.Options{
		Store: w, Permissions: permissions.New(w, permissions.Options{}),
		Plugins: []framework.Plugin{remind.Plugin{}}, Bots: []framework.BotOptions{{Name: "main", Adapter: w}},
	})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = w.router.Close(context.Background()) })
	return w
}

func (w *world) Update(ctx context.Context, bucket string, fn func(storage.Tx) error) error {
	if w.storeDown.Load() {
		return storage.ErrUnavailable
	}
	return w.Store.Update(ctx, bucket, fn)
}

func (w *world) Send(ctx context.Context, _ string, reply framework.Reply) (string, error) {
	if err := w.onSend(ctx); err != nil {
		return "", err
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.sent = append(w.sent, reply.Text[strings.LastIndex(reply.Text, " ")+1:])
	return "1", nil
}

// remind sets a reminder whose text is the ID of its author.
func (w *world) remind(t *testing.T, user, in string) {
	message := framework.Message{ID: user, GuildID: "100", ChannelID: "401", Sender: framework.Member{ID: user}, Text: "!remind " + in + " " + user}
	outcome := <-w.router.Inboxes()[0].HandleMessage(message, func(context.Context, framework.Reply) (string, error) { return "1", nil })
	if outcome != framework.OutcomeOK {
		t.Fatalf("setting a reminder: %s", outcome)
	}
}

func (w *world) sentAfter(d time.Duration) []string {
	time.Sleep(d) // on the clock of synctest
	w.mu.Lock()
	defer w.mu.Unlock()
	return slices.Sorted(slices.Values(w.sent))
}

func TestARateLimitedChannelGetsEveryReminderSoon(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t)
		w.onSend = func(ctx context.Context) error {
			select {
			case <-ctx.Done():
				return ctx.Err()
			case <-time.After(900 * time.Millisecond):
				return nil
			}
		}
		var want []string
		for user := range 120 {
			want = append(want, fmt.Sprint(1000+user))
			w.remind(t, want[user], "1m")
		}
		w.router.Start()
		if got := w.sentAfter(4 * time.Minute); !slices.Equal(got, want) {
			t.Errorf("%d of %d arrived: %v", len(got), len(want), got)
		}
	})
}

func TestAnOutageJustAfterTheSendRepeatsNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t)
		var first sync.Once
		w.onSend = func(context.Context) error {
			first.Do(func() { w.storeDown.Store(true) })
			return nil
		}
		w.remind(t, "1", "1s")
		w.remind(t, "2", "1m")
		w.router.Start()
		if got := w.sentAfter(10 * time.Minute); !slices.Equal(got, []string{"1"}) {
			t.Errorf("during the outage, sent %v", got)
		}
		w.storeDown.Store(false)
		if got := w.sentAfter(time.Minute); !slices.Equal(got, []string{"1", "2"}) {
			t.Errorf("after it, sent %v", got)
		}
	})
}
