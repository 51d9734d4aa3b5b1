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
		standings: map[membership]Standing{}, denied: map[string]framework.Permission{},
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

// removeChannel takes a channel out of its guild.
func (s *Server) removeChannel(id string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	var guilds []*framework.Guild
	for _, guild := range s.guilds() {
		changed := *guild
		changed.Channels = slices.DeleteFunc(slices.Clone(guild.Channels), func(c framework.Channel) bool { return c.ID == id })
		guilds = append(guilds, &changed)
	}
	s.snapshots.Store(&guilds)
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
