// Package bot puts Usher's parts together and runs them: the command line, the
// config, the store, the bots, health and metrics.
//
// A program lists its plugins and calls [Main]. It then has every command of the
// usher binary.
package bot

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
	_ "time/tzdata" // for named zones on hosts without their files; TZ is read too early for it

	"github.com/rs/zerolog"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/storage"
)

// Options say what a program is made of.
type Options struct {
	// Plugins are those that the config can choose from. The built-in commands
	// are always there.
	Plugins []framework.Plugin
	// ShowAllPlugins loads even the plugins that are off by default on the pretend
	// server, when there is no config file. A bot on Discord is not affected.
	ShowAllPlugins bool
	// OpenStore, if set, opens a store in place of Badger or PostgreSQL. It is
	// given the config's data_dir, which may not exist yet. Main closes the store.
	OpenStore func(ctx context.Context, dataDir string) (storage.Store, error)
	// NewAdapter, if set, makes each bot's adapter in place of Discord's, without
	// connecting it. An adapter with the method Ready() bool counts as ready when
	// that says so, and any other for as long as it runs.
	NewAdapter func(Account) (framework.Adapter, error)
}

// Account is one bot of the config, as [Options.NewAdapter] sees it.
type Account struct {
	Name string
	// Token is empty if the config gives none.
	Token string
	// Log names the bot in each line, and masks the token.
	Log zerolog.Logger
}

// Main does what the command line asks, and exits: with 0 after success or a
// requested stop, 1 after a failure, and 2 after a mistake in the command line.
func Main(opts Options) {
	stops := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		stops = append(stops, syscall.SIGHUP)
	}
	ctx, release := signal.NotifyContext(context.Background(), stops...)
	// A later signal kills at once. Supervisors that signal both a process and
	// its group deliver the first one twice, hence the pause.
	context.AfterFunc(ctx, func() { time.AfterFunc(time.Second, release) })
	p := &process{Options: opts, stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr, getenv: os.Getenv}
	os.Exit(p.main(ctx, os.Args[1:]))
}
