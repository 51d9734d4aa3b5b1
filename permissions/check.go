package permissions

import (
	"context"
	"slices"

	"github.com/usher-bot/usher/permissions/internal/index"
	"github.com/usher-bot/usher/permissions/internal/plaintext"
	"github.com/usher-bot/usher/permissions/internal/record"
)

// Decision is the answer to a check.
type Decision struct {
	Allowed bool
	// Blocked is set on a denial that comes of a block.
	Blocked bool
	// Err is set on a denial that comes of a fault: the rules could not be
	// loaded, a provider failed, or the node is malformed.
	Err error

	meta record.Pairs
}

// Meta returns a meta value of the rule that decided.
func (d Decision) Meta(key string) (string, bool) { return d.meta.Get(plaintext.Fold(key)) }

// Check decides whether req may use node. Once the scope is loaded it waits
// for nothing but providers. A node that is not registered is reached by its
// name and by wildcards, and has no tier.
func (m *Manager) Check(ctx context.Context, node string, req *Request) Decision {
	if req.Owner {
		return Decision{Allowed: true}
	}
	v, err := m.view(ctx, req.Scope)
	if err != nil {
		return Decision{Err: err}
	}
	t, err := v.registry.find(node)
	if err != nil {
		return Decision{Err: err}
	}
	now := moment{clock: m.now}
	outcome := v.decide(ctx, t, req, &now)
	allowed, meta, err := outcome.decision(&now)
	return Decision{allowed, outcome.isBlock(), err, meta}
}

// IsBlocked reports whether a block shuts req out of every node. It is false if
// the rules cannot be loaded, in which case a check denies.
func (m *Manager) IsBlocked(ctx context.Context, req *Request) bool {
	if req.Owner {
		return false
	}
	v, err := m.view(ctx, req.Scope)
	if err != nil || !v.hasBlocks() {
		return false
	}
	now := moment{clock: m.now}
	return v.block(ctx, req, groupsOf(v.guild, req, &now), &now).isBlock()
}

// OpenToAll reports whether every user surely holds all the nodes everywhere in a
// scope, blocks aside: each is granted to everyone, and no rule denies it to anyone.
// It never waits, so it is false while the scope's rules are not in memory.
func (m *Manager) OpenToAll(scope Scope, nodes ...string) bool {
	v, anyone := m.viewInMemory(scope), Request{Scope: scope, User: "*"}
	if v.global == nil || v.guild == nil {
		return false
	}
	for _, node := range nodes {
		t := v.registry.nodes[node]
		if t == nil || t.OwnerOnly || v.guild.MayDeny(t.chain) || v.global.MayDeny(t.chain) ||
			!slices.ContainsFunc(t.grants, func(g Grant) bool { return g.covers(&anyone) }) {
			return false
		}
	}
	return true
}

// IsAdmin reports whether req is from an admin of its guild, by Request.Admin
// or by the admin group. Being a bot owner does not make one an admin.
func (m *Manager) IsAdmin(ctx context.Context, req *Request) bool {
	if req.isAdmin(index.GroupSet{}) {
		return true
	}
	v, err := m.view(ctx, req.Scope)
	return err == nil && req.isAdmin(groupsOf(v.guild, req, &moment{clock: m.now}))
}

// view is all that checks in one scope depend on. In a DM, guild is empty.
type view struct {
	registry      *registry
	global, guild *index.Index
}

// verdict is the outcome of a check, and what it came from.
type verdict struct {
	reason  Reason
	allowed bool
	from    *index.Index // nil unless a rule decided
	at      int          // a position in from or in target.grants
}

func (v verdict) isBlock() bool { return v.reason >= ReasonBlock }

// decision returns the parts of a Decision, as copying a whole one slows a check.
func (v verdict) decision(now *moment) (allowed bool, meta record.Pairs, err error) {
	if v.from != nil {
		meta = v.from.Meta(v.at)
	}
	if !v.allowed {
		err = now.err
	}
	return v.allowed, meta, err
}

func (v *view) decide(ctx context.Context, t *target, req *Request, now *moment) verdict {
	var groups index.GroupSet
	if v.guild.HasMembers() {
		groups = groupsOf(v.guild, req, now)
	}
	return v.decideAs(ctx, t, req, groups, now)
}

// decideAs decides for a member of exactly these groups.
func (v *view) decideAs(ctx context.Context, t *target, req *Request, groups index.GroupSet, now *moment) verdict {
	if req.Owner {
		return verdict{reason: ReasonOwner, allowed: true}
	}
	if v.hasBlocks() {
		if outcome := v.block(ctx, req, groups, now); outcome.isBlock() {
			return outcome
		}
	}
	if t.OwnerOnly {
		return verdict{reason: ReasonOwnerOnly}
	}
	global := v.winner(ctx, v.global, t, req, index.GroupSet{}, now)
	if global >= 0 && !v.global.Allows(global) {
		return verdict{ReasonGlobalRule, false, v.global, global}
	}
	if req.isAdmin(groups) {
		return verdict{reason: ReasonAdmin, allowed: true}
	}
	if at := v.winner(ctx, v.guild, t, req, groups, now); at >= 0 {
		return verdict{ReasonRule, v.guild.Allows(at), v.guild, at}
	}
	if global >= 0 {
		return verdict{ReasonGlobalRule, true, v.global, global}
	}
	for at := range t.grants {
		if t.grants[at].covers(req) {
			return verdict{reason: ReasonDefault, allowed: true, at: at}
		}
	}
	return verdict{reason: ReasonNoRule}
}

func (v *view) hasBlocks() bool { return v.guild.HasBlocks() || v.global.HasBlocks() }

// block returns the verdict of the block that binds req, if there is one.
func (v *view) block(ctx context.Context, req *Request, groups index.GroupSet, now *moment) verdict {
	find := func(ix *index.Index, groups index.GroupSet) int {
		if req.IgnoreBlocks || !ix.MayBlock(req.User, (*index.Place)(&req.Place)) {
			return -1
		}
		query := &index.Query{User: req.User, Roles: req.Roles, Guild: req.Scope.Guild, Place: (*index.Place)(&req.Place)}
		return ix.Search(index.BlockChain(), query, groups, func(at int, _ index.Rank) bool {
			return (!now.pastBroadBlocks || !ix.IsBroad(at)) && now.isBefore(ix.Until(at)) && now.meets(ctx, v.registry, req, ix.When(at), false)
		})
	}
	if at := find(v.global, index.GroupSet{}); at >= 0 {
		return verdict{ReasonGlobalBlock, false, v.global, at}
	}
	if !req.isAdmin(groups) {
		if at := find(v.guild, groups); at >= 0 {
			return verdict{ReasonBlock, false, v.guild, at}
		}
	}
	return verdict{}
}

// groupsOf returns the groups of ix that req is in now, at any depth.
func groupsOf(ix *index.Index, req *Request, now *moment) (set index.GroupSet) {
	ix.EachSeat(req.User, req.Roles, func(s index.Seat) {
		if now.isBefore(s.Until) {
			ix.Join(&set, s.Group, now.isBefore)
		}
	})
	return set
}

// winner returns the position of the rule of ix that decides, or -1.
func (v *view) winner(ctx context.Context, ix *index.Index, t *target, req *Request, groups index.GroupSet, now *moment) int {
	if !ix.HasRules() {
		return -1
	}
	// The query is built in place: copying one out of a helper slows a check.
	query := &index.Query{User: req.User, Roles: req.Roles, Guild: req.Scope.Guild, Place: (*index.Place)(&req.Place)}
	return ix.Search(t.chain, query, groups, func(at int, _ index.Rank) bool {
		when := ix.When(at)
		return now.isBefore(ix.Until(at)) && (when == "" || now.meets(ctx, v.registry, req, when, ix.Allows(at)))
	})
}
