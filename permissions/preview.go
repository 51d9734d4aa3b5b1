package permissions

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/usher-bot/usher/permissions/internal/record"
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
	// Who is everyone, a named user, the guild itself, the members of one guild,
	// or a member who has this one role or group and no other.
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
	subjects map[string][]record.Subject
	places   map[nameAndSubject][]string
	members  map[string][]record.Subject
	people   map[record.Subject]*person
	lookups  int

	effects []Effect
	alike   map[effectKey]int // positions in effects
	partial bool
}

// effectKey is all of an Effect but its nodes.
type effectKey struct {
	who                        record.Subject
	gains                      bool
	place, exceptIn, exceptFor string
	when                       record.Pairs
}

type nameAndSubject struct {
	name    string
	subject record.Subject
}

// focus is the part of a scope in which a change can have an effect on a node.
type focus struct {
	subjects map[record.Subject]bool
	places   map[string]bool
}

func (p *plan) preview(ctx context.Context) (effects []Effect, partial bool) {
	v := newPreviewer(p)
	causes, scenarios := map[string][]record.Rule{}, map[record.Pairs]map[string]bool{}
	for _, r := range p.causes() {
		if scenarios[r.When] == nil {
			scenarios[r.When] = map[string]bool{}
		}
		causes[r.Reach()], scenarios[r.When][r.Reach()] = append(causes[r.Reach()], r), true
	}
	conditions := slices.Sorted(maps.Keys(scenarios))
	if len(conditions) > maxScenarios {
		conditions, v.partial = conditions[:maxScenarios], true
	}
	for _, when := range conditions {
		targets := slices.DeleteFunc(p.after.registry.sorted(), func(t *target) bool {
			return t.OwnerOnly || !t.chain.HasAny(scenarios[when])
		})
		for _, t := range targets {
			v.study(ctx, t, when, newFocus(t, causes), previewBudget/len(conditions)/len(targets))
		}
	}
	slices.SortStableFunc(v.effects, func(a, b Effect) int {
		x, y := a.Who.record(), b.Who.record()
		return cmp.Or(record.TrueFirst(x.IsBroad(), y.IsBroad()), record.TrueFirst(x.Kind != record.SubjectUser, y.Kind != record.SubjectUser), x.Compare(y))
	})
	return v.effects, v.partial
}

// causes returns the rules whose effect the change alters, each with the
// subject for whom it does. The admin group counts as having a rule for "*".
func (p *plan) causes() []record.Rule {
	causes := slices.Concat(p.diff.Removed.Rules, p.diff.Added.Rules)
	changed := map[record.Rule]bool{}
	for _, r := range causes {
		changed[r] = true
	}
	for _, r := range p.touched() {
		if !changed[r] {
			causes = append(causes, r)
		}
	}
	for _, s := range p.shifts() {
		if s.Group == AdminGroup {
			return append(causes, record.Rule{Node: "*", Subject: record.GroupSubject(AdminGroup)})
		}
	}
	return causes
}

func newFocus(t *target, causes map[string][]record.Rule) focus {
	f := focus{map[record.Subject]bool{}, map[string]bool{}}
	for _, name := range t.chain {
		for _, r := range causes[name.Name] {
			f.subjects[r.Subject], f.places[r.Place] = true, true
		}
	}
	return f
}

func newPreviewer(p *plan) *previewer {
	v := &previewer{
		plan: p, subjects: map[string][]record.Subject{}, places: map[nameAndSubject][]string{},
		members: map[string][]record.Subject{}, people: map[record.Subject]*person{}, alike: map[effectKey]int{},
	}
	rules := slices.Concat(p.diff.Added.Rules, p.old.Rules)
	if p.scope.Guild != "" {
		rules = append(rules, p.before.global.Records().Rules...)
	}
	for _, r := range rules {
		key := nameAndSubject{r.Reach(), r.Subject}
		if v.places[key] == nil {
			v.subjects[key.name] = append(v.subjects[key.name], r.Subject)
		}
		v.places[key] = append(v.places[key], r.Place)
	}
	// If a change does no more to a group than alter who is in it, those who
	// stay in it are not affected.
	altered := map[string]bool{}
	for _, s := range p.shifts() {
		v.members[s.Group] = append(v.members[s.Group], s.Subject)
	}
	for _, side := range p.diff.Sides() {
		for _, g := range side.Groups {
			altered[g.Name] = true
		}
		for _, r := range side.Rules {
			altered[r.Subject.ID] = altered[r.Subject.ID] || r.Subject.Kind == record.SubjectGroup
		}
	}
	for _, m := range p.next.Members {
		if altered[m.Group] {
			v.members[m.Group] = append(v.members[m.Group], m.Subject)
		}
	}
	roster := record.NewRoster(slices.Concat(p.old.Members, p.diff.Added.Members))
	for group, members := range v.members {
		v.members[group] = roster.Within(members...)
	}
	return v
}

// study records what everyone gains or loses of t, and who fares otherwise.
func (v *previewer) study(ctx context.Context, t *target, when record.Pairs, f focus, budget int) {
	common, _ := v.outcome(ctx, t, when, f, v.person(ctx, record.Subject{}))
	var others []record.Subject
	seen := map[record.Subject]bool{}
	for who := range v.audience(t, f) {
		if who.IsBroad() || seen[who] {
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
		if who.Kind == record.SubjectGuild {
			v.record(t, when, who, nil, own)
		} else if !slices.EqualFunc(own, common, span.equal) {
			others = append(others, who)
			v.record(t, when, who, nil, own)
		}
	}
	slices.SortFunc(others, record.Subject.Compare)
	v.record(t, when, record.Subject{}, others, common)
}

// audience yields those whom the change names, and then those whom other rules
// or the defaults for t could make exceptions of. Some come more than once.
func (v *previewer) audience(t *target, f focus) func(yield func(record.Subject) bool) {
	named := slices.SortedFunc(maps.Keys(f.subjects), record.Subject.Compare)
	lists := [][]record.Subject{named}
	onlyUsers := true
	for _, who := range named {
		onlyUsers = onlyUsers && who.Kind == record.SubjectUser
		if who.Kind == record.SubjectGroup {
			lists = append(lists, v.members[who.ID])
		}
		if who.Kind == record.SubjectAnyone {
			lists = append(lists, []record.Subject{{Kind: record.SubjectGuild}})
		}
	}
	for _, name := range t.chain {
		if !onlyUsers {
			lists = append(lists, v.subjects[name.Name])
		}
	}
	if !onlyUsers {
		lists = append(lists, v.holders(t))
	}
	return func(yield func(record.Subject) bool) {
		for _, list := range lists {
			for _, who := range list {
				if !yield(who) {
					return
				}
			}
		}
	}
}

func (v *previewer) record(t *target, when record.Pairs, who record.Subject, exceptFor []record.Subject, spans []span) {
	var others []Subject
	names := make([]string, len(exceptFor))
	for i, other := range exceptFor {
		others, names[i] = append(others, publicSubject(other)), other.String()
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
				Who: publicSubject(who), ExceptFor: others, Gains: s.gains, Place: s.place, ExceptIn: s.except, When: when.ToMap(),
			})
		}
		v.effects[at].Nodes = append(v.effects[at].Nodes, t.Name)
	}
}
