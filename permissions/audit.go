package permissions

import (
	"cmp"
	"context"
	"slices"

	"github.com/usher-bot/usher/permissions/internal/record"
)

// FindingKind says what an audit found.
type FindingKind int

// The kinds of finding. Removing the Rule or the Member mends each.
const (
	// FindingNeverDecides is a Rule that can decide no check, for the reason Why.
	FindingNeverDecides FindingKind = iota + 1
	// FindingUnknownPlace is a Rule for a place that the layout lacks: one that was
	// deleted, or an archived thread.
	FindingUnknownPlace
	// FindingUnknownRole is a Rule or a Member for a role that the layout lacks.
	FindingUnknownRole
	// FindingUnknownNode is a Rule that reaches no registered node.
	FindingUnknownNode
	// FindingOpenToAll is a Rule that opens Nodes to everyone: admin-tier commands, or
	// nodes that are no command and that no plugin grants to everyone.
	FindingOpenToAll
	// FindingCanChange tells Who can change rules: by a Rule, as a Member of the admin
	// group, or with neither as an admin on the platform.
	FindingCanChange
)

// Finding is one result of [Manager.Audit]. Its kind says which fields are set.
type Finding struct {
	Kind   FindingKind
	Rule   *Rule
	Member *Member
	Why    Why
	Nodes  []string
	// Instead is a node that the rule may have been meant for, or "": one very
	// like an unknown one, or the user tier of a wildcard that opens too much.
	Instead string
	Who     Subject
}

// Audit looks over the rules of scope, and returns its findings by kind. Without a
// layout, it finds no unknown roles or places.
func (m *Manager) Audit(ctx context.Context, scope Scope, layout *Layout) ([]Finding, error) {
	v, err := m.view(ctx, scope)
	if err != nil {
		return nil, err
	}
	now := m.instant()
	rs := v.own(scope).Records().AliveAt(now)
	slices.SortFunc(rs.Rules, func(a, b record.Rule) int { return cmp.Compare(a.ID, b.ID) })
	a := &auditor{adviser: newAdviser(&plan{scope: scope, layout: newAtlas(layout), after: v, draft: &draft{now: now}})}
	a.blocks = slices.DeleteFunc(slices.Clone(rs.Rules), func(r record.Rule) bool { return !r.IsBlock() || !isFirm(r) })
	if scope.Guild != "" {
		a.global = v.global.Records().AliveAt(now).Rules
		a.auditAdmins(rs.Members)
	}
	for _, r := range rs.Rules {
		a.auditRule(r)
	}
	slices.SortStableFunc(a.findings, func(a, b Finding) int { return cmp.Compare(a.Kind, b.Kind) })
	return a.findings, nil
}

// auditor is an adviser on all that a scope holds, rather than on a change.
type auditor struct {
	*adviser
	blocks, global []record.Rule
	findings       []Finding
}

// isFirm reports whether r applies always and for good.
func isFirm(r record.Rule) bool { return r.Until == record.Never && r.When == "" }

func (a *auditor) isUnknownRole(who record.Subject) bool {
	return a.scope.Guild != "" && a.layout.given && who.Kind == record.SubjectRole && !a.layout.knowsRole(who.ID)
}

func (a *auditor) auditAdmins(members []record.Member) {
	if a.layout.Owner != "" {
		a.findings = append(a.findings, Finding{Kind: FindingCanChange, Who: Subject{SubjectUser, a.layout.Owner}})
	}
	for _, role := range a.layout.Roles {
		if role.Admin {
			a.findings = append(a.findings, Finding{Kind: FindingCanChange, Who: Subject{SubjectRole, role.ID}})
		}
	}
	for _, m := range members {
		if a.isUnknownRole(m.Subject) {
			a.findings = append(a.findings, Finding{Kind: FindingUnknownRole, Member: new(publicMember(m))})
		} else if m.Group == AdminGroup {
			a.findings = append(a.findings, Finding{Kind: FindingCanChange, Member: new(publicMember(m)), Who: publicSubject(m.Subject)})
		}
	}
}

func (a *auditor) auditRule(r record.Rule) {
	note := func(f Finding) {
		f.Rule = new(publicRule(r))
		a.findings = append(a.findings, f)
	}
	switch why := a.whyNever(r); {
	case a.isUnknownRole(r.Subject):
		note(Finding{Kind: FindingUnknownRole})
		return
	case why != 0:
		note(Finding{Kind: FindingNeverDecides, Why: why})
		return
	case a.scope.Guild != "" && a.layout.given && !a.layout.knows(r.Place):
		note(Finding{Kind: FindingUnknownPlace})
	case len(a.reach[r.Node]) == 0 && !r.IsBlock():
		note(Finding{Kind: FindingUnknownNode, Instead: a.meant(r)})
	}
	if opened := a.opened(r, (*target).isForStaff); len(opened) > 0 {
		note(Finding{Kind: FindingOpenToAll, Nodes: opened, Instead: userTierOf(r.Node)})
	}
	if a.makesDelegates(r) {
		note(Finding{Kind: FindingCanChange, Who: publicSubject(r.Subject)})
	}
}

// meant returns the node that r may have been meant for, or "". Admins paste the
// advice, so it is never a far guess, nor one that would open too much.
func (a *auditor) meant(r record.Rule) string {
	name, likely := a.nearest(r.Node)
	toAll := r.Allow && (r.Subject.IsBroad() || r.Subject.Kind == record.SubjectGuildMembers)
	if !likely || toAll && slices.ContainsFunc(a.reach[name], (*target).isForStaff) {
		return ""
	}
	return name
}

func (t *target) isForStaff() bool {
	return t.isAdminTier() || !isCommand(t.Name) && !slices.ContainsFunc(t.grants, func(g Grant) bool {
		return g.User == "" && g.Guild == "" && g.Holders == 0
	})
}

// userTierOf returns the user tier that a wildcard holds whole, or "".
func userTierOf(node string) string {
	if plugin := pluginOf(node); node == "*" || node == plugin+".*" || node == plugin+".command.*" {
		return plugin + ".command.user*"
	}
	return ""
}

// makesDelegates reports whether r allows ModifyNode, and no deny for the same
// people or for everyone always comes first.
func (a *auditor) makesDelegates(r record.Rule) bool {
	chain := a.after.registry.chainOf(ModifyNode)
	if !r.Allow || r.Subject.Kind == record.SubjectGuild || !chain.Has(r.Node) {
		return false
	}
	req := &Request{Scope: a.scope, Place: a.layout.locate(r.Place), User: unnamed}
	switch r.Subject.Kind {
	case record.SubjectUser:
		req.User = r.Subject.ID
	case record.SubjectRole:
		req.Roles = []string{r.Subject.ID}
	}
	return !slices.ContainsFunc(candidates(a.after.own(a.scope), chain[:chain.Index(r.Node)], req, momentAt(a.draft.now)), func(c candidate) bool {
		return !c.Allow && isFirm(c.Rule) && c.Place == r.Place
	})
}

// whyNever returns why r can decide no check, or 0. In doubt it is 0, as the advice
// is to remove the rule.
func (a *auditor) whyNever(r record.Rule) Why {
	covers := func(other record.Rule) bool {
		return other != r && isFirm(other) && a.layout.locate(r.Place).within(other.Place) &&
			(other.Subject == r.Subject || other.Subject.Kind == record.SubjectAnyone ||
				other.Subject.Kind == record.SubjectEveryone && r.Subject.Kind.HasID())
	}
	reached, inGuild := a.reach[r.Node], a.scope.Guild != ""
	all := func(is func(*target) bool) bool {
		return len(reached) > 0 && !slices.ContainsFunc(reached, func(t *target) bool { return !is(t) })
	}
	chat, _ := r.When.Get(record.ChatKey)
	switch {
	case !isWildcard(r.Node) && all(func(t *target) bool { return t.OwnerOnly }):
		return LostToOwnerOnly
	case inGuild && (r.Subject == record.GroupSubject(AdminGroup) || r.Subject.Kind == record.SubjectRole && a.layout.isAdmin("", []string{r.Subject.ID})):
		return LostToAdmin
	case inGuild && chat == "dm":
		return ConditionUnmet
	case isCommand(r.Node) && slices.ContainsFunc(a.blocks, covers): // listeners check other nodes past blocks
		return LostToBlock
	case !r.IsBlock() && a.isVetoed(r, covers):
		return LostToGlobalDeny
	}
	for key := range r.When.All() {
		if r.Allow && !a.after.registry.provides(key) {
			return ConditionUnmet
		}
	}
	return 0
}

// isVetoed reports whether a global deny covers all of r, and no global allow makes
// an exception to it.
func (a *auditor) isVetoed(r record.Rule, covers func(record.Rule) bool) bool {
	chain, vetoed := a.after.registry.chainOf(r.Node), false
	for _, other := range a.global {
		vetoed = vetoed || !other.Allow && chain.Has(other.Node) && covers(other) &&
			!slices.ContainsFunc(a.reach[r.Node], func(t *target) bool { return !t.chain.Has(other.Node) })
	}
	return vetoed && !slices.ContainsFunc(a.global, func(other record.Rule) bool {
		return other.Allow && (chain.Has(other.Node) || a.after.registry.chainOf(other.Node).Has(r.Node) ||
			slices.ContainsFunc(a.reach[r.Node], func(t *target) bool { return t.chain.Has(other.Node) }))
	})
}
