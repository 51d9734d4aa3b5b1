package permissions

import (
	"cmp"
	"math"
	"strings"
	"time"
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
	// Until is when the rule ends, or zero for a lasting one.
	Until time.Time
	// When holds conditions, which must all hold: "chat" ("guild" or "dm"),
	// "bot", and the keys of [Manager.Provide]. Letter case does not matter.
	When map[string]string
	// Meta holds values that [Decision.Meta] reads from the deciding rule.
	Meta map[string]string
}

// instant is a time in milliseconds since 1970.
type instant int64

// never is the end of what lasts.
const never instant = math.MaxInt64

func endAt(t time.Time) instant {
	if t.IsZero() {
		return never
	}
	return instant(t.UnixMilli())
}

func (i instant) time() time.Time {
	if i == never {
		return time.Time{}
	}
	return time.UnixMilli(int64(i)).UTC()
}

func checkEnd(t time.Time) *Error {
	if year := t.UTC().Year(); !t.IsZero() && (year < 1970 || year > 9999) {
		return fail(ErrInvalid, "an end time must lie between the years 1970 and 9999")
	}
	return nil
}

// rule is a checked Rule, in a form that can be compared.
type rule struct {
	id          int
	node, place string
	subject     Subject
	allow       bool
	until       instant
	when, meta  pairs
}

// ruleKey is what no two rules of a scope may share.
type ruleKey struct {
	node, place string
	subject     Subject
	when        pairs
	temporary   bool
}

func (r rule) key() ruleKey { return ruleKey{r.node, r.place, r.subject, r.when, r.until != never} }

func (r rule) public() Rule {
	return Rule{
		ID: r.id, Node: r.node, Place: r.place, Subject: r.subject, Allow: r.allow,
		Until: r.until.time(), When: r.when.toMap(), Meta: r.meta.toMap(),
	}
}

func parseRule(scope Scope, given Rule) (rule, *Error) {
	r := rule{id: given.ID, subject: given.Subject.canonical(scope), allow: given.Allow, until: endAt(given.Until)}
	var nodeErr, placeErr, whenErr, metaErr *Error
	r.node, nodeErr = parseNode(given.Node)
	if given.Place != "" && given.Place != "*" {
		r.place, placeErr = given.Place, checkID("place", given.Place)
	}
	r.when, whenErr = parseConditions(given.When)
	r.meta, metaErr = parsePairs("meta value", given.Meta)
	return r, cmp.Or(nodeErr.about("node"), placeErr.about("place"), r.subject.check().about("who"),
		checkEnd(given.Until).about("until"), whenErr.about("when"), metaErr.about("meta"))
}

// compareRules is the order in which rules are stored and exported. It keeps
// together those of one node, place and subject, with the winner first.
func compareRules(a, b rule) int {
	if a.node != b.node {
		return strings.Compare(a.node, b.node)
	}
	if a.place != b.place {
		return strings.Compare(a.place, b.place)
	}
	if a.subject != b.subject {
		return a.subject.compare(b.subject)
	}
	order, _ := breakTie(a, b)
	return order
}

// breakTie orders two rules that are level in node, place and subject, the
// winner first. IDs play no part, so an import decides as its source did.
func breakTie(a, b rule) (order int, why Why) {
	if order := cmp.Compare(b.when.count(), a.when.count()); order != 0 {
		return order, LostOnConditions
	}
	if order := trueFirst(a.until != never, b.until != never); order != 0 {
		return order, LostToTemporary
	}
	if order := trueFirst(!a.allow, !b.allow); order != 0 {
		return order, LostToDeny
	}
	return cmp.Or(a.subject.compare(b.subject), cmp.Compare(a.when, b.when)), LostToEqual
}

func trueFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return -1
	}
	return 1
}
