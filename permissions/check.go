package permissions

import (
	"context"

	"github.com/usher-bot/usher/permissions/internal/index"
	"github.com/usher-bot/usher/permissions/internal/plaintext"
	"github.com/usher-bot/usher/permissions/internal/record"
)

// Decision is the answer to a check.
type Decision struct {
	Allowed bool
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
	allowed, meta, err := v.decide(ctx, t, req, &now).decision(&now)
	return Decision{allowed, err, meta}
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
	switch {
	case req.Owner:
		return verdict{reason: ReasonOwner, allowed: true}
	case t.OwnerOnly:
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

// groupsOf returns the groups of ix that req is in now.
func groupsOf(ix *index.Index, req *Request, now *moment) (set index.GroupSet) {
	ix.EachSeat(req.User, req.Roles, func(s index.Seat) {
		if now.isBefore(s.Until) {
			set.Add(s.Group)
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
