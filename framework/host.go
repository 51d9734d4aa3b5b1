package framework

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/usher-bot/usher/framework/internal/throttle"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

// Host is a plugin's view of the running process. The methods that register
// something work during Setup only, and their mistakes fail the start; the rest
// work for as long as the process runs.
type Host struct {
	router *Router
	plugin *loadedPlugin

	mu         sync.Mutex
	sealed     bool
	configRead bool
	mistakes   []error
}

// Command registers a command.
func (h *Host) Command(command CommandExecutor) {
	h.register("Command", func() error { return h.router.addCommand(h.plugin, command) })
}

// Listen registers a listener for messages.
func (h *Host) Listen(l Listener) {
	h.register("Listen", func() error {
		if l.Handle == nil {
			return errors.New("a listener has no Handle function")
		}
		l.Enforces = slices.Clone(l.Enforces)
		h.plugin.listeners = append(h.plugin.listeners, &listener{Listener: l, snoozes: throttle.NewSnoozes()})
		var errs []error
		if l.Node != "" {
			errs = append(errs, h.router.needNode(h.plugin, l.Node))
		}
		for _, node := range l.Enforces {
			errs = append(errs, h.router.needNode(h.plugin, node))
		}
		return errors.Join(errs...)
	})
}

// OnCheck registers a function that hears of each permission check made for a
// sender's command, listener or button. The call waits for it, so it must be quick.
func (h *Host) OnCheck(heard func(c *Context, node string, decision permissions.Decision)) {
	h.register("OnCheck", func() error {
		h.plugin.checkHooks = append(h.plugin.checkHooks, heard)
		return refuseNil("OnCheck", heard == nil)
	})
}

// Use registers middleware, which wraps every plugin's commands, but not the
// built-ins, wherever this plugin is on. It calls next to let a command run.
func (h *Host) Use(middleware func(c *Context, next func() error) error) {
	h.register("Use", func() error {
		h.plugin.middleware = append(h.plugin.middleware, middleware)
		return refuseNil("Use", middleware == nil)
	})
}

// Schedule registers a timer.
func (h *Host) Schedule(t Timer) {
	h.register("Schedule", func() error {
		compiled, err := newTimer(h.router, h.plugin, t)
		if err == nil {
			h.plugin.timers = append(h.plugin.timers, compiled)
		}
		return err
	})
}

// Provide registers a context provider: the value of the condition key in
// rules, computed only when a rule asks.
func (h *Host) Provide(key string, value func(context.Context, *permissions.Request) (string, error)) {
	h.register("Provide", func() error { return h.Permissions().Provide(key, value) })
}

// Cleanup registers a function for when the process stops or its start fails.
// The functions of all plugins run in the reverse of the order they were added.
func (h *Host) Cleanup(fn func() error) {
	h.register("Cleanup", func() error {
		if fn != nil {
			h.router.cleanups = append(h.router.cleanups, cleanup{h.plugin, fn})
		}
		return refuseNil("Cleanup", fn == nil)
	})
}

func refuseNil(method string, isNil bool) error {
	if isNil {
		return fmt.Errorf("the function given to %s is nil", method)
	}
	return nil
}

func (h *Host) register(method string, add func() error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.sealed {
		// There is no start left to fail, and silence would hide the mistake.
		panic(fmt.Sprintf("plugin %s: Host.%s was called after Setup returned; call it in Setup", h.plugin.Name, method))
	}
	if err := add(); err != nil {
		h.mistakes = append(h.mistakes, err)
	}
}

// seal ends registration and returns the mistakes made in it.
func (h *Host) seal() error {
	h.mu.Lock()
	h.sealed = true
	mistakes, configRead := h.mistakes, h.configRead
	h.mu.Unlock()
	if !configRead {
		// A plugin that reads no config knows no keys.
		mistakes = append(mistakes, h.Config(&struct{}{}))
	}
	return errors.Join(mistakes...)
}

// Config decodes the plugin's table of the config file into a pointer to a
// struct with toml tags. Fields keep their values where the file is silent, and
// a key that the struct lacks is an error.
func (h *Host) Config(into any) error {
	var err error
	if target := reflect.ValueOf(into); target.Kind() != reflect.Pointer || target.IsNil() {
		err = fmt.Errorf("cannot decode the config into a %T; give Config a pointer, as in &config", into)
	} else if h.plugin.options.Decode != nil {
		err = h.plugin.options.Decode(into)
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	h.configRead = true
	if err != nil && !h.sealed {
		h.mistakes = append(h.mistakes, err) // in case Setup drops it
	}
	return err
}

// Log returns the plugin's logger.
func (h *Host) Log() *zerolog.Logger { return &h.plugin.log }

// Now returns the time on the clock that tests move.
func (h *Host) Now() time.Time { return h.router.opts.Clock.Now() }

// Permissions returns the permission manager.
func (h *Host) Permissions() *permissions.Manager { return h.router.opts.Permissions }

// Storage returns the plugin's bot-wide storage, which all bots and processes
// share. For a guild's own, see [Scope.GuildStorage].
func (h *Host) Storage() storage.Bucket {
	return storage.NewBucket(h.router.opts.Store, h.plugin.bucket())
}

// DataDir returns the plugin's own folder on this machine, creating it first.
func (h *Host) DataDir() (string, error) {
	dir := filepath.Join(h.router.opts.DataDir, "plugins", h.plugin.Name)
	return dir, os.MkdirAll(dir, 0o700)
}

// Bots returns the bots of this process that load the plugin.
func (h *Host) Bots() []*Bot {
	return slices.DeleteFunc(slices.Clone(h.router.bots), func(b *Bot) bool { return !b.loads(h.plugin) })
}

// Scope returns the plugin's scope for one bot and guild, or for the bot's DMs
// if guildID is empty. It returns false when the plugin is off there.
func (h *Host) Scope(ctx context.Context, bot *Bot, guildID string) (*Scope, bool) {
	if !bot.runs(h.plugin, guildID) {
		return nil, false
	}
	return h.plugin.scope(ctx, bot, guildID), true
}
