package framework

import (
	"io/fs"
	"time"

	"github.com/rs/zerolog"

	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

// Options configure a [Router]. Store and Permissions are required.
type Options struct {
	Store       storage.Store
	Permissions *permissions.Manager
	// Builtins is the plugin named "system", which every bot has, and which
	// nothing can turn off, shadow or block.
	Builtins Plugin
	// Plugins are all that are compiled in. Only those that a bot loads are set up.
	Plugins []Plugin
	// PluginOptions holds the config of plugins, by name.
	PluginOptions map[string]PluginOptions
	Bots          []BotOptions
	// Prefix is that of guilds that have set none; the default is "!".
	Prefix string
	// Language is that of guilds that have set none; the default is English.
	Language string
	// Catalogs holds the operator's translations, which go before those of the
	// plugins: a folder for each plugin, named as it is, or "system".
	Catalogs fs.FS
	// StrictPriorities makes two plugins that ask for one priority an error,
	// where otherwise the later moves back by one.
	StrictPriorities bool
	// DataDir is the folder under which plugins get theirs.
	DataDir string
	// Timeout limits one run of any handler; the default is 30 seconds.
	Timeout time.Duration
	// Log is silent by default.
	Log zerolog.Logger
	// Clock drives timers, cooldowns and expiry; the default is the system's.
	Clock Clock
	// Console receives what plugins send to ConsoleChannel.
	Console Responder
	// Observe is told of each finished command. It must be quick.
	Observe func(Report)
}

// BotOptions configure one bot of a [Router].
type BotOptions struct {
	Name    string
	Adapter Adapter
	// Plugins names the plugins to load. Nil means all that are on by default.
	Plugins []string
	// Owners are user IDs. Without any, the adapter names them.
	Owners []string
}

// PluginOptions are the operator's settings for one plugin.
type PluginOptions struct {
	// Priority replaces that of the manifest.
	Priority *int
	// Rename and Aliases are keyed by a command's name in the code, such as
	// "echo" or "tag add".
	Rename  map[string]string
	Aliases map[string][]string
	// Decode fills the plugin's config struct, and fails on a key that it lacks.
	Decode func(into any) error
}

// Clock tells the time and runs functions later.
type Clock interface {
	Now() time.Time
	// AfterFunc calls fn once d has passed, unless stop is called first, which
	// reports whether it was in time. A timer's whole run happens within fn.
	AfterFunc(d time.Duration, fn func()) (stop func() bool)
}

type systemClock struct{}

func (systemClock) Now() time.Time { return time.Now() }

func (systemClock) AfterFunc(d time.Duration, fn func()) func() bool {
	return time.AfterFunc(d, fn).Stop
}

// Report describes one finished command.
type Report struct {
	Bot, Plugin, Command string
	Outcome              Outcome
	// Took runs from arrival to the end of the handler, and includes the queue.
	Took time.Duration
}

// Stats are a router's counters.
type Stats struct {
	// Queued is how many messages, calls, presses and events wait or run now.
	Queued int
	// Shed is how many have been dropped because a queue was full.
	Shed uint64
}
