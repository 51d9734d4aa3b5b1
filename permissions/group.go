package permissions

import (
	"cmp"
	"strings"
	"time"
	"unicode/utf8"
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

// Member is the membership of a user, or of all who hold a role, in a group.
type Member struct {
	Group   string
	Subject Subject
	// Until is when the membership ends, or zero for a lasting one.
	Until time.Time
}

func isBuiltIn(group string) bool { return group == AdminGroup || group == EveryoneGroup }

func parseGroup(g Group) (Group, *Error) {
	given := g.Name
	g.Name, g.Display = fold(strings.TrimSpace(g.Name)), strings.TrimSpace(g.Display)
	switch {
	case !isWord(g.Name, bannedInGroupName):
		return g, fail(ErrInvalid, "%s cannot be the name of a group: write one word with none of %s", typed(given), typed(bannedInGroupName)).about("name")
	case utf8.RuneCountInString(g.Name) > maxNameRunes:
		return g, fail(ErrLimit, "the name of a group may be %d characters long, and %s is longer", maxNameRunes, typed(given)).about("name")
	case !printable(g.Display):
		return g, fail(ErrInvalid, "the display name of a group must be one line of visible text").about("display")
	case utf8.RuneCountInString(g.Display) > maxDisplayRunes:
		return g, fail(ErrLimit, "the display name of a group may be %d characters long", maxDisplayRunes).about("display")
	case g.Priority < -maxPriority || g.Priority > maxPriority:
		return g, fail(ErrLimit, "a priority must lie between %d and %d", -maxPriority, maxPriority).about("priority")
	case isBuiltIn(g.Name) && g.Priority != 0:
		return g, fail(ErrInvalid, "the group %s has a fixed rank, and takes no priority", typed(g.Name)).about("priority")
	}
	return g, nil
}

func compareGroups(a, b Group) int {
	return cmp.Or(
		trueFirst(a.Name == AdminGroup, b.Name == AdminGroup),
		trueFirst(a.Name != EveryoneGroup, b.Name != EveryoneGroup),
		cmp.Compare(b.Priority, a.Priority),
		strings.Compare(a.Name, b.Name),
	)
}

func noGroup(name string) *Error { return fail(ErrNotFound, "there is no group %s", typed(name)) }

// member is a checked Member, in a form that can be compared.
type member struct {
	memberKey
	until instant
}

type memberKey struct {
	group   string
	subject Subject
}

func (m member) public() Member { return Member{m.group, m.subject, m.until.time()} }

func parseMember(scope Scope, given Member) (member, *Error) {
	m := member{memberKey{fold(given.Group), given.Subject.canonical(scope)}, endAt(given.Until)}
	switch {
	case m.group == EveryoneGroup:
		return m, fail(ErrInvalid, "the group %s always holds every member", typed(m.group)).about("group")
	case m.subject.Kind != SubjectUser && m.subject.Kind != SubjectRole:
		return m, fail(ErrInvalid, "a member of a group is one user or one role, not %s", m.subject).about("who")
	}
	return m, cmp.Or(m.subject.check().about("who"), checkEnd(given.Until).about("until"))
}

func compareMembers(a, b member) int {
	if a.group != b.group {
		return strings.Compare(a.group, b.group)
	}
	return a.subject.compare(b.subject)
}
