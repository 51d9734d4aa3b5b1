package permissions

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/usher-bot/usher/internal/spelling"
	"github.com/usher-bot/usher/permissions/internal/record"
)

const maxWarnings = 10

// WarningKind says what is doubtful about a rule.
type WarningKind int

// The kinds of warning.
const (
	// WarnUnknownNode means that the rule reaches no registered node.
	WarnUnknownNode WarningKind = iota + 1
	// WarnOwnerOnly means that the rule names a node which no rule reaches.
	WarnOwnerOnly
	// WarnOpensAdminTier means that the rule opens admin-tier commands to everyone.
	WarnOpensAdminTier
	// WarnOverridden means that a block or a more specific rule says the opposite to the
	// same people, for all or some of the rule's nodes and places.
	WarnOverridden
	// WarnOverrides means that the rule, which is for everyone, beats a less
	// specific one that says the opposite to a user, group or role.
	WarnOverrides
	// WarnUnknownCondition means that nothing provides one of the rule's
	// conditions. If it denies it always applies, and if it allows it never does.
	WarnUnknownCondition
	// WarnUnknownPlace means that the layout lacks the place of an imported rule.
	WarnUnknownPlace
	// WarnUnknownRole means that the layout lacks the role of an imported rule.
	WarnUnknownRole
	// WarnOneWay means that the delegate who makes the change may not undo it, as
	// when they deny a node to everyone and so lose it too. It has no Rule.
	WarnOneWay
	// WarnHidesMeta means that the rule, an allow, decides in the place of another
	// that has meta values which it lacks.
	WarnHidesMeta
	// WarnShortens means that the rule replaced a temporary one that ended later.
	WarnShortens
)

// Warning is a doubt about a rule or change that is saved all the same.
type Warning struct {
	Kind WarningKind
	Rule Rule
	// Nearest is the known name closest to the node, for WarnUnknownNode.
	Nearest string
	// Nodes holds the commands that are opened, for WarnOpensAdminTier.
	Nodes []string
	// Other is the other rule, for WarnOverridden, WarnOverrides and WarnHidesMeta.
	// For WarnShortens it is the rule as it was.
	Other *Rule
}

// adviser finds the warnings of one change.
type adviser struct {
	*plan
	// reach holds the registered nodes that each name reaches.
	reach map[string][]*target
	// narrower remembers the answers of isNarrower.
	narrower map[[2]string]bool
	found    []Warning
}

func (p *plan) warnings(ctx context.Context) []Warning {
	found := p.ruleWarnings(ctx)
	if p.isOneWay(ctx) {
		found = slices.Insert(found[:min(len(found), maxWarnings-1)], 0, Warning{Kind: WarnOneWay})
	}
	return found
}

// isOneWay asks the guard about the opposite change.
func (p *plan) isOneWay(ctx context.Context) bool {
	if !p.delegate || p.diff.IsEmpty() {
		return false
	}
	back := *p
	back.old, back.next, back.before, back.after = p.next, p.old, p.after, p.before
	back.diff = record.Diff{Removed: p.diff.Added, Added: p.diff.Removed}
	_, err := back.before.authorize(ctx, &p.opts.By, p.draft.now)
	return err != nil || back.guard(ctx) != nil
}

func newAdviser(p *plan) *adviser {
	a := &adviser{plan: p, reach: map[string][]*target{}, narrower: map[[2]string]bool{}}
	for _, t := range p.after.registry.sorted() {
		for _, name := range t.chain {
			a.reach[name.Name] = append(a.reach[name.Name], t)
		}
	}
	return a
}

func (p *plan) ruleWarnings(ctx context.Context) []Warning {
	if p.draft.undid != 0 || len(p.draft.written) == 0 && !p.draft.imported {
		return nil
	}
	a := newAdviser(p)
	for _, old := range p.draft.shortened {
		if r, stays := p.draft.rules[old.ID]; stays && r.Until < old.Until {
			a.warn(r, Warning{Kind: WarnShortens, Other: new(publicRule(old))})
		}
	}
	for _, r := range p.draft.writtenRules() {
		if len(a.found) < maxWarnings {
			a.adviseOnNode(r)
			a.adviseOnRivals(ctx, r)
		}
	}
	for _, r := range p.diff.Added.Rules {
		if p.draft.imported && len(a.found) < maxWarnings && !slices.Contains(p.draft.written, r.ID) {
			a.adviseOnNode(r)
			a.adviseOnIDs(r)
		}
	}
	return a.found
}

func (a *adviser) warn(r record.Rule, w Warning) {
	if len(a.found) < maxWarnings {
		w.Rule = publicRule(r)
		a.found = append(a.found, w)
	}
}

func (a *adviser) adviseOnNode(r record.Rule) {
	if t := a.after.registry.nodes[r.Node]; t != nil && t.OwnerOnly {
		a.warn(r, Warning{Kind: WarnOwnerOnly})
	}
	if len(a.reach[r.Node]) == 0 && !r.IsBlock() {
		nearest, _ := a.nearest(r.Node)
		a.warn(r, Warning{Kind: WarnUnknownNode, Nearest: nearest})
	}
	if opened := a.opened(r, (*target).isAdminCommand); len(opened) > 0 {
		a.warn(r, Warning{Kind: WarnOpensAdminTier, Nodes: opened})
	}
	for key := range r.When.All() {
		if !a.after.registry.provides(key) {
			a.warn(r, Warning{Kind: WarnUnknownCondition})
			break
		}
	}
}

// nearest returns the known name that node is most like, and whether it is likely to
// be what was meant. It takes a bare word for the name of a command or of a plugin,
// and tags.add for the one node of that plugin which ends so.
func (a *adviser) nearest(node string) (name string, likely bool) {
	known := slices.Sorted(maps.Keys(a.reach))
	plugin, rest, _ := strings.Cut(node, ".")
	var endingSo []string
	for _, name := range known {
		if name == node+".*" || name == node+"*" || name == pluginOf(name)+".command."+node {
			return name, true
		}
		if pluginOf(name) == plugin && strings.HasSuffix(name, "."+rest) {
			endingSo = append(endingSo, name)
		}
	}
	if len(endingSo) == 1 {
		return endingSo[0], true
	}
	known = slices.DeleteFunc(known, func(name string) bool { return name == "*" || isWildcard(name) != isWildcard(node) })
	name = spelling.Nearest(node, known)
	return name, spelling.OneSlip(node, name)
}

func (t *target) isAdminCommand() bool { return t.chain.Has(t.adminTier()) }

// opened returns the nodes of some kind that r opens to everyone.
func (a *adviser) opened(r record.Rule, ofKind func(*target) bool) []string {
	anybody := &Request{Scope: a.scope, Place: a.layout.locate(r.Place), User: unnamed}
	switch {
	case r.Allow && r.Subject.Kind == record.SubjectGuildMembers:
		anybody.Scope.Guild = r.Subject.ID
	case !r.Allow || !r.Subject.IsBroad():
		return nil
	}
	var opened []string
	for _, t := range a.reach[r.Node] {
		if t.OwnerOnly || !ofKind(t) {
			continue
		}
		// A rule that always comes first leaves this one nothing to open.
		rivals := candidates(a.after.own(a.scope), t.chain, anybody, momentAt(a.draft.now))
		first := slices.IndexFunc(rivals, func(c candidate) bool { return c.ID == r.ID || c.When == "" && c.Until == record.Never })
		if first >= 0 && rivals[first].ID == r.ID {
			opened = append(opened, t.Name)
		}
	}
	return opened
}

func (a *adviser) adviseOnIDs(r record.Rule) {
	if !a.layout.given {
		return
	}
	if !a.layout.knows(r.Place) {
		a.warn(r, Warning{Kind: WarnUnknownPlace})
	}
	if r.Subject.Kind == record.SubjectRole && !a.layout.knowsRole(r.Subject.ID) {
		a.warn(r, Warning{Kind: WarnUnknownRole})
	}
}
