package console_test

import (
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/usher-bot/usher/bot/console"
	"github.com/usher-bot/usher/builtin"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/plugins/basics"
	"github.com/usher-bot/usher/storage"
)

func Example() {
	ctx, store := context.Background(), storage.NewMemory()
	terminal := console.New(strings.NewReader("ping\n:as alice\nsay #games hello\n"), os.Stdout)
	router, err := framework.NewRouter(ctx, framework.Options{
		Store:       store,
		Permissions: permissions.New(store, permissions.Options{}),
		Builtins:    builtin.New(builtin.Options{}),
		Plugins:     []framework.Plugin{basics.Plugin{}},
		Bots:        []framework.BotOptions{{Name: "main", Adapter: terminal.Pretend("main")}},
		Console:     terminal.Respond,
	})
	if err != nil {
		fmt.Println(err)
		return
	}
	router.Start()
	defer router.Close(ctx)
	if err := terminal.Run(ctx, router); err != nil {
		fmt.Println(err)
	}
	// Output:
	// Pong!
	// You need basics.command.say to use say.
}
