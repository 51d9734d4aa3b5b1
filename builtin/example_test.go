package builtin_test

import (
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/usher-bot/usher/bot/console"
	"github.com/usher-bot/usher/builtin"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

// A router with nothing but the built-in commands, on the console.
func ExampleNew() {
	const typed = `
pm add system.command.help #games * deny
pm check help #games @alice
`
	ctx, store := context.Background(), storage.NewMemory()
	terminal := console.New(strings.NewReader(typed), os.Stdout)
	router, err := framework.NewRouter(ctx, framework.Options{
		Store:       store,
		Permissions: permissions.New(store, permissions.Options{}),
		Builtins:    builtin.New(builtin.Options{}),
		Bots:        []framework.BotOptions{{Name: "main", Adapter: terminal.Pretend("main")}},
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
	// Added rule 1: deny `system.command.help` for everyone in #games
	// Denied: `system.command.help` for @alice in #games.
	// Decided by rule 1: deny `system.command.help` for everyone in #games
}
