package permissions

import (
	"cmp"
	"context"
	"slices"

	"github.com/usher-bot/usher/permissions/internal/index"
	"github.com/usher-bot/usher/permissions/internal/plaintext"
	"github.com/usher-bot/usher/permissions/internal/record"
)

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
	e := v.explain(ctx, t, req, groupsOf(v.guild, req, now), now)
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
	return m.EffectiveInGroup(ctx, req, EveryoneGroup)
}

// EffectiveInGroup is [Manager.Effective] as if the user were also in a group, and
// so in those around it. What that group brings has no Explanation.Path.
func (m *Manager) EffectiveInGroup(ctx context.Context, req *Request, group string) ([]Explanation, error) {
	v, err := m.view(ctx, req.Scope)
	if err != nil {
		return nil, err
	}
	now, group := &moment{clock: m.now}, plaintext.Fold(group)
	groups := groupsOf(v.guild, req, now)
	if group == AdminGroup {
		groups.Add(0) // its position in every index, even one that has no groups
	} else if group != EveryoneGroup {
		at := slices.IndexFunc(v.guild.Groups(), func(g record.Group) bool { return g.Name == group })
		if at < 0 {
			return nil, noGroup(group)
		}
		v.guild.Join(&groups, at, now.isBefore)
	}
	var all []Explanation
	for _, t := range v.registry.sorted() {
		now.err = nil
		all = append(all, v.explain(ctx, t, req, groups, now))
	}
	return all, nil
}

func (v *view) explain(ctx context.Context, t *target, req *Request, groups index.GroupSet, now *moment) Explanation {
	outcome := v.decideAs(ctx, t, req, groups, now)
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
