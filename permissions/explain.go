package permissions

import (
	"cmp"
	"context"
	"slices"

	"github.com/usher-bot/usher/permissions/internal/index"
	"github.com/usher-bot/usher/permissions/internal/record"
)

// Reason says what decided a check.
type Reason int

// The reasons.
const (
	// ReasonNoRule denies: nothing allows the node.
	ReasonNoRule Reason = iota
	// ReasonOwner allows a bot owner.
	ReasonOwner
	// ReasonOwnerOnly denies an owner-only node to everyone else.
	ReasonOwnerOnly
	// ReasonGlobalRule is a global rule, which allows or denies.
	ReasonGlobalRule
	// ReasonAdmin allows an admin of the guild.
	ReasonAdmin
	// ReasonRule is a rule of the guild, which allows or denies.
	ReasonRule
	// ReasonDefault allows by a plugin's default grant.
	ReasonDefault
)

// Why says why a rule did not decide.
type Why int

// The ways to lose. [Why.String] says what each means.
const (
	LostToOwner Why = iota + 1
	LostToOwnerOnly
	LostToGlobalDeny
	LostToAdmin
	LostToGuildRule
	LostOnNode
	LostOnPlace
	LostOnSubject
	LostOnConditions
	LostToTemporary
	LostToDeny
	LostToEqual
	ConditionUnmet
)

// String returns a phrase that can follow "because".
func (w Why) String() string {
	return map[Why]string{
		LostToOwner:      "bot owners are always allowed",
		LostToOwnerOnly:  "no rule reaches an owner-only node",
		LostToGlobalDeny: "a global deny is final",
		LostToAdmin:      "admins are always allowed",
		LostToGuildRule:  "the server's rules come before a global allow",
		LostOnNode:       "its node is less specific",
		LostOnPlace:      "its place is less specific",
		LostOnSubject:    "its subject ranks lower",
		LostOnConditions: "it has fewer conditions",
		LostToTemporary:  "a temporary rule wins a tie",
		LostToDeny:       "deny wins a tie",
		LostToEqual:      "an equal rule comes first",
		ConditionUnmet:   "its conditions do not hold",
	}[w]
}

// Explanation is a decision with its grounds.
type Explanation struct {
	Decision
	// Node is the node that was checked, in its usual spelling.
	Node   string
	Reason Reason
	// Rule is the rule that decided, for ReasonRule and ReasonGlobalRule.
	Rule *Rule
	// Grant is the grant that decided, for ReasonDefault.
	Grant *Grant
	// Lost holds the other rules for this node, place and user: the guild's and
	// then the global ones, each in winning order.
	Lost []Loss
}

// Loss is a rule that did not decide.
type Loss struct {
	Rule   Rule
	Global bool
	Why    Why
}

// Explain decides as [Manager.Check] does, and says why. It fails if the node
// is malformed or the rules cannot be loaded.
func (m *Manager) Explain(ctx context.Context, node string, req *Request) (Explanation, error) {
	v, err := m.view(ctx, req.Scope)
	if err != nil {
		return Explanation{}, err
	}
	t, err := v.registry.find(node)
	if err != nil {
		return Explanation{}, err
	}
	now := &moment{clock: m.now}
	e := v.explain(ctx, t, req, now)
	e.Lost = append(v.losses(ctx, v.guild, t, req, now, e), v.losses(ctx, v.global, t, req, now, e)...)
	return e, nil
}

// Effective explains every registered node for req, by name, leaving out
// Explanation.Lost.
func (m *Manager) Effective(ctx context.Context, req *Request) ([]Explanation, error) {
	v, err := m.view(ctx, req.Scope)
	if err != nil {
		return nil, err
	}
	now := &moment{clock: m.now}
	var all []Explanation
	for _, t := range v.registry.sorted() {
		now.err = nil
		all = append(all, v.explain(ctx, t, req, now))
	}
	return all, nil
}

func (v *view) explain(ctx context.Context, t *target, req *Request, now *moment) Explanation {
	outcome := v.decide(ctx, t, req, now)
	e := Explanation{Node: t.Name, Reason: outcome.reason}
	e.Allowed, e.meta, e.Err = outcome.decision(now)
	if outcome.from != nil {
		e.Rule = new(publicRule(outcome.from.Rule(outcome.at)))
	}
	if outcome.reason == ReasonDefault {
		e.Grant = new(t.grants[outcome.at])
	}
	return e
}

func (v *view) losses(ctx context.Context, ix *index.Index, t *target, req *Request, now *moment, e Explanation) []Loss {
	global := ix == v.global
	var losses []Loss
	var best *candidate
	for _, c := range candidates(ix, t.chain, req, now) {
		var why Why
		switch {
		case !now.meets(ctx, v.registry, req, c.When, c.Allow):
			why = ConditionUnmet
		case best == nil:
			best, why = &c, lostToSet(e, global)
		default:
			_, why = compareCandidates(*best, c)
		}
		if why != 0 {
			losses = append(losses, Loss{publicRule(c.Rule), global, why})
		}
	}
	return losses
}

// lostToSet says why the best rule of its set did not decide, or 0 if it did.
func lostToSet(e Explanation, global bool) Why {
	switch {
	case e.Reason == ReasonOwner:
		return LostToOwner
	case e.Reason == ReasonOwnerOnly:
		return LostToOwnerOnly
	case e.Reason == ReasonAdmin:
		return LostToAdmin
	case e.Reason == ReasonGlobalRule && !global:
		return LostToGlobalDeny
	case e.Reason == ReasonRule && global:
		return LostToGuildRule
	}
	return 0
}

// candidate is a rule that fits a request in all but its conditions.
type candidate struct {
	record.Rule
	fit index.Rank
}

// candidates returns every rule that fits req now, in winning order.
func candidates(ix *index.Index, c index.Chain, req *Request, now *moment) []candidate {
	var found []candidate
	var seen map[int]bool // a role or a place may be given twice
	query := &index.Query{User: req.User, Roles: req.Roles, Guild: req.Scope.Guild, Place: (*index.Place)(&req.Place)}
	ix.Search(c, query, groupsOf(ix, req, now), func(at int, fit index.Rank) bool {
		if !seen[at] && now.isBefore(ix.Until(at)) {
			if seen == nil {
				seen = map[int]bool{}
			}
			found, seen[at] = append(found, candidate{ix.Rule(at), fit}), true
		}
		return false
	})
	slices.SortFunc(found, func(a, b candidate) int {
		order, _ := compareCandidates(a, b)
		return order
	})
	return found
}

func compareCandidates(a, b candidate) (order int, why Why) {
	switch {
	case a.fit.Node != b.fit.Node:
		return cmp.Compare(a.fit.Node, b.fit.Node), LostOnNode
	case a.fit.Place != b.fit.Place:
		return cmp.Compare(a.fit.Place, b.fit.Place), LostOnPlace
	case a.fit.Subject != b.fit.Subject:
		return cmp.Compare(a.fit.Subject, b.fit.Subject), LostOnSubject
	}
	order, by := record.BreakTie(a.Rule, b.Rule)
	return order, [...]Why{
		record.MoreConditions: LostOnConditions, record.TemporaryFirst: LostToTemporary,
		record.DenyFirst: LostToDeny, record.FixedOrder: LostToEqual,
	}[by]
}
