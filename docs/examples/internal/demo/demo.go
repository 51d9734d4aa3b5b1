// Package demo opens an example on the pretend server.
//
// A real bot calls bot.Main instead. An example does not, because with the
// token, config or data of a bot at hand it would start as that bot.
package demo

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/rs/zerolog"

	"github.com/usher-bot/usher/bot/console"
	"github.com/usher-bot/usher/builtin"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

// Main runs the plugin in a console until the input ends, and keeps nothing.
// It suggests try as the first line to type.
func Main(plugin framework.Plugin, try string) {
	if err := run(context.Background(), plugin, try); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(ctx context.Context, plugin framework.Plugin, try string) error {
	dataDir, err := os.MkdirTemp("", "usher-example-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dataDir)

	name, store, terminal := plugin.Manifest().Name, storage.NewMemory(), console.New(os.Stdin, os.Stdout)
	log := zerolog.ConsoleWriter{Out: terminal.Logs(os.Stderr), NoColor: true}
	router, err := framework.NewRouter(ctx, framework.Options{
		Store:       store,
		Permissions: permissions.New(store, permissions.Options{}),
		Builtins:    builtin.New(builtin.Options{}),
		Plugins:     []framework.Plugin{plugin},
		Bots:        []framework.BotOptions{{Name: "main", Adapter: terminal.Pretend("main"), Plugins: []string{name}}},
		DataDir:     dataDir,
		Log:         zerolog.New(log).Level(zerolog.WarnLevel).With().Timestamp().Logger(),
		Console:     terminal.Respond,
	})
	if err != nil {
		return err
	}
	router.Start()
	fmt.Fprintf(os.Stderr, "This is the %s example. Try: %s\n", name, try)
	if err = terminal.Run(ctx, router); errors.Is(err, console.ErrQuit) {
		err = nil
	}
	return errors.Join(err, router.Close(ctx))
}
