// A bot with a plugin and a store of its own, on Usher's public API alone.
package main

import (
	"errors"

	"github.com/usher-bot/usher/bot"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/plugins/basics"
	"github.com/usher-bot/usher/storage"
)

func main() {
	bot.Main(bot.Options{
		Plugins:   []framework.Plugin{basics.Plugin{}, counter{}},
		OpenStore: openFileStore,
	})
}

type counter struct{}

func (counter) Manifest() framework.Manifest {
	return framework.Manifest{Name: "counter", Grants: framework.ForEveryone("counter.*")}
}

func (counter) Setup(h *framework.Host) error {
	h.Command(framework.Typed(framework.Metadata{Name: "count", Description: "Count up"}, count))
	return nil
}

func count(c *framework.Context, _ struct{}) error {
	var n int
	err := c.GuildStorage().Update(c, func(tx storage.Tx) (err error) {
		if n, err = storage.Get[int](tx, "n"); err != nil && !errors.Is(err, storage.ErrNotFound) {
			return err
		}
		return storage.Put(tx, "n", n+1)
	})
	if err != nil {
		return err
	}
	return c.Replyf("Count: %d", n+1)
}
