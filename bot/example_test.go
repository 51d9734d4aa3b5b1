package bot_test

import (
	"context"

	"github.com/usher-bot/usher/bot"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/plugins/basics"
	"github.com/usher-bot/usher/plugins/tags"
	"github.com/usher-bot/usher/storage"
)

// This is the whole main function of a custom bot.
func ExampleMain() {
	bot.Main(bot.Options{Plugins: []framework.Plugin{
		basics.Plugin{},
		tags.Plugin{},
	}})
}

// A program may bring its own store. This one forgets everything when it stops.
func ExampleMain_ownStore() {
	bot.Main(bot.Options{
		Plugins: []framework.Plugin{basics.Plugin{}},
		OpenStore: func(context.Context, string) (storage.Store, error) {
			return storage.NewMemory(), nil
		},
	})
}
