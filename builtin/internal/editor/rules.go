package editor

import (
	"slices"
	"strconv"
	"strings"

	"github.com/usher-bot/usher/builtin/internal/editor/draft"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

const rulesPerPage = 50

type rulesPage struct {
	Kinds []option
	Rules []ruleLine
	Pager pager
	Form  ruleForm
}

type ruleLine struct {
	permissions.Rule
	Who, Where, Ends, Conditions, Values string
	EditLink                             string
	Drafted                              bool
}

func showRules(v *visit) (any, error) {
	rules, err := v.host.Permissions().Rules(v, v.target.Scope)
	if err != nil {
		return nil, err
	}
	p := rulesPage{Kinds: choose(v.asked("kind"), []option{
		{Label: v.T("All rules")}, {Value: allow, Label: v.T("Allows")}, {Value: deny, Label: v.T("Denies")}, {Value: block, Label: v.T("Blocks")},
		{Value: "ending", Label: v.T("With an end")}, {Value: "conditional", Label: v.T("With conditions")},
	})}
	if p.Form, err = v.ruleForm(); err != nil {
		return nil, err
	}
	found := v.search(v.asked("q"))
	rules = slices.DeleteFunc(rules, func(r permissions.Rule) bool { return !isOfKind(r, v.asked("kind")) || !found(r) })
	rules, p.Pager = paged(v, rules, rulesPerPage)
	for _, r := range rules {
		line := ruleLine{
			Rule: r, Who: v.target.Name(r.Subject), Where: v.target.Where(r.Place),
			Conditions: v.target.Pairs(r.When), Values: v.target.Pairs(r.Meta),
			EditLink: v.linkWith("edit", strconv.Itoa(r.ID)), Drafted: v.isDrafted(draft.Step{Rule: r}),
		}
		if r.Place != "" {
			line.Where = v.target.PlaceName(r.Place)
		}
		if !r.Until.IsZero() {
			line.Ends = v.target.Left(r.Until)
		}
		p.Rules = append(p.Rules, line)
	}
	return p, nil
}

func kindOf(r permissions.Rule) string {
	if r.Block {
		return block
	}
	return valueOf(r.Allow)
}

func isOfKind(r permissions.Rule, kind string) bool {
	return kind == "" || kind == kindOf(r) || kind == "ending" && !r.Until.IsZero() || kind == "conditional" && len(r.When) > 0
}

// search returns a test for the rules that have all the words, or are for the member
// whom they name. It reads only what the page would show, so it confirms no private name.
func (v *visit) search(words string) func(permissions.Rule) bool {
	if words == "" {
		return func(permissions.Rule) bool { return true }
	}
	named, err := v.Bot.FindMember(v, v.GuildID, words)
	return func(r permissions.Rule) bool {
		who := r.Subject.String()
		if r.Subject.Kind != permissions.SubjectUser { // each member's name would take a request
			who += " " + v.names.subject(r.Subject)
		} else if err == nil && r.Subject.ID == named.ID {
			return true
		}
		where := v.target.Where("")
		if r.Place != "" && v.target.HasPlace(r.Place) {
			where = v.names.mention("#", r.Place)
		} else if r.Place != "" {
			where = r.Place
		}
		return hasWords(strings.Join([]string{strconv.Itoa(r.ID), r.Node, who, where, pairLines(r.When), pairLines(r.Meta)}, " "), words)
	}
}

// rule returns the rule with that number.
func (v *visit) rule(number string) (permissions.Rule, error) {
	rules, err := v.host.Permissions().Rules(v, v.target.Scope)
	if err != nil {
		return permissions.Rule{}, err
	}
	at := slices.IndexFunc(rules, func(r permissions.Rule) bool { return strconv.Itoa(r.ID) == number })
	if at < 0 {
		return permissions.Rule{}, framework.UserErrorf("Rule %s is no longer there.", framework.Code(number))
	}
	return rules[at], nil
}

func draftRemoval(v *visit) error {
	rule, err := v.rule(v.sent("thing"))
	if err != nil {
		return err
	}
	return v.editDraft(func(d draft.Draft) draft.Draft { return d.With(draft.Step{Kind: draft.RemoveRule, Rule: rule}) })
}
