package record

import (
	"cmp"
	"strings"
)

// SubjectKind says what a Subject stands for.
type SubjectKind uint8

// The kinds of subject. Package permissions exports the same numbers.
const (
	SubjectEveryone SubjectKind = iota
	SubjectUser
	SubjectRole
	SubjectGroup
	SubjectGuild
	SubjectAnyone
	SubjectGuildMembers
)

// Subject is whom a rule or a membership is for. The zero value is everyone.
type Subject struct {
	Kind SubjectKind
	ID   string
}

// UserSubject returns the subject that is one user.
func UserSubject(id string) Subject { return Subject{SubjectUser, id} }

// RoleSubject returns the subject that is the holders of a role.
func RoleSubject(id string) Subject { return Subject{SubjectRole, id} }

// GroupSubject returns the subject that is the members of a group.
func GroupSubject(name string) Subject { return Subject{SubjectGroup, name} }

// MembersSubject returns the subject that is the members of one guild.
func MembersSubject(guild string) Subject { return Subject{SubjectGuildMembers, guild} }

// Word returns the kind as it is written, such as "role".
func (k SubjectKind) Word() string {
	words := [...]string{"*", "user", "role", "group", "guild", "anyone", "guild"}
	if int(k) >= len(words) {
		return "unknown"
	}
	return words[k]
}

// HasID reports whether subjects of this kind name someone.
func (k SubjectKind) HasID() bool {
	return k == SubjectUser || k == SubjectRole || k == SubjectGroup || k == SubjectGuildMembers
}

// String returns the subject as an export writes it, such as "role:42".
func (s Subject) String() string {
	if s.Kind.HasID() {
		return s.Kind.Word() + ":" + s.ID
	}
	return s.Kind.Word()
}

// ParseSubject is the inverse of String.
func ParseSubject(text string) (Subject, bool) {
	word, id, hasID := strings.Cut(text, ":")
	for kind := range SubjectGuildMembers + 1 {
		if strings.EqualFold(strings.TrimSpace(word), kind.Word()) && hasID == kind.HasID() {
			return Subject{kind, strings.TrimSpace(id)}, true
		}
	}
	return Subject{}, false
}

// Compare orders subjects by kind, and then by ID.
func (s Subject) Compare(other Subject) int {
	if s.Kind != other.Kind {
		return cmp.Compare(s.Kind, other.Kind)
	}
	return strings.Compare(s.ID, other.ID)
}

// IsBroad reports whether the subject takes in every user.
func (s Subject) IsBroad() bool { return s.Kind == SubjectEveryone || s.Kind == SubjectAnyone }
