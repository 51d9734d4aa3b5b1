package pretend

import (
	"errors"
	"fmt"
	"hash/crc32"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/usher-bot/usher/framework"
)

const mostUsers = 100

// The length is counted apart, as a repeat of these classes compiles to a megabyte.
var userName = regexp.MustCompile(`^\pL[\pL\pM\pN_-]*$`)

// Standing is how a user stands with one guild. The zero value is a plain member's.
type Standing struct {
	Absent, Pending, Banned bool
	// TimedOutUntil is zero unless a timeout is running.
	TimedOutUntil time.Time
	joined        time.Time
	banReason     string
}

type membership struct{ guildID, userID string }

// Standing returns how a user stands with a guild now.
func (s *Server) Standing(guildID, userID string) Standing {
	now := s.watcher.Now()
	s.mu.Lock()
	defer s.mu.Unlock()
	standing := s.standings[membership{guildID, userID}]
	if !standing.TimedOutUntil.After(now) {
		standing.TimedOutUntil = time.Time{}
	}
	return standing
}

func (s *Server) changeStanding(guildID, userID string, change func(*Standing)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	standing := s.standings[membership{guildID, userID}]
	change(&standing)
	s.standings[membership{guildID, userID}] = standing
}

func (s *Server) sharesGuild(userID string) bool {
	return slices.ContainsFunc(s.guilds(), func(g *framework.Guild) bool { return !s.Standing(g.ID, userID).Absent })
}

// Members returns the people of a guild with their roles there, or for no guild all
// people, with no roles.
func (s *Server) Members(guildID string) []framework.Member {
	guild, inGuild := s.Guild(guildID)
	s.mu.Lock()
	defer s.mu.Unlock()
	var members []framework.Member
	for _, member := range s.users {
		member.Roles = slices.DeleteFunc(slices.Clone(member.Roles), func(id string) bool { return !inGuild || rank(guild, id) < 0 })
		if !s.standings[membership{guildID, member.ID}].Absent {
			members = append(members, member)
		}
	}
	return members
}

// FindMember returns the person that text names by name, mention or ID.
func (s *Server) FindMember(guildID, text string) (framework.Member, error) {
	var names []string
	for _, member := range s.Members(guildID) {
		if isUser(member, text) {
			return member, nil
		}
		names = append(names, member.Name)
	}
	return framework.Member{}, &missing{"member", text, names}
}

// FindAnyone is FindMember for the bots too.
func (s *Server) FindAnyone(guildID, text string) (framework.Member, error) {
	member, err := s.FindMember(guildID, text)
	if i := slices.IndexFunc(s.bots, func(bot framework.Member) bool { return isUser(bot, text) }); err != nil && i >= 0 {
		return s.bots[i], nil
	}
	return member, err
}

func isUser(user framework.Member, text string) bool {
	text = strings.Trim(text, "<@!>")
	return text == user.ID || strings.EqualFold(text, user.Name)
}

// SetRole gives a person a role, or takes it away. It makes no event.
func (s *Server) SetRole(memberName, roleName string, held bool) error {
	role, err := s.FindRole(roleName)
	if err != nil {
		return err
	}
	guild := s.guilds()[slices.IndexFunc(s.guilds(), func(g *framework.Guild) bool { return rank(g, role.ID) >= 0 })]
	member, err := s.FindMember(guild.ID, memberName)
	switch {
	case err != nil:
		return err
	case role.ID == guild.ID:
		return errors.New("all members have @everyone, always")
	}
	s.setRole(member.ID, role.ID, held)
	return nil
}

func (s *Server) setRole(userID, roleID string, held bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	user := &s.users[slices.IndexFunc(s.users, func(m framework.Member) bool { return m.ID == userID })]
	if user.Roles = slices.DeleteFunc(user.Roles, func(id string) bool { return id == roleID }); held {
		user.Roles = append(user.Roles, roleID)
	}
}

// Join has someone join the first guild: one who has left, or a user of a new name.
// A pending member has yet to accept its rules.
func (s *Server) Join(name string, pending bool) error {
	user, err := s.FindAnyone("", name)
	if err != nil {
		if user, err = s.addUser(strings.TrimPrefix(name, "@")); err != nil {
			return err
		}
	}
	switch standing := s.Standing(GuildID, user.ID); {
	case standing.Banned:
		return fmt.Errorf("@%s is banned", user.Name)
	case !standing.Absent:
		return fmt.Errorf("@%s is a member already; give a new name, or have them leave first", user.Name)
	}
	now := s.watcher.Now()
	s.changeStanding(GuildID, user.ID, func(st *Standing) {
		// Listeners tell joins apart by their times, and a test's clock may not have moved.
		if !now.After(st.joined) {
			now = st.joined.Add(time.Millisecond)
		}
		st.Absent, st.Pending, st.joined = false, pending, now
	})
	s.announceMember(memberAdd, GuildID, user.ID)
	return nil
}

// addUser derives the ID from the name, as rules that name the user outlast the run.
func (s *Server) addUser(name string) (framework.Member, error) {
	user := framework.Member{ID: strconv.FormatInt(1e10+int64(crc32.ChecksumIEEE([]byte(strings.ToLower(name)))), 10), Name: name}
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case !userName.MatchString(name) || utf8.RuneCountInString(name) > 32:
		return user, errors.New("a name begins with a letter, and has up to 32 letters, digits, - and _")
	case len(s.users) == mostUsers:
		return user, fmt.Errorf("the pretend server has room for %d people", mostUsers)
	}
	s.users = append(s.users, user)
	for _, guild := range s.guilds() {
		s.standings[membership{guild.ID, user.ID}] = Standing{Absent: true}
	}
	return user, nil
}

// Accept has a pending member of the first guild accept its rules.
func (s *Server) Accept(name string) error {
	member, err := s.FindMember(GuildID, name)
	if err != nil {
		return err
	}
	if !s.Standing(GuildID, member.ID).Pending {
		return fmt.Errorf("@%s is not pending, and so has no rules to accept", member.Name)
	}
	s.changeStanding(GuildID, member.ID, func(st *Standing) { st.Pending = false })
	s.announceMember(memberUpdate, GuildID, member.ID)
	return nil
}

// Leave has a member leave the first guild.
func (s *Server) Leave(name string) error {
	member, err := s.FindMember(GuildID, name)
	switch {
	case err != nil:
		return err
	case member.ID == OperatorID:
		return errors.New("the owner cannot leave the server")
	}
	s.remove(GuildID, member)
	return nil
}

func (s *Server) remove(guildID string, member framework.Member) {
	for _, roleID := range member.Roles {
		s.setRole(member.ID, roleID, false)
	}
	s.changeStanding(guildID, member.ID, func(st *Standing) { st.Absent, st.Pending = true, false })
	s.announce(memberRemove, payload{GuildID: guildID, memberPayload: memberPayload{User: userOf(member)}})
}
