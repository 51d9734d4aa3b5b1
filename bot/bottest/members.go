package bottest

import (
	"slices"
	"strings"
	"time"

	"github.com/usher-bot/usher/bot/internal/pretend"
	"github.com/usher-bot/usher/framework"
)

// Join has someone join the first guild: a user of a new name, or one who has left.
func (s *Server) Join(name string) Result {
	s.t.Helper()
	return s.happen(name+"'s joining", s.pretend.Join(name, false))
}

// JoinPending is Join for someone who has yet to accept the guild's rules.
func (s *Server) JoinPending(name string) Result {
	s.t.Helper()
	return s.happen(name+"'s joining", s.pretend.Join(name, true))
}

// AcceptRules has a pending member accept the rules.
func (s *Server) AcceptRules(member string) Result {
	s.t.Helper()
	return s.happen(member+"'s accepting the rules", s.pretend.Accept(member))
}

// Leave has a member leave the first guild, and lose their roles. They remain a user,
// who can be banned, but who takes no DMs unless they are in the second guild.
func (s *Server) Leave(member string) Result {
	s.t.Helper()
	return s.happen(member+"'s leaving", s.pretend.Leave(member))
}

func (s *Server) happen(action string, err error) Result {
	s.t.Helper()
	s.must(err)
	return s.collect(action, framework.OutcomeIgnored)
}

// Standing is how a user stands with the first guild.
type Standing struct {
	Member, Pending, Banned bool
	// TimedOutUntil is zero unless a timeout is running.
	TimedOutUntil time.Time
	// Roles are names, highest first.
	Roles []string
}

// Standing returns that of a user, by name.
func (s *Server) Standing(name string) Standing {
	s.t.Helper()
	user, err := s.pretend.FindMember("", name)
	s.must(err)
	known := s.pretend.Standing(pretend.GuildID, user.ID)
	standing := Standing{Member: !known.Absent, Pending: known.Pending, Banned: known.Banned, TimedOutUntil: known.TimedOutUntil}
	member, _ := s.pretend.FindMember(pretend.GuildID, name) // one who is absent has no roles
	guild, _ := s.pretend.Guild(pretend.GuildID)
	for _, role := range guild.Roles {
		if slices.Contains(member.Roles, role.ID) {
			standing.Roles = append(standing.Roles, role.Name)
		}
	}
	return standing
}

// GiveRole gives a member a role, both by name. No listener hears of it.
func (s *Server) GiveRole(member, role string) {
	s.t.Helper()
	s.must(s.pretend.SetRole(member, role, true))
}

// TakeRole takes a role from a member.
func (s *Server) TakeRole(member, role string) {
	s.t.Helper()
	s.must(s.pretend.SetRole(member, role, false))
}

// DefineRole changes the first guild's role of that name, or adds it just above @everyone.
// The server picks the ID.
func (s *Server) DefineRole(role framework.Role) { s.pretend.PutRole(role) }

// AllowRole sets the Discord permissions that a role gains in one channel.
func (s *Server) AllowRole(channel, role string, allowed framework.Permission) {
	s.t.Helper()
	found, err := s.pretend.FindRole(role)
	s.must(err)
	s.pretend.AllowRole(s.placeID(channel), found.ID, allowed)
}

// DenyBot sets the Discord permissions that the bots lack in a channel, or in all of the
// first guild for "guild". They begin with all but Administrator, and 0 brings that back.
func (s *Server) DenyBot(place string, denied framework.Permission) {
	s.t.Helper()
	s.pretend.DenyBots(s.ID(place), denied)
}

// Messages returns what stands in a place, named as for [Result.WantIn], oldest first and
// with the reactions. Private answers are left out.
func (s *Server) Messages(place string) []framework.Message {
	s.t.Helper()
	return s.pretend.History(s.placeID(place))
}

func (s *Server) placeID(place string) string {
	s.t.Helper()
	if strings.HasPrefix(place, "@") {
		return s.As(place).In("dm").seat.ChannelID
	}
	channel, _, err := s.pretend.FindChannel(place)
	s.must(err)
	return channel.ID
}
