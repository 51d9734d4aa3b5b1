package permissions

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"
)

// The bounds of one preview.
const (
	previewBudget  = 25_000 // places tried, over all nodes and people
	maxScenarios   = 8      // sets of conditions
	maxRoleLookups = 25
)

// Effect is a gain or a loss that a change brings at once. Admins are left out,
// unless the change makes or unmakes them.
type Effect struct {
	// Who is everyone, a named user, the guild itself, or a member who has this
	// one role or group and no other.
	Who Subject
	// ExceptFor, in an effect for everyone, holds those who fare otherwise.
	// What they gain or lose, if anything, is in effects of their own.
	ExceptFor []Subject
	// Gains is false for a loss.
	Gains bool
	// Nodes holds registered nodes, by name.
	Nodes []string
	// Place is where it happens, or "" for everywhere; and ExceptIn holds the
	// places inside it where it does not.
	Place    string
	ExceptIn []string
	// When holds the conditions under which it happens. Those of other rules are
	// taken not to hold.
	When map[string]string
}

// previewer works out the effects of one change.
type previewer struct {
	*plan
	// subjects and places hold what the rules for each name speak of.
	subjects map[string][]Subject
	places   map[nameAndSubject][]string
	members  map[string][]Subject
	people   map[Subject]*person
	lookups  int

	effects []Effect
	alike   map[effectKey]int // positions in effects
	partial bool
}

// effectKey is all of an Effect but its nodes.
type effectKey struct {
	who                        Subject
	gains                      bool
	place, exceptIn, exceptFor string
	when                       pairs
}

type nameAndSubject struct {
	name    string
	subject Subject
}

// focus is the part of a scope in which a change can have an effect on a node.
type focus struct {
	subjects map[Subject]bool
	places   map[string]bool
}

func (p *plan) preview(ctx context.Context) (effects []Effect, partial bool) {
	v := newPreviewer(p)
	causes, scenarios := map[string][]rule{}, map[pairs]map[string]bool{}
	for _, r := range p.causes() {
		if scenarios[r.when] == nil {
			scenarios[r.when] = map[string]bool{}
		}
		causes[r.node], scenarios[r.when][r.node] = append(causes[r.node], r), true
	}
	conditions := slices.Sorted(maps.Keys(scenarios))
	if len(conditions) > maxScenarios {
		conditions, v.partial = conditions[:maxScenarios], true
	}
	for _, when := range conditions {
		targets := slices.DeleteFunc(p.after.registry.sorted(), func(t *target) bool {
			return t.OwnerOnly || !t.chain.hasAny(scenarios[when])
		})
		for _, t := range targets {
			v.study(ctx, t, when, newFocus(t, causes), previewBudget/len(conditions)/len(targets))
		}
	}
	slices.SortStableFunc(v.effects, func(a, b Effect) int {
		return cmp.Or(trueFirst(a.Who.isBroad(), b.Who.isBroad()), trueFirst(a.Who.Kind != SubjectUser, b.Who.Kind != SubjectUser), a.Who.compare(b.Who))
	})
	return v.effects, v.partial
}

// causes returns the rules whose effect the change alters, each with the
// subject for whom it does. The admin group counts as having a rule for "*".
func (p *plan) causes() []rule {
	causes := slices.Concat(p.diff.removed.rules, p.diff.added.rules)
	changed := map[rule]bool{}
	for _, r := range causes {
		changed[r] = true
	}
	for _, t := range p.touched() {
		if !changed[t.rule] {
			causes = append(causes, t.rule)
		}
	}
	for _, m := range slices.Concat(p.diff.removed.members, p.diff.added.members) {
		if m.group == AdminGroup {
			return append(causes, rule{node: "*", subject: Subject{SubjectGroup, AdminGroup}})
		}
	}
	return causes
}

func newFocus(t *target, causes map[string][]rule) focus {
	f := focus{map[Subject]bool{}, map[string]bool{}}
	for _, name := range t.chain {
		for _, r := range causes[name.name] {
			f.subjects[r.subject], f.places[r.place] = true, true
		}
	}
	return f
}

func newPreviewer(p *plan) *previewer {
	v := &previewer{
		plan: p, subjects: map[string][]Subject{}, places: map[nameAndSubject][]string{},
		members: map[string][]Subject{}, people: map[Subject]*person{}, alike: map[effectKey]int{},
	}
	rules := slices.Concat(p.diff.added.rules, p.old.rules)
	if p.scope.Guild != "" {
		rules = append(rules, p.before.global.records().rules...)
	}
	for _, r := range rules {
		key := nameAndSubject{r.node, r.subject}
		if v.places[key] == nil {
			v.subjects[r.node] = append(v.subjects[r.node], r.subject)
		}
		v.places[key] = append(v.places[key], r.place)
	}
	// If a change does no more to a group than alter who is in it, those who
	// stay in it are not affected.
	altered := map[string]bool{}
	for _, side := range p.diff.sides() {
		for _, m := range side.members {
			v.members[m.group] = append(v.members[m.group], m.subject)
		}
		for _, g := range side.groups {
			altered[g.Name] = true
		}
		for _, r := range side.rules {
			altered[r.subject.ID] = altered[r.subject.ID] || r.subject.Kind == SubjectGroup
		}
	}
	for _, m := range p.next.members {
		if altered[m.group] {
			v.members[m.group] = append(v.members[m.group], m.subject)
		}
	}
	return v
}

// study records what everyone gains or loses of t, and who fares otherwise.
func (v *previewer) study(ctx context.Context, t *target, when pairs, f focus, budget int) {
	common, _ := v.outcome(ctx, t, when, f, v.person(ctx, Subject{}))
	var others []Subject
	seen := map[Subject]bool{}
	for who := range v.audience(t, f) {
		if who.isBroad() || seen[who] {
			continue
		}
		if budget < 0 {
			v.partial = true
			break
		}
		seen[who], budget = true, budget-1
		p := v.person(ctx, who)
		if p == nil || !p.isIn(f) {
			continue
		}
		own, cost := v.outcome(ctx, t, when, f, p)
		budget -= cost
		if who.Kind == SubjectGuild {
			v.record(t, when, who, nil, own)
		} else if !slices.EqualFunc(own, common, span.equal) {
			others = append(others, who)
			v.record(t, when, who, nil, own)
		}
	}
	slices.SortFunc(others, Subject.compare)
	v.record(t, when, Subject{}, others, common)
}

// audience yields those whom the change names, and then those whom other rules
// for t could make exceptions of. Some come more than once.
func (v *previewer) audience(t *target, f focus) func(yield func(Subject) bool) {
	named := slices.SortedFunc(maps.Keys(f.subjects), Subject.compare)
	lists := [][]Subject{named}
	onlyUsers := true
	for _, who := range named {
		onlyUsers = onlyUsers && who.Kind == SubjectUser
		if who.Kind == SubjectGroup {
			lists = append(lists, v.members[who.ID])
		}
		if who.Kind == SubjectAnyone {
			lists = append(lists, []Subject{{Kind: SubjectGuild}})
		}
	}
	for _, name := range t.chain {
		if !onlyUsers {
			lists = append(lists, v.subjects[name.name])
		}
	}
	return func(yield func(Subject) bool) {
		for _, list := range lists {
			for _, who := range list {
				if !yield(who) {
					return
				}
			}
		}
	}
}

func (v *previewer) record(t *target, when pairs, who Subject, exceptFor []Subject, spans []span) {
	names := make([]string, len(exceptFor))
	for i, other := range exceptFor {
		names[i] = other.String()
	}
	for _, s := range spans {
		key := effectKey{who, s.gains, s.place, strings.Join(s.except, " "), strings.Join(names, " "), ""}
		if at, ok := v.alike[key]; ok && when != "" && slices.Contains(v.effects[at].Nodes, t.Name) {
			continue // it happens without the conditions too
		}
		key.when = when
		at, ok := v.alike[key]
		if !ok {
			at, v.alike[key] = len(v.effects), len(v.effects)
			v.effects = append(v.effects, Effect{
				Who: who, ExceptFor: exceptFor, Gains: s.gains, Place: s.place, ExceptIn: s.except, When: when.toMap(),
			})
		}
		v.effects[at].Nodes = append(v.effects[at].Nodes, t.Name)
	}
}
