package bottest

import (
	"context"
	"encoding/json"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/usher-bot/usher/bot/internal/config"
	"github.com/usher-bot/usher/bot/internal/pretend"
	"github.com/usher-bot/usher/builtin"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

// Options configure a [Server].
type Options struct {
	// Plugins are those compiled in. A bot loads them all, even those that are
	// off by default, unless Config gives it a list.
	Plugins []framework.Plugin
	// Config is the text of a config.toml. Its prefix, language, owners, priority_conflict,
	// [plugins.NAME] tables, and the name and plugins of its [[bots]] apply.
	Config string
	// SecondGuild adds the guild of #lobby.
	SecondGuild bool
	// Timeout limits one run of any handler, in real time. The default is 30 seconds.
	Timeout time.Duration
	// Discord, if set, makes discord.From succeed, and answers the requests of that
	// adapter and its session, such as PUT /api/v9/guilds/100/bans/202, on loopback.
	// That adapter has no gateway, and so knows no guild. Replies do not go there.
	Discord http.Handler
}

// Server is a pretend server with bots running on it. It stops when the test
// ends. Use it, and its chats, from the test's own goroutine.
type Server struct {
	t          testing.TB
	pretend    *pretend.Server
	clock      *clock
	opts       framework.Options
	router     *framework.Router
	components pretend.Components
	said       map[pretend.Seat]framework.Message // the latest, for Edit

	mu        sync.Mutex
	unread    Result
	sendFault error
	forms     map[pretend.Seat]openForm
}

// New starts one bot, named main, with the built-in commands and the plugins.
// It fails the test if a plugin cannot be set up.
func New(t testing.TB, plugins ...framework.Plugin) *Server {
	t.Helper()
	return NewWith(t, Options{Plugins: plugins})
}

// NewWith is [New] with options.
func NewWith(t testing.TB, opts Options) *Server {
	t.Helper()
	s := &Server{t: t, clock: newClock(), said: map[pretend.Seat]framework.Message{}, forms: map[pretend.Seat]openForm{}}
	s.pretend = pretend.New(pretend.Watcher{Posted: s.posted, Deleted: s.deleted, Audited: s.audited, Now: s.clock.Now})
	if opts.SecondGuild {
		s.pretend.AddSecondGuild()
	}
	s.configure(opts)
	s.start()
	t.Cleanup(s.stop)
	return s
}

func (s *Server) configure(opts Options) {
	s.t.Helper()
	cfg := s.loadConfig(opts)
	s.opts = framework.Options{
		Store: storage.NewMemory(), Plugins: opts.Plugins, PluginOptions: map[string]framework.PluginOptions{},
		Prefix: cfg.Prefix, Language: cfg.Language, StrictPriorities: cfg.PriorityConflict == "error",
		DataDir: s.t.TempDir(), Timeout: opts.Timeout, Clock: s.clock,
		Log: s.logger(),
	}
	for name, table := range cfg.Plugins {
		s.opts.PluginOptions[name] = framework.PluginOptions{
			Priority: table.Priority, Rename: table.Rename, Aliases: table.Aliases,
			Decode: func(into any) error { return cfg.DecodePlugin(name, into) },
		}
	}
	owners := []string{pretend.OperatorID}
	for _, id := range cfg.Owners {
		owners = append(owners, string(id))
	}
	for _, bot := range cfg.Bots {
		s.opts.Bots = append(s.opts.Bots, framework.BotOptions{
			Name: bot.Name, Adapter: s.addBot(bot.Name, opts.Discord), Plugins: bot.Plugins, Owners: owners,
		})
	}
}

func (s *Server) loadConfig(opts Options) *config.Config {
	s.t.Helper()
	source := config.Source{Path: filepath.Join(s.t.TempDir(), config.DefaultPath), Getenv: func(string) string { return "" }}
	for _, plugin := range opts.Plugins {
		source.Plugins = append(source.Plugins, config.Available{Name: plugin.Manifest().Name})
	}
	s.must(os.WriteFile(source.Path, []byte(opts.Config), 0o600))
	cfg, err := config.Load(source)
	s.must(err)
	return cfg
}

func (s *Server) start() {
	s.t.Helper()
	var err error
	s.opts.Builtins = builtin.New(builtin.Options{})
	s.opts.Permissions = permissions.New(s.opts.Store, permissions.Options{Now: s.clock.Now})
	s.router, err = framework.NewRouter(context.Background(), s.opts)
	s.must(err)
	s.router.Start()
}

func (s *Server) stop() {
	s.t.Helper()
	if s.router == nil {
		return
	}
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
	defer cancel()
	if err := s.router.Close(ctx); err != nil {
		s.t.Errorf("bottest: %v", err)
	}
	s.router = nil
}

// Restart stops the bots, lets the downtime pass with no timer running, and sets
// the plugins up anew on the same store.
func (s *Server) Restart(downtime time.Duration) {
	s.t.Helper()
	s.stop()
	s.clock.advance(downtime)
	s.start()
}

// Now returns the time on the bots' clock. It starts at noon UTC on Monday,
// 7 January 2030, and stands still between calls of Advance and Restart.
func (s *Server) Now() time.Time { return s.clock.Now() }

// Advance moves the clock. Each timer that falls due runs to its end, at its own
// time, before Advance returns what the bots sent.
func (s *Server) Advance(d time.Duration) Result {
	s.t.Helper()
	s.clock.advance(d)
	return s.collect("the clock's advance by "+d.String(), "")
}

// Event gives every bot a platform event in a guild, or outside any if guildID is
// empty. The name is the platform's, such as GUILD_MEMBER_ADD, and the value is
// what a listener gets, such as a *discordgo.GuildMemberAdd. The listeners of
// [framework.On] and [framework.Host.OnEventJSON] get it too, in their forms. The server
// itself does not change, as it does with [Server.Join] or [Chat.React].
func (s *Server) Event(guildID, name string, value any) Result {
	s.t.Helper()
	inboxes := s.router.Inboxes()
	var heard []string
	for _, inbox := range inboxes {
		heard = append(heard, inbox.Events()...)
	}
	if !slices.Contains(heard, name) {
		s.t.Fatalf("bottest: no plugin listens to an event named %s; they listen to %v", name, heard)
	}
	if strings.Trim(guildID, "0123456789") != "" {
		s.t.Fatalf(`bottest: %q is no guild's ID; the first guild's is Server.ID("guild")`, guildID)
	}
	data, _ := json.Marshal(value) // without it, the listeners that need it fail and say so
	event := pretend.NewEvent(guildID, name, data)
	event.Decode = func() (any, error) { return value, nil }
	return s.deliver(name, inboxes, func(in *framework.Inbox) <-chan framework.Outcome { return in.HandleEvent(event) })
}

// ID returns the ID of a member, role or channel, by name. The name "guild" is
// the first guild.
func (s *Server) ID(name string) string {
	s.t.Helper()
	if name == "guild" {
		return pretend.GuildID
	}
	if member, err := s.pretend.FindMember("", name); err == nil {
		return member.ID
	}
	if role, err := s.pretend.FindRole(name); err == nil {
		return role.ID
	}
	channel, _, err := s.pretend.FindChannel(name)
	if err != nil {
		s.t.Fatalf("bottest: no member, role or channel is named %q", name)
	}
	return channel.ID
}

// FailSends makes every message that a bot sends fail with err, until it is
// called with nil.
func (s *Server) FailSends(err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.sendFault = err
}

// Store returns the bots' store, which is in memory.
func (s *Server) Store() storage.Store { return s.opts.Store }

// Permissions returns the permission manager. Restart makes a new one.
func (s *Server) Permissions() *permissions.Manager { return s.opts.Permissions }

func (s *Server) must(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatalf("bottest: %v", err)
	}
}
