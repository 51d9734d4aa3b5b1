package record

import (
	"cmp"
	"strings"
)

// Rule is a checked rule, in a form that can be compared.
type Rule struct {
	ID          int
	Node, Place string
	Subject     Subject
	Allow       bool
	Until       Instant
	When, Meta  Pairs
}

// BlockNode is the node of a block. No node can be spelled so, which keeps a
// block apart from every rule for "*", and out of every node's chain.
const BlockNode = "#block"

// IsBlock reports whether r is a block.
func (r Rule) IsBlock() bool { return r.Node == BlockNode }

// Reach returns the node as it is written, which for a block is "*".
func (r Rule) Reach() string {
	if r.IsBlock() {
		return "*"
	}
	return r.Node
}

// The conditions that need no provider.
const (
	ChatKey = "chat"
	BotKey  = "bot"
)

// RuleKey is what no two rules of a scope may share.
type RuleKey struct {
	node, place string
	subject     Subject
	when        Pairs
	temporary   bool
}

// Key returns the key of r.
func (r Rule) Key() RuleKey { return RuleKey{r.Node, r.Place, r.Subject, r.When, r.Until != Never} }

// TieBreak says what set one of two level rules before the other.
type TieBreak int

// The tie-breaks, in the order in which they are tried.
const (
	MoreConditions TieBreak = iota
	TemporaryFirst
	DenyFirst
	FixedOrder
)

// CompareRules is the order in which rules are stored and exported. It keeps
// together those of one node, place and subject, with the winner first.
func CompareRules(a, b Rule) int {
	if a.Node != b.Node {
		return strings.Compare(a.Node, b.Node)
	}
	if a.Place != b.Place {
		return strings.Compare(a.Place, b.Place)
	}
	if a.Subject != b.Subject {
		return a.Subject.Compare(b.Subject)
	}
	order, _ := BreakTie(a, b)
	return order
}

// BreakTie orders two rules that are level in node, place and subject, the
// winner first. IDs play no part, so an import decides as its source did.
func BreakTie(a, b Rule) (order int, by TieBreak) {
	if order := cmp.Compare(b.When.Count(), a.When.Count()); order != 0 {
		return order, MoreConditions
	}
	if order := TrueFirst(a.Until != Never, b.Until != Never); order != 0 {
		return order, TemporaryFirst
	}
	if order := TrueFirst(!a.Allow, !b.Allow); order != 0 {
		return order, DenyFirst
	}
	return cmp.Or(a.Subject.Compare(b.Subject), cmp.Compare(a.When, b.When)), FixedOrder
}

// TrueFirst compares two flags, so that the one which is set sorts first.
func TrueFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return -1
	}
	return 1
}

// The values of a rule, as they are written.
const (
	AllowWord = "allow"
	DenyWord  = "deny"
	BlockWord = "block"
)

// Value returns the word for what r says.
func (r Rule) Value() string {
	switch {
	case r.IsBlock():
		return BlockWord
	case r.Allow:
		return AllowWord
	}
	return DenyWord
}
