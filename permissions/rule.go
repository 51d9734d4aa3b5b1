package permissions

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/usher-bot/usher/internal/phrase"
	"github.com/usher-bot/usher/permissions/internal/plaintext"
	"github.com/usher-bot/usher/permissions/internal/record"
)

// Rule allows or denies a node to a subject in a place.
type Rule struct {
	// ID is given when the rule is added, and never again in its scope.
	ID int
	// Node is a node, a wildcard or a tier.
	Node string
	// Place is the ID of a thread, channel or category, or "" for everywhere.
	Place   string
	Subject Subject
	Allow   bool
	// Block makes the rule a block, which denies every node ahead of all other rules.
	// A guild's blocks bind no admin. Its Node is "*", which may be left out.
	Block bool
	// Until is when the rule ends, or zero for a lasting one.
	Until time.Time
	// When holds conditions, which must all hold: "chat" ("guild" or "dm"),
	// "bot", and the keys of [Manager.Provide]. Letter case does not matter.
	When map[string]string
	// Meta holds values that [Decision.Meta] reads from the deciding rule.
	Meta map[string]string
}

func checkEnd(t time.Time) *Error {
	if year := t.UTC().Year(); !t.IsZero() && (year < 1970 || year > 9999) {
		return fail(ErrInvalid, "an end time must lie between the years 1970 and 9999")
	}
	return nil
}

func publicRule(r record.Rule) Rule {
	return Rule{
		ID: r.ID, Node: r.Reach(), Place: r.Place, Subject: publicSubject(r.Subject), Allow: r.Allow, Block: r.IsBlock(),
		Until: r.Until.Time(), When: r.When.ToMap(), Meta: r.Meta.ToMap(),
	}
}

func parseRule(scope Scope, given Rule) (record.Rule, *Error) {
	r := record.Rule{ID: given.ID, Subject: given.Subject.canonical(scope), Allow: given.Allow, Until: record.EndAt(given.Until)}
	var nodeErr, placeErr, whenErr, metaErr *Error
	if given.Block {
		r.Node, nodeErr = record.BlockNode, checkBlock(given)
	} else {
		r.Node, nodeErr = parseNode(given.Node)
	}
	if given.Place != "" && given.Place != "*" {
		r.Place, placeErr = given.Place, checkID(given.Place, "%s is not the ID of a place")
	}
	r.When, whenErr = parseConditions(given.When)
	r.Meta, metaErr = parsePairs(given.Meta, metaFaults())
	return r, cmp.Or(nodeErr.about("node"), placeErr.about("place"), checkSubject(scope, r.Subject).about("who"),
		checkEnd(given.Until).about("until"), whenErr.about("when"), metaErr.about("meta"))
}

func checkBlock(given Rule) *Error {
	if node, _ := parseNode(cmp.Or(given.Node, "*")); node != "*" || given.Allow || len(given.Meta) > 0 {
		return fail(ErrInvalid, "a block denies everything, so it cannot allow, name a node or have meta values: remove it, and add a rule")
	}
	return nil
}

func checkID(id, msgid string) *Error {
	if len(id) > maxIDBytes || !plaintext.IsWord(id, "#<>*`") {
		return fail(ErrInvalid, msgid, typed(id))
	}
	return nil
}

// pairFaults holds the messages for one kind of pairs.
type pairFaults struct{ badKey, noValue, twice, tooLong string }

func metaFaults() pairFaults {
	return pairFaults{
		phrase.Mark("%s cannot be the key of a meta value: write one word"),
		phrase.Mark("the meta value %s needs a value, on one line"),
		phrase.Mark("the meta value %s is given twice"),
		phrase.Mark("the meta values of a rule may be %d bytes long in all, not %d"),
	}
}

func conditionFaults() pairFaults {
	return pairFaults{
		phrase.Mark("%s cannot be the key of a condition: write one word"),
		phrase.Mark("the condition %s needs a value, on one line"),
		phrase.Mark("the condition %s is given twice"),
		phrase.Mark("the conditions of a rule may be %d bytes long in all, not %d"),
	}
}

// parsePairs checks values, and folds their keys.
func parsePairs(values map[string]string, faults pairFaults) (record.Pairs, *Error) {
	if len(values) == 0 {
		return "", nil
	}
	clean := make(map[string]string, len(values))
	for _, given := range slices.Sorted(maps.Keys(values)) {
		key, value := plaintext.Fold(strings.TrimSpace(given)), strings.TrimSpace(values[given])
		switch {
		case !isKey(key):
			return "", fail(ErrInvalid, faults.badKey, typed(given))
		case value == "" || !plaintext.Printable(value):
			return "", fail(ErrInvalid, faults.noValue, typed(key))
		case clean[key] != "":
			return "", fail(ErrInvalid, faults.twice, typed(key))
		}
		clean[key] = value
	}
	joined := record.JoinPairs(clean)
	if len(joined) > maxPairsBytes {
		return "", fail(ErrLimit, faults.tooLong, maxPairsBytes, len(joined))
	}
	return joined, nil
}

func isKey(key string) bool { return plaintext.IsWord(key, "=`\"\\") }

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
	// SubjectGuildMembers is the members of one guild, while they are in it,
	// written "guild:ID". Only a global rule may name it. It ranks between roles
	// and everyone.
	SubjectGuildMembers
)

// Subject is whom a rule is for. The zero value is everyone.
type Subject struct {
	Kind SubjectKind
	// ID is a user's, a role's or a guild's ID, or a group's name. Other kinds have none.
	ID string
}

// String returns the subject as an export writes it, such as "role:42".
func (s Subject) String() string { return s.record().String() }

func (s Subject) record() record.Subject {
	return record.Subject{Kind: record.SubjectKind(s.Kind), ID: s.ID}
}

func publicSubject(s record.Subject) Subject { return Subject{SubjectKind(s.Kind), s.ID} }

// canonical returns the one spelling of s in scope. The group everyone, and
// the role that has the guild's own ID, are both "*".
func (s Subject) canonical(scope Scope) record.Subject {
	if s.Kind == SubjectGroup {
		s.ID = plaintext.Fold(s.ID)
	}
	if s == (Subject{SubjectGroup, EveryoneGroup}) || scope.Guild != "" && s == (Subject{SubjectRole, scope.Guild}) {
		return record.Subject{}
	}
	return s.record()
}

func checkSubject(scope Scope, s record.Subject) *Error {
	switch {
	case s.Kind == record.SubjectGuildMembers && scope.Guild != "":
		return fail(ErrInvalid, "only a global rule can be for %s: in the rules of a server, %s means its members", typed(s.String()), typed("*"))
	case s.Kind == record.SubjectUser:
		return checkID(s.ID, "%s is not the ID of a user")
	case s.Kind == record.SubjectRole:
		return checkID(s.ID, "%s is not the ID of a role")
	case s.Kind == record.SubjectGuildMembers:
		return checkID(s.ID, "%s is not the ID of a guild")
	case s.Kind > record.SubjectGuildMembers || !s.Kind.HasID() && s.ID != "":
		return fail(ErrInvalid, "a subject of the kind %s cannot have the ID %s", typed(s.Kind.Word()), typed(s.ID))
	}
	return nil
}
