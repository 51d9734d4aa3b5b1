package permissions

import (
	"slices"

	"github.com/usher-bot/usher/permissions/internal/record"
)

// move is a rule that starts or stops applying to someone. Every change comes
// down to moves: one who joins a group starts to be under its rules, and a group
// that rises in priority has its rules apply where others did.
type move struct {
	// Until, in Rule, is the end of the time in which the move matters.
	record.Rule
	// who is the rule's subject, or the member who joins or leaves that group.
	who    record.Subject
	starts bool
}

// gives reports whether the move could allow someone what they lacked. Any other
// could take something away.
func (m move) gives() bool { return m.Allow == m.starts }

func (g *guard) findMoves() {
	g.seated, g.leaves = record.NewRoster(slices.Concat(g.old.Members, g.diff.Added.Members)), map[record.Subject][]record.Subject{}
	g.moveRules(g.diff.Added.Rules, g.diff.Removed.Rules, true)
	g.moveRules(g.diff.Removed.Rules, g.diff.Added.Rules, false)

	rules := map[bool]map[string][]record.Rule{false: rulesByGroup(g.old), true: rulesByGroup(g.next)}
	moveGroup := func(group string, who record.Subject, until record.Instant, starts bool) {
		if g.spend(len(rules[starts][group])) {
			for _, r := range rules[starts][group] {
				if r.IsBlock() && who == r.Subject {
					continue // a block binds at any priority
				}
				r.Until = min(r.Until, until)
				g.moves = append(g.moves, move{r, who, starts})
			}
		}
	}
	for _, s := range g.shifts {
		moveGroup(s.Group, s.Subject, s.Until, s.joins)
	}
	for before, after := range g.diff.Groups() {
		if before != nil && after != nil && before.Priority != after.Priority {
			moveGroup(after.Name, record.GroupSubject(after.Name), record.Never, after.Priority > before.Priority)
		}
	}
}

// isJoining reports whether a membership is new, or lasts longer than it did.
func isJoining(before, after *record.Member) bool {
	return before == nil || after != nil && after.Until > before.Until
}

// moveRules notes the rules on one side of the difference, but for those that the
// other side has too, for at least as long.
func (g *guard) moveRules(rules, others []record.Rule, starts bool) {
	twins := make(map[record.RuleKey]record.Rule, len(others))
	for _, r := range others {
		twins[r.Key()] = r
	}
	for _, r := range rules {
		if twin, ok := twins[r.Key()]; !ok || twin.Allow != r.Allow || twin.Meta != r.Meta || twin.Until < r.Until {
			g.moves = append(g.moves, move{r, r.Subject, starts})
		}
	}
}

func rulesByGroup(rs record.Set) map[string][]record.Rule {
	byGroup := map[string][]record.Rule{}
	for _, r := range rs.Rules {
		if r.Subject.Kind == record.SubjectGroup {
			byGroup[r.Subject.ID] = append(byGroup[r.Subject.ID], r)
		}
	}
	return byGroup
}

// spelledOut returns the users and roles in a group, at any depth, or else who alone.
func (g *guard) spelledOut(who record.Subject) []record.Subject {
	if who.Kind != record.SubjectGroup {
		return []record.Subject{who}
	}
	if g.leaves[who] == nil {
		g.leaves[who] = slices.DeleteFunc(g.seated.Within(who), func(s record.Subject) bool { return s.Kind == record.SubjectGroup })
	}
	return g.leaves[who]
}

// scopedRule is a rule of the guild, or a global one.
type scopedRule struct {
	*record.Rule
	global bool
}

func (g *guard) findAllows() {
	g.allows = map[string][]scopedRule{}
	for n, rules := range [][]record.Rule{g.before.global.Records().Rules, g.old.Rules, g.diff.Added.Rules} {
		for i := range rules {
			if r := &rules[i]; r.Allow && r.Until > g.now && r.Subject.Kind != record.SubjectGuild {
				g.allows[r.Node] = append(g.allows[r.Node], scopedRule{r, n == 0})
			}
		}
	}
}

// matters reports whether a move could alter the answer for t. An allow always
// could, and a deny if an allow or a default may lie beneath it. For a member whose
// roles are known, only their own allows count; with nil, anybody's do.
//
// It does not ask what else lies above the two, since that may be taken away.
func (g *guard) matters(m move, t *target, whom *member) bool {
	if m.Subject.Kind == record.SubjectGuild {
		return false // the guild itself types no commands
	}
	if m.Allow || slices.ContainsFunc(t.grants, func(grant Grant) bool { return whom == nil || grant.covers(&whom.Request) }) {
		return true
	}
	denied := t.chain.Index(m.Node)
	for depth, name := range t.chain {
		g.spent += len(g.allows[name.Name]) / 8
		for _, r := range g.allows[name.Name] {
			if whom != nil && !whom.answersTo(r.Subject) || !g.overlap(r.Place, m.Place) {
				continue
			}
			if r.global || depth > denied || depth == denied && !g.alwaysBeats(*r.Rule, m.Rule) {
				return true
			}
		}
	}
	return false
}

// overlap reports whether a check can be in both places. One that the layout
// lacks may be a thread of any channel.
func (g *guard) overlap(a, b string) bool {
	return !g.layout.knows(a) || !g.layout.knows(b) || g.layout.locate(a).within(b) || g.layout.locate(b).within(a)
}

// alwaysBeats reports whether one of two rules for the same name comes first
// wherever they meet.
func (g *guard) alwaysBeats(a, b record.Rule) bool {
	if a.Place != b.Place {
		return g.layout.locate(a.Place).within(b.Place)
	}
	if a.Subject.Kind == record.SubjectRole && b.Subject.Kind == record.SubjectRole {
		return g.layout.topRole(a.Subject.ID) < g.layout.topRole(b.Subject.ID)
	}
	order := []record.SubjectKind{record.SubjectUser, record.SubjectGroup, record.SubjectRole, record.SubjectEveryone, record.SubjectAnyone}
	return slices.Index(order, a.Subject.Kind) < slices.Index(order, b.Subject.Kind)
}
