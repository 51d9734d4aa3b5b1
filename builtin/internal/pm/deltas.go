package pm

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/usher-bot/usher/framework"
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

// tense holds the words for a change that was made, or for one that was tried.
type tense struct {
	verbs [verbs]string
	undo  string
	// undoSeveral is a sentence that takes the numbers of the changes.
	undoSeveral string
}

func tenseOf(dryRun bool) tense {
	if dryRun {
		return tense{[verbs]string{"Would add", "Would update", "Would remove"}, "Would undo", "Would undo changes %s."}
	}
	return tense{[verbs]string{"Added", "Updated", "Removed"}, "Undid", "Undid changes %s."}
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
func tally(deltas []permissions.Delta, t tense) []string {
	var counts [verbs][nouns]int
	for _, d := range deltas {
		counts[verbOf(d)][nounOf(d)]++
	}
	var lines []string
	for v := range verbs {
		var parts []string
		for n, name := range [nouns]string{"group", "rule", "membership"} {
			if counts[v][n] > 0 {
				parts = append(parts, count(counts[v][n], name))
			}
		}
		if len(parts) > 0 {
			lines = append(lines, t.verbs[v]+" "+strings.Join(parts, ", ")+".")
		}
	}
	return lines
}

func (c *call) delta(d permissions.Delta, t tense) string {
	v := verbOf(d)
	var now, was string
	switch nounOf(d) {
	case groupNoun:
		now = "group " + groupText(*latest(d.Group))
		if v == updated {
			was = groupText(*d.Group.Before)
		}
	case ruleNoun:
		now = c.target.Rule(*latest(d.Rule))
		if v == updated {
			was = c.target.RuleText(*d.Rule.Before)
		}
	default:
		member := latest(d.Member)
		now = c.target.Name(member.Subject) + [verbs]string{" to", " in", " from"}[v] +
			" group " + framework.Code(member.Group)
		switch v {
		case added:
			now += c.target.Ends(member.Until)
		case updated:
			now += cmp.Or(c.target.Ends(member.Until), ", for good")
			was = "a member" + cmp.Or(c.target.Ends(d.Member.Before.Until), " for good")
		}
	}
	if was != "" {
		now += "\nWas: " + was
	}
	return t.verbs[v] + " " + now
}

func groupText(g permissions.Group) string {
	text := framework.Code(g.Name)
	if g.Display != "" {
		text += " (" + framework.Escape(g.Display) + ")"
	}
	if g.Name == permissions.AdminGroup || g.Name == permissions.EveryoneGroup {
		return text
	}
	return text + ", priority " + strconv.Itoa(g.Priority)
}
