package permissions

import (
	"cmp"
	"strings"
)

// SubjectKind says what a [Subject] stands for.
type SubjectKind uint8

// The kinds of subject.
const (
	// SubjectEveryone is every user, written "*".
	SubjectEveryone SubjectKind = iota
	// SubjectUser is one user, written "user:ID".
	SubjectUser
	// SubjectRole is the holders of one role, written "role:ID".
	SubjectRole
	// SubjectGroup is the members of one group, written "group:NAME".
	SubjectGroup
	// SubjectGuild is the guild itself and not its members, written "guild".
	// In a global rule it is any guild.
	SubjectGuild
	// SubjectAnyone is every user and the guild itself, written "anyone". It
	// ranks below all the others.
	SubjectAnyone
)

// Subject is whom a rule is for. The zero value is everyone.
type Subject struct {
	Kind SubjectKind
	// ID is a user's or a role's ID, or a group's name. Other kinds have none.
	ID string
}

func (k SubjectKind) word() string {
	words := [...]string{"*", "user", "role", "group", "guild", "anyone"}
	if int(k) >= len(words) {
		return "unknown"
	}
	return words[k]
}

func (k SubjectKind) hasID() bool { return k == SubjectUser || k == SubjectRole || k == SubjectGroup }

// String returns the subject as an export writes it, such as "role:42".
func (s Subject) String() string {
	if s.Kind.hasID() {
		return s.Kind.word() + ":" + s.ID
	}
	return s.Kind.word()
}

// splitSubject is the inverse of String.
func splitSubject(text string) (Subject, bool) {
	word, id, hasID := strings.Cut(text, ":")
	for kind := range SubjectAnyone + 1 {
		if strings.EqualFold(strings.TrimSpace(word), kind.word()) && hasID == kind.hasID() {
			return Subject{kind, strings.TrimSpace(id)}, true
		}
	}
	return Subject{}, false
}

func (s Subject) compare(other Subject) int {
	if s.Kind != other.Kind {
		return cmp.Compare(s.Kind, other.Kind)
	}
	return strings.Compare(s.ID, other.ID)
}

// isBroad reports whether the subject takes in every user.
func (s Subject) isBroad() bool { return s.Kind == SubjectEveryone || s.Kind == SubjectAnyone }

// canonical returns the one spelling of s in scope. The group everyone, and
// the role that has the guild's own ID, are both "*".
func (s Subject) canonical(scope Scope) Subject {
	if s.Kind == SubjectGroup {
		s.ID = fold(s.ID)
	}
	if s == (Subject{SubjectGroup, EveryoneGroup}) || scope.Guild != "" && s == (Subject{SubjectRole, scope.Guild}) {
		return Subject{}
	}
	return s
}

func (s Subject) check() *Error {
	switch {
	case s.Kind == SubjectUser || s.Kind == SubjectRole:
		return checkID(s.Kind.word(), s.ID)
	case s.Kind > SubjectAnyone || !s.Kind.hasID() && s.ID != "":
		return fail(ErrInvalid, "a subject of the kind %s cannot have the ID %s", typed(s.Kind.word()), typed(s.ID))
	}
	return nil
}
