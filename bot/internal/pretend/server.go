// Package pretend is a small chat server in memory, with an adapter for each
// bot. The console and package bottest both run on it, so that a command tried
// by hand and the same command in a test meet the same members and channels.
package pretend

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/golang-lru/v2/simplelru"

	"github.com/usher-bot/usher/framework"
)

// Watcher is told what the bots do, from any goroutine.
type Watcher struct {
	// Posted may refuse the message by returning an error.
	Posted func(Post) error
	// Deleted is told of the messages of one request.
	Deleted func(bot string, messageIDs ...string)
	// Audited is told what Discord's audit log would show, such as "banned @bob: spam".
	Audited func(bot, entry string)
	// Reacted is told of a bot's reaction, and may be nil.
	Reacted func(bot, emoji string)
	// Now is the clock; the default is the real one.
	Now func() time.Time
}

// Server holds the guilds and their members. Add the guilds and bots first;
// after that it is safe for concurrent use.
type Server struct {
	watcher Watcher
	// snapshots are replaced, never altered.
	snapshots atomic.Pointer[[]*framework.Guild]
	bots      []framework.Member
	lastID    atomic.Int64

	mu        sync.Mutex
	users     []framework.Member // with their roles in all guilds
	standings map[membership]Standing
	denied    map[string]framework.Permission // what the bots lack, by guild or channel ID
	allowed   map[overwrite]framework.Permission
	events    []framework.Event

	// posting is taken before mu.
	posting sync.Mutex
	keys    *simplelru.LRU[postKey, string]
	history []*record // oldest first
}

// New returns a server with one guild and no bots.
func New(watcher Watcher) *Server {
	if watcher.Now == nil {
		watcher.Now = time.Now
	}
	keys, _ := simplelru.NewLRU[postKey, string](keysKept, nil) // fails on a size below one only
	s := &Server{
		watcher: watcher, users: people(), keys: keys,
		standings: map[membership]Standing{}, denied: map[string]framework.Permission{}, allowed: map[overwrite]framework.Permission{},
	}
	s.snapshots.Store(&[]*framework.Guild{firstGuild()})
	return s
}

func (s *Server) guilds() []*framework.Guild { return *s.snapshots.Load() }

// AddSecondGuild adds a guild with the same members and bots.
func (s *Server) AddSecondGuild() { s.snapshots.Store(new(append(s.guilds(), secondGuild()))) }

// AddBot adds a bot to every guild, and returns its adapter.
func (s *Server) AddBot(name string) Adapter {
	user := framework.Member{ID: strconv.Itoa(firstBotID + len(s.bots)), Name: name, Bot: true}
	s.bots = append(s.bots, user)
	return &adapter{server: s, user: user}
}

// Guild returns the guild with the given ID.
func (s *Server) Guild(id string) (*framework.Guild, bool) {
	i := slices.IndexFunc(s.guilds(), func(g *framework.Guild) bool { return g.ID == id })
	if i < 0 {
		return nil, false
	}
	return s.guilds()[i], true
}

// changeGuild replaces a guild with a changed copy.
func (s *Server) changeGuild(id string, change func(*framework.Guild)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	guilds := slices.Clone(s.guilds())
	at := slices.IndexFunc(guilds, func(g *framework.Guild) bool { return g.ID == id })
	changed := *guilds[at]
	changed.Roles, changed.Channels = slices.Clone(changed.Roles), slices.Clone(changed.Channels)
	change(&changed)
	guilds[at] = &changed
	s.snapshots.Store(&guilds)
}

// PutRole changes the first guild's role of that name, or adds it just above @everyone.
func (s *Server) PutRole(role framework.Role) {
	if role.Admin = role.Admin || role.Permissions.Has(framework.PermissionAdministrator); role.Admin {
		role.Permissions |= framework.PermissionAdministrator
	}
	s.changeGuild(GuildID, func(g *framework.Guild) {
		at := slices.IndexFunc(g.Roles, func(r framework.Role) bool { return strings.EqualFold(r.Name, role.Name) })
		if at < 0 {
			at = len(g.Roles) - 1
			g.Roles = slices.Insert(g.Roles, at, framework.Role{ID: strconv.Itoa(firstAddedRoleID + at)})
		}
		role.ID = g.Roles[at].ID
		g.Roles[at] = role
	})
}

// NextID returns the ID for a new message.
func (s *Server) NextID() string { return strconv.FormatInt(10_000+s.lastID.Add(1), 10) }

// FindRole returns the role that text names, in any guild.
func (s *Server) FindRole(text string) (framework.Role, error) {
	var names []string
	for _, guild := range s.guilds() {
		if role, err := guild.FindRole(text); err == nil {
			return role, nil
		}
		for _, role := range guild.Roles[:len(guild.Roles)-1] {
			names = append(names, role.Name)
		}
	}
	return framework.Role{}, &missing{"role", text, names}
}

// FindChannel returns the channel, thread or category that text names, and the
// ID of its guild.
func (s *Server) FindChannel(text string) (framework.Channel, string, error) {
	var names []string
	for _, guild := range s.guilds() {
		if channel, err := guild.FindChannel(text); err == nil {
			return channel, guild.ID, nil
		}
		for _, channel := range guild.Channels {
			if channel.Kind != framework.KindCategory {
				names = append(names, "#"+channel.Name)
			}
		}
	}
	return framework.Channel{}, "", &missing{"channel", text, names}
}

// missing is the error for a name that the server lacks. It lists those it has.
type missing struct {
	kind, name string
	known      []string
}

func (m *missing) Error() string {
	return fmt.Sprintf("there is no %s %q; try %s", m.kind, m.name, strings.Join(m.known, ", "))
}

func (*missing) Unwrap() error { return framework.ErrNotFound }
