package permissions

import "context"

// Decision is the answer to a check.
type Decision struct {
	Allowed bool
	// Err is set on a denial that comes of a fault: the rules could not be
	// loaded, a provider failed, or the node is malformed.
	Err error

	meta pairs
}

// Meta returns a meta value of the rule that decided.
func (d Decision) Meta(key string) (string, bool) { return d.meta.get(fold(key)) }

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
	if req.isAdmin(groupSet{}) {
		return true
	}
	v, err := m.view(ctx, req.Scope)
	return err == nil && req.isAdmin(v.guild.groupsOf(req, &moment{clock: m.now}))
}

// view is all that checks in one scope depend on. In a DM, guild is empty.
type view struct {
	registry      *registry
	global, guild *index
}

// verdict is the outcome of a check, and what it came from.
type verdict struct {
	reason  Reason
	allowed bool
	from    *index // nil unless a rule decided
	at      int    // a position in from.rules or in target.grants
}

// decision returns the parts of a Decision, as copying a whole one slows a check.
func (v verdict) decision(now *moment) (allowed bool, meta pairs, err error) {
	if v.from != nil {
		meta = pairs(v.from.symbol(v.from.rules[v.at].meta))
	}
	if !v.allowed {
		err = now.err
	}
	return v.allowed, meta, err
}

func (v *view) decide(ctx context.Context, t *target, req *Request, now *moment) verdict {
	return v.decideAs(ctx, t, req, v.guild.groupsOf(req, now), now)
}

// decideAs decides for a member of exactly these groups.
func (v *view) decideAs(ctx context.Context, t *target, req *Request, groups groupSet, now *moment) verdict {
	switch {
	case req.Owner:
		return verdict{reason: ReasonOwner, allowed: true}
	case t.OwnerOnly:
		return verdict{reason: ReasonOwnerOnly}
	}
	global := v.winner(ctx, v.global, t, req, groupSet{}, now)
	if global >= 0 && !v.global.rules[global].allow {
		return verdict{ReasonGlobalRule, false, v.global, global}
	}
	if req.isAdmin(groups) {
		return verdict{reason: ReasonAdmin, allowed: true}
	}
	if at := v.winner(ctx, v.guild, t, req, groups, now); at >= 0 {
		return verdict{ReasonRule, v.guild.rules[at].allow, v.guild, at}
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

// winner returns the position of the rule of ix that decides, or -1.
func (v *view) winner(ctx context.Context, ix *index, t *target, req *Request, groups groupSet, now *moment) int {
	if len(ix.rules) == 0 {
		return -1
	}
	return ix.search(t.chain, req, groups, func(at int, _ rank) bool {
		r := &ix.rules[at]
		return now.isBefore(r.until) &&
			(r.when == 0 || now.meets(ctx, v.registry, req, pairs(ix.symbol(r.when)), r.allow))
	})
}
