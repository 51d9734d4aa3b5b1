package editor

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/usher-bot/usher/builtin/internal/editor/draft"
	"github.com/usher-bot/usher/builtin/internal/pm"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

const block = "block"

// ruleForm adds a rule or a block, or changes the one that the parameter "edit" names.
type ruleForm struct {
	ID                         int
	Open                       bool
	Node, Who, For, When, Meta string
	// Ends is when the rule ends as it stands, which an empty For leaves alone.
	Ends, Back      string
	Values, Places  []option
	Nodes, Subjects []string
}

// editedRule returns the rule that the form changes, as the draft has it; or else
// what a new one begins as.
func (v *visit) editedRule() (permissions.Rule, error) {
	if v.asked("edit") == "" {
		return permissions.Rule{Allow: true}, nil
	}
	rule, err := v.rule(v.asked("edit"))
	if step := v.session.Draft.About(draft.Step{Rule: rule}); err == nil && step.Kind == draft.EditRule {
		rule = step.Rule
	}
	return rule, err
}

func (v *visit) ruleForm() (f ruleForm, err error) {
	rule, err := v.editedRule()
	if err != nil || !v.may(permissions.ModifyNode) {
		return f, err
	}
	refused := v.refusedForm("rule", "")
	f = ruleForm{
		ID: rule.ID, Open: rule.ID != 0 || refused != nil, Back: v.linkWith("edit", ""),
		Node: typedOr(refused, "node", rule.Node), Who: typedOr(refused, "who", v.spell(rule)), For: refused.Get("for"),
		When: typedOr(refused, "when", pairLines(rule.When)), Meta: typedOr(refused, "meta", pairLines(rule.Meta)),
		Places: v.places(v.T("The whole server"), typedOr(refused, "place", rule.Place)),
		Values: choose(typedOr(refused, "value", kindOf(rule)), []option{
			{Value: allow, Label: v.T("Allow")}, {Value: deny, Label: v.T("Deny")}, {Value: block, Label: v.T("Block")},
		}),
	}
	if !rule.Until.IsZero() {
		f.Ends = v.target.Left(rule.Until)
	}
	for _, section := range v.sections("") {
		f.Nodes = append(f.Nodes, section.Plugin+".*", section.Plugin+".command.user*")
		for _, row := range section.Rows {
			f.Nodes = append(f.Nodes, row.node)
		}
	}
	f.Subjects, err = v.subjects(true)
	return f, err
}

// spell returns a rule's subject as the field "who" takes it, by name if that is beyond doubt.
func (v *visit) spell(rule permissions.Rule) string {
	if rule.ID == 0 {
		return ""
	}
	if rule.Subject.Kind == permissions.SubjectRole {
		if role, err := v.target.Guild.FindRole("@" + v.names.roles[rule.Subject.ID]); err == nil && role.ID == rule.Subject.ID {
			return "@" + role.Name
		}
	}
	return rule.Subject.String()
}

func draftRule(v *visit) error {
	old, err := v.editedRule()
	if err != nil {
		return err
	}
	rule, err := v.readRule(old)
	if err != nil {
		return err
	}
	nodes := []string{"*"}
	switch typed := v.sent("node"); {
	case rule.Block && typed != "" && typed != "*":
		return framework.UserErrorf("A block is for every command. Leave the command empty, or choose to deny it.")
	case rule.Block:
	case typed == "":
		return framework.UserErrorf("Name a command, a node or a wildcard.")
	case typed == old.Node:
		nodes[0] = old.Node
	default:
		if nodes, err = v.desk.Nodes(typed); err != nil {
			return err
		}
	}
	var steps []draft.Step
	for _, rule.Node = range nodes {
		if rule.ID == 0 {
			steps = append(steps, draft.Step{Kind: draft.AddRule, Rule: rule})
		} else {
			steps, rule.ID = append(steps, draft.Step{Kind: draft.EditRule, Rule: rule}), 0 // further nodes get rules of their own
		}
	}
	v.next = v.home + "rules" + v.linkWith("edit", "")
	return v.addSteps(steps...)
}

// readRule reads all of the form but the node. A place or subject that is left as it was
// is not looked up, as it may be gone, or private.
func (v *visit) readRule(rule permissions.Rule) (_ permissions.Rule, err error) {
	value := v.sent("value")
	if !slices.Contains([]string{allow, deny, block}, value) {
		return rule, errOutOfDate()
	}
	rule.Allow, rule.Block = value == allow, value == block
	var placeErr, whoErr, untilErr, whenErr, metaErr error
	if v.sent("place") != rule.Place {
		rule.Place, placeErr = v.place(v.sent("place"))
	}
	if rule.ID == 0 || v.sent("who") != v.spell(rule) {
		rule.Subject, whoErr = v.subject()
	}
	if v.sent("for") != "" || v.sent("keep") == "" {
		rule.Until, untilErr = v.until()
	}
	rule.When, whenErr = pm.ParsePairs(v.T("Conditions"), "bot="+v.Bot.Name(), lines(v.sent("when")))
	rule.Meta, metaErr = pm.ParsePairs(v.T("Meta values"), "limit=50", lines(v.sent("meta")))
	return rule, cmp.Or(placeErr, whoErr, untilErr, whenErr, metaErr)
}

func pairLines(pairs map[string]string) string {
	var all []string
	for _, key := range slices.Sorted(maps.Keys(pairs)) {
		all = append(all, key+"="+pairs[key])
	}
	return strings.Join(all, "\n")
}
