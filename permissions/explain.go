package permissions

import (
	"cmp"
	"context"
	"slices"

	"github.com/usher-bot/usher/internal/phrase"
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
	// ReasonBlock denies by a block of the guild.
	ReasonBlock
	// ReasonGlobalBlock denies by a global block, which binds admins too.
	ReasonGlobalBlock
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
	LostToBlock
)

// String returns a phrase that can follow "because".
func (w Why) String() string {
	return map[Why]string{
		LostToOwner:      phrase.Mark("bot owners are always allowed"),
		LostToOwnerOnly:  phrase.Mark("no rule reaches an owner-only node"),
		LostToGlobalDeny: phrase.Mark("a global deny is final"),
		LostToAdmin:      phrase.Mark("admins are always allowed"),
		LostToGuildRule:  phrase.Mark("the server's rules come before a global allow"),
		LostOnNode:       phrase.Mark("its node is less specific"),
		LostOnPlace:      phrase.Mark("its place is less specific"),
		LostOnSubject:    phrase.Mark("its subject ranks lower"),
		LostOnConditions: phrase.Mark("it has fewer conditions"),
		LostToTemporary:  phrase.Mark("a temporary rule wins a tie"),
		LostToDeny:       phrase.Mark("deny wins a tie"),
		LostToEqual:      phrase.Mark("an equal rule comes first"),
		ConditionUnmet:   phrase.Mark("its conditions do not hold"),
		LostToBlock:      phrase.Mark("a block comes first"),
	}[w]
}

// In is String in the language of translate, which is as Names.Translate.
func (w Why) In(translate func(singular, plural string, n int) string) string {
	return phrase.Text(translate, w.String())
}

// Explanation is a decision with its grounds.
type Explanation struct {
	Decision
	// Node is the node that was checked, in its usual spelling.
	Node   string
	Reason Reason
	// Rule is the rule that decided, if a rule or a block did.
	Rule *Rule
	// Path says how the user is in the group that decided, which is that of Rule or
	// the admin group: the user or one of their roles, and then each group outwards.
	Path []Subject
	// Grant is the grant that decided, for ReasonDefault.
	Grant *Grant
	// Lost holds the other rules for this node, place and user: the guild's and
	// then the global ones, each in winning order, with the blocks first.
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
	for _, ix := range []*index.Index{v.guild, v.global} {
		if !req.IgnoreBlocks {
			e.Lost = append(e.Lost, v.losses(ctx, ix, index.BlockChain(), req, now, e)...)
		}
		e.Lost = append(e.Lost, v.losses(ctx, ix, t.chain, req, now, e)...)
	}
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
	e.Blocked = outcome.isBlock()
	var group string
	if outcome.from != nil {
		if e.Rule = new(publicRule(outcome.from.Rule(outcome.at))); e.Rule.Subject.Kind == SubjectGroup {
			group = e.Rule.Subject.ID
		}
	} else if outcome.reason == ReasonAdmin && !req.Admin {
		group = AdminGroup
	}
	if group != "" {
		for _, step := range v.guild.Path(req.User, req.Roles, group, now.time()) {
			e.Path = append(e.Path, publicSubject(step))
		}
	}
	if outcome.reason == ReasonDefault {
		e.Grant = new(t.grants[outcome.at])
	}
	return e
}

func (v *view) losses(ctx context.Context, ix *index.Index, chain index.Chain, req *Request, now *moment, e Explanation) []Loss {
	global := ix == v.global
	var losses []Loss
	var best *candidate
	for _, c := range candidates(ix, chain, req, now) {
		var why Why
		switch {
		case !now.meets(ctx, v.registry, req, c.When, c.Allow):
			why = ConditionUnmet
		case best == nil:
			best, why = &c, lostToSet(e, global, c.IsBlock())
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
func lostToSet(e Explanation, global, block bool) Why {
	switch {
	case e.Reason == ReasonOwner:
		return LostToOwner
	case block && e.Blocked && global == (e.Reason == ReasonGlobalBlock):
		return 0
	case e.Blocked:
		return LostToBlock
	case block:
		return LostToAdmin // nothing else gets past a block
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
