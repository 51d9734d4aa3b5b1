// Package pretend is a small chat server in memory, with an adapter for each
// bot. The console and package bottest both run on it, so that a command tried
// by hand and the same command in a test meet the same members and channels.
package pretend

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/hashicorp/golang-lru/v2/simplelru"

	"github.com/usher-bot/usher/framework"
)

// Watcher is told what the bots do, from any goroutine.
type Watcher struct {
	// Posted may refuse the message by returning an error.
	Posted  func(Post) error
	Deleted func(bot, messageID string)
}

// Server holds the guilds and their members. Add the guilds and bots first;
// after that it is safe for concurrent use.
type Server struct {
	watcher Watcher
	guilds  []*framework.Guild
	bots    []framework.Member
	lastID  atomic.Int64

	mu      sync.Mutex
	members []framework.Member

	posting sync.Mutex
	keys    *simplelru.LRU[postKey, string]
	origins *simplelru.LRU[string, origin] // by message ID
}

// New returns a server with one guild and no bots.
func New(watcher Watcher) *Server {
	keys, _ := simplelru.NewLRU[postKey, string](postsKept, nil) // fails on a size below one only
	origins, _ := simplelru.NewLRU[string, origin](postsKept, nil)
	return &Server{watcher: watcher, guilds: []*framework.Guild{firstGuild()}, members: people(), keys: keys, origins: origins}
}

// AddSecondGuild adds a guild with the same members and bots.
func (s *Server) AddSecondGuild() { s.guilds = append(s.guilds, secondGuild()) }

// AddBot adds a bot to every guild, and returns its adapter.
func (s *Server) AddBot(name string) Adapter {
	user := framework.Member{ID: strconv.Itoa(firstBotID + len(s.bots)), Name: name}
	s.bots = append(s.bots, user)
	return &adapter{server: s, user: user}
}

// Guild returns the guild with the given ID.
func (s *Server) Guild(id string) (*framework.Guild, bool) {
	i := slices.IndexFunc(s.guilds, func(g *framework.Guild) bool { return g.ID == id })
	if i < 0 {
		return nil, false
	}
	return s.guilds[i], true
}

// NextID returns the ID for a new message.
func (s *Server) NextID() string { return strconv.FormatInt(10_000+s.lastID.Add(1), 10) }

// Members returns the people, with their roles in one guild, or none in a DM.
func (s *Server) Members(guildID string) []framework.Member {
	guild, inGuild := s.Guild(guildID)
	s.mu.Lock()
	defer s.mu.Unlock()
	members := slices.Clone(s.members)
	for i, member := range members {
		members[i].Roles = slices.DeleteFunc(slices.Clone(member.Roles), func(id string) bool {
			return !inGuild || !slices.ContainsFunc(guild.Roles, func(r framework.Role) bool { return r.ID == id })
		})
	}
	return members
}

// FindMember returns the person that text names by name, mention or ID.
func (s *Server) FindMember(guildID, text string) (framework.Member, error) {
	members := s.Members(guildID)
	var names []string
	for _, member := range members {
		if isUser(member, text) {
			return member, nil
		}
		names = append(names, member.Name)
	}
	return framework.Member{}, &missing{"member", text, names}
}

func isUser(user framework.Member, text string) bool {
	text = strings.Trim(text, "<@!>")
	return text == user.ID || strings.EqualFold(text, user.Name)
}

// FindRole returns the role that text names, in any guild.
func (s *Server) FindRole(text string) (framework.Role, error) {
	var names []string
	for _, guild := range s.guilds {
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
	for _, guild := range s.guilds {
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

// SetRole gives a person a role, or takes it away.
func (s *Server) SetRole(memberName, roleName string, held bool) error {
	member, err := s.FindMember("", memberName)
	if err != nil {
		return err
	}
	role, err := s.FindRole(roleName)
	if err != nil {
		return err
	}
	if _, isEveryone := s.Guild(role.ID); isEveryone {
		return errors.New("all members have @everyone, always")
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	i := slices.IndexFunc(s.members, func(m framework.Member) bool { return m.ID == member.ID })
	s.members[i].Roles = slices.DeleteFunc(s.members[i].Roles, func(id string) bool { return id == role.ID })
	if held {
		s.members[i].Roles = append(s.members[i].Roles, role.ID)
	}
	return nil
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
