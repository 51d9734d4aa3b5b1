package permissions

import (
	"cmp"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/usher-bot/usher/permissions/internal/plaintext"
	"github.com/usher-bot/usher/permissions/internal/record"
)

// The groups that every guild has, and that cannot be deleted.
const (
	// AdminGroup makes its members admins of the guild.
	AdminGroup = "admin"
	// EveryoneGroup holds every member. Its rules are those for "*".
	EveryoneGroup = "everyone"
)

const bannedInGroupName = "@#[]{}<>()/|\\$%^&*!~`\"'+=?"

// Group is a role that the bot keeps for one guild.
type Group struct {
	// Name is one word, kept in lower case.
	Name string
	// Display is an optional longer name.
	Display string
	// Priority ranks the group among a user's groups: the highest wins.
	Priority int
}

// Member is the membership in a group of a user, of all who hold a role, or of all
// the members of another group.
type Member struct {
	Group   string
	Subject Subject
	// Until is when the membership ends, or zero for a lasting one.
	Until time.Time
}

func parseGroup(given Group) (record.Group, *Error) {
	g := record.Group(given)
	g.Name, g.Display = plaintext.Fold(strings.TrimSpace(g.Name)), strings.TrimSpace(g.Display)
	switch {
	case !plaintext.IsWord(g.Name, bannedInGroupName):
		return g, fail(ErrInvalid, "%s cannot be the name of a group: write one word with none of %s", typed(given.Name), typed(bannedInGroupName)).about("name")
	case utf8.RuneCountInString(g.Name) > maxNameRunes:
		return g, fail(ErrLimit, "the name of a group may be %d characters long, and %s is longer", maxNameRunes, typed(given.Name)).about("name")
	case !plaintext.Printable(g.Display):
		return g, fail(ErrInvalid, "the display name of a group must be one line of visible text").about("display")
	case utf8.RuneCountInString(g.Display) > maxDisplayRunes:
		return g, fail(ErrLimit, "the display name of a group may be %d characters long", maxDisplayRunes).about("display")
	case g.Priority < -maxPriority || g.Priority > maxPriority:
		return g, fail(ErrLimit, "a priority must lie between %d and %d", -maxPriority, maxPriority).about("priority")
	case record.IsBuiltIn(g.Name) && g.Priority != 0:
		return g, fail(ErrInvalid, "the group %s has a fixed rank, and takes no priority", typed(g.Name)).about("priority")
	}
	return g, nil
}

func noGroup(name string) *Error { return fail(ErrNotFound, "there is no group %s", typed(name)) }

func publicMember(m record.Member) Member {
	return Member{m.Group, publicSubject(m.Subject), m.Until.Time()}
}

func parseMember(scope Scope, given Member) (record.Member, *Error) {
	m := record.Member{
		MemberKey: record.MemberKey{Group: plaintext.Fold(given.Group), Subject: given.Subject.canonical(scope)},
		Until:     record.EndAt(given.Until),
	}
	switch {
	case m.Group == EveryoneGroup:
		return m, fail(ErrInvalid, "the group %s always holds every member", typed(m.Group)).about("group")
	case m.Subject.Kind != record.SubjectUser && m.Subject.Kind != record.SubjectRole && m.Subject.Kind != record.SubjectGroup:
		return m, fail(ErrInvalid, "a member of a group is one user, one role or another group, not %s", m.Subject).about("who")
	}
	return m, cmp.Or(checkSubject(scope, m.Subject).about("who"), checkEnd(given.Until).about("until"))
}
