package tests

import (
	"context"
	"errors"
	"path/filepath"
	"testing"

	"go.uber.org/goleak"

	"github.com/usher-bot/usher/bot"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/plugins/basics"
	"github.com/usher-bot/usher/plugins/filter"
	"github.com/usher-bot/usher/plugins/remind"
	"github.com/usher-bot/usher/storage"
	fake "github.com/usher-bot/usher/tests/internal/fakediscord"
)

// leakCheck is the value of customBotVariable for runLeakCheckedBot.
const leakCheck = "leaks"

// runLeakCheckedBot fails its stop if a goroutine outlives the store. Only the health
// server may, as it also serves during a wait for the store.
func runLeakCheckedBot() {
	bot.Main(bot.Options{
		Plugins: []framework.Plugin{basics.Plugin{}, remind.Plugin{}, filter.Plugin{}},
		OpenStore: func(_ context.Context, dataDir string) (storage.Store, error) {
			earlier := goleak.IgnoreCurrent()
			store, err := storage.OpenBadger(filepath.Join(dataDir, "store"), storage.Options{})
			return leakCheckedStore{store, earlier}, err
		},
	})
}

type leakCheckedStore struct {
	storage.Store
	earlier goleak.Option
}

func (s leakCheckedStore) Close() error {
	return errors.Join(s.Store.Close(), goleak.Find(s.earlier, goleak.IgnoreAnyFunction("net/http.(*Server).Serve")))
}

func TestAStopLeaksNoGoroutine(t *testing.T) {
	w := newWorld(t)
	w.useCustomBot("remind")
	w.env = append(w.env, customBotVariable+"="+leakCheck)
	w.configure(config{bot: "plugins = ['basics', 'remind', 'filter']"})
	p := w.startWithSlash()
	p.stdin.Close() // nothing can interrupt a read of it
	alice := w.as(w.alice)
	alice.ask("!remind 1h tea").want("reminder 1")
	w.bot.Inject(fake.Drop())
	w.await(fake.Resumed)
	alice.slash("ping", nil).want("Pong")
	p.stop()
	wantContains(t, p.stderr.String(), `"stopped"`)
}
