package pm

import (
	"cmp"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/internal/phrase"
	"github.com/usher-bot/usher/permissions"
)

// A noun is the kind of thing that a delta is about, and a verb what became of it.
type (
	noun int
	verb int
)

const (
	groupNoun noun = iota
	ruleNoun
	memberNoun
	nouns
)

const (
	added verb = iota
	updated
	removed
	verbs
)

// tense holds the messages for a change that was made, or for one that was tried.
type tense struct {
	// one takes a rule or group, several their counts, and member a member and a group.
	one, several, member [verbs]string
	undo, undoSeveral    string
}

func tenseOf(dryRun bool) tense {
	if dryRun {
		return tense{
			one:     [...]string{phrase.Mark("Would add %s"), phrase.Mark("Would update %s"), phrase.Mark("Would remove %s")},
			several: [...]string{phrase.Mark("Would add %s."), phrase.Mark("Would update %s."), phrase.Mark("Would remove %s.")},
			member: [...]string{
				phrase.Mark("Would add %s to group %s"), phrase.Mark("Would update %s in group %s"), phrase.Mark("Would remove %s from group %s"),
			},
			undo: phrase.Mark("Would undo change %d."), undoSeveral: phrase.Mark("Would undo changes %s."),
		}
	}
	return tense{
		one:     [...]string{phrase.Mark("Added %s"), phrase.Mark("Updated %s"), phrase.Mark("Removed %s")},
		several: [...]string{phrase.Mark("Added %s."), phrase.Mark("Updated %s."), phrase.Mark("Removed %s.")},
		member: [...]string{
			phrase.Mark("Added %s to group %s"), phrase.Mark("Updated %s in group %s"), phrase.Mark("Removed %s from group %s"),
		},
		undo: phrase.Mark("Undid change %d."), undoSeveral: phrase.Mark("Undid changes %s."),
	}
}

func nounOf(d permissions.Delta) noun {
	switch {
	case latest(d.Group) != nil:
		return groupNoun
	case latest(d.Rule) != nil:
		return ruleNoun
	}
	return memberNoun
}

func verbOf(d permissions.Delta) verb {
	switch {
	case d.Rule.Before == nil && d.Group.Before == nil && d.Member.Before == nil:
		return added
	case d.Rule.After == nil && d.Group.After == nil && d.Member.After == nil:
		return removed
	}
	return updated
}

// ruleID is 0 for a delta that is not about a rule.
func ruleID(d permissions.Delta) int {
	if rule := latest(d.Rule); rule != nil {
		return rule.ID
	}
	return 0
}

func latest[T any](v permissions.Versions[T]) *T { return cmp.Or(v.After, v.Before) }

// tally sums up many deltas, such as "Removed 1 group, 2 rules."
func (c *call) tally(deltas []permissions.Delta, t tense) []string {
	var counts [verbs][nouns]int
	for _, d := range deltas {
		counts[verbOf(d)][nounOf(d)]++
	}
	var lines []string
	for v := range verbs {
		var parts []string
		if n := counts[v][groupNoun]; n > 0 {
			parts = append(parts, c.groupCount(n))
		}
		if n := counts[v][ruleNoun]; n > 0 {
			parts = append(parts, c.ruleCount(n))
		}
		if n := counts[v][memberNoun]; n > 0 {
			parts = append(parts, c.N("%d membership", "%d memberships", n, n))
		}
		if len(parts) > 0 {
			lines = append(lines, c.T(t.several[v], c.commas(parts)))
		}
	}
	return lines
}

func (c *call) delta(d permissions.Delta, t tense) string {
	v := verbOf(d)
	var now, was string
	switch nounOf(d) {
	case groupNoun:
		now = c.T(t.one[v], c.T("group %s", c.groupText(*latest(d.Group))))
		if v == updated {
			was = c.groupText(*d.Group.Before)
		}
	case ruleNoun:
		now = c.T(t.one[v], c.target.Rule(*latest(d.Rule)))
		if v == updated {
			was = c.target.RuleText(*d.Rule.Before)
		}
	default:
		now, was = c.memberDelta(d.Member, v, t)
	}
	if was != "" {
		now += "\n" + c.T("Was: %s", was)
	}
	return now
}

func (c *call) memberDelta(d permissions.Versions[permissions.Member], v verb, t tense) (now, was string) {
	member := latest(d)
	now = c.T(t.member[v], c.target.Name(member.Subject), framework.Code(member.Group))
	if v != removed {
		now = c.target.Ending(now, member.Until)
	}
	if v != updated {
		return now, ""
	}
	if member.Until.IsZero() {
		now = c.T("%s, for good", now)
	}
	if d.Before.Until.IsZero() {
		return now, c.T("a member for good")
	}
	return now, c.target.Ending(c.T("a member"), d.Before.Until)
}

func (c *call) groupText(g permissions.Group) string {
	text := framework.Code(g.Name)
	if g.Display != "" {
		text = c.T("%s (%s)", text, framework.Escape(g.Display))
	}
	if g.Name == permissions.AdminGroup || g.Name == permissions.EveryoneGroup {
		return text
	}
	return c.T("%s, priority %d", text, g.Priority)
}
