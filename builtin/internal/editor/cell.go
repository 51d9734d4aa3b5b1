package editor

import (
	"strings"

	"github.com/usher-bot/usher/builtin/internal/editor/draft"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

// What a cell's own rule says, as a form spells it.
const (
	allow   = "allow"
	deny    = "deny"
	inherit = "inherit"
)

// cell is one node for one subject, in the grid's place.
type cell struct {
	// Key is the node and the subject. Next is what a click makes of the cell's own rule.
	Key, Next string
	Class     string
	// Answer is yes or no, Source is whence in a word or two, and Detail the whole rule.
	Answer, Source, Detail string
	Inherited              bool
}

// spot is what a cell's own rule names, beside the place.
type spot struct {
	node string
	who  permissions.Subject
}

// cells words the cells of one place.
type cells struct {
	v       *visit
	place   string
	own     map[spot]permissions.Rule
	drafted map[spot]draft.Step
	details map[int]string // by the rule's ID
	yes, no string
}

func newCells(v *visit, place string) (*cells, error) {
	c := &cells{
		v: v, place: place, own: map[spot]permissions.Rule{}, drafted: map[spot]draft.Step{}, details: map[int]string{},
		yes: v.T("✓ Yes"), no: v.T("✕ No"),
	}
	rules, err := v.host.Permissions().Rules(v, v.target.Scope)
	for _, rule := range rules {
		if c.isPlain(rule) {
			c.own[spot{rule.Node, rule.Subject}] = rule
		}
	}
	for _, step := range v.session.Draft {
		if c.isPlain(step.Rule) {
			c.drafted[spot{step.Rule.Node, step.Rule.Subject}] = step
		}
	}
	return c, err
}

// isPlain reports whether a rule is of the sort that clicks make.
func (c *cells) isPlain(r permissions.Rule) bool {
	return r.Node != "" && r.Place == c.place && !r.Block && r.Until.IsZero() && len(r.When) == 0
}

func valueOf(allows bool) string {
	if allows {
		return allow
	}
	return deny
}

// stored returns what a spot's own rule says now.
func (c *cells) stored(at spot) string {
	if rule, ok := c.own[at]; ok {
		return valueOf(rule.Allow)
	}
	return inherit
}

func (c *cells) of(node string, who permissions.Subject, e permissions.Explanation) cell {
	at := spot{node, who}
	// The first click turns the answer round, and the third leaves all as it was.
	stored := c.stored(at)
	first, second := valueOf(!e.Allowed), valueOf(e.Allowed)
	if stored != inherit {
		first, second = valueOf(stored == deny), inherit
	}
	out := cell{Key: node + "|" + who.String(), Next: first}
	step, isDrafted := c.drafted[at]
	if !isDrafted {
		c.decided(&out, at, e)
		return out
	}
	drafted := valueOf(step.Rule.Allow)
	c.answer(&out, step.Rule.Allow)
	if step.Kind == draft.RemoveRule {
		drafted, out.Class, out.Answer = inherit, "", "↳ "+c.v.T("Inherit")
	}
	out.Class, out.Source, out.Next = out.Class+" drafted", c.v.T("in the draft"), stored
	if drafted == first {
		out.Next = second
	}
	return out
}

func (c *cells) answer(out *cell, allowed bool) {
	if out.Class, out.Answer = "no", c.no; allowed {
		out.Class, out.Answer = "yes", c.yes
	}
}

func (c *cells) decided(out *cell, at spot, e permissions.Explanation) {
	v, rule := c.v, e.Rule
	c.answer(out, e.Allowed)
	switch e.Reason {
	case permissions.ReasonGlobalRule, permissions.ReasonGlobalBlock:
		out.Source, out.Inherited = v.T("global rule"), true // to read those takes pm.check
		return
	case permissions.ReasonNoRule:
		out.Class, out.Source = out.Class+" unset", v.T("no rule")
		return
	case permissions.ReasonDefault:
		out.Source = v.T("default")
		return
	}
	if rule == nil {
		out.Source = v.desk.Grounds(e)
		return
	}
	if _, worded := c.details[rule.ID]; !worded {
		c.details[rule.ID] = v.names.text(v.target.Rule(*rule))
	}
	out.Detail, out.Inherited = c.details[rule.ID], true
	switch {
	case rule.Block:
		out.Source = v.T("a block")
	case rule.Subject != at.who:
		out.Source = v.names.subject(rule.Subject)
	case rule.Node != at.node:
		out.Source = strings.Replace(rule.Node, ".command.", "…", 1)
	case rule.Place == "" && c.place != "":
		out.Source = v.T("whole server")
	case rule.Place != c.place:
		out.Source = v.names.text(v.target.PlaceName(rule.Place))
	default:
		out.Class, out.Source, out.Inherited = out.Class+" own", v.T("rule %d", rule.ID), false
	}
}

// draftCell reads the field "cell": a value, a node and a subject, with | between them.
func draftCell(v *visit) error {
	value, key, _ := strings.Cut(v.sent("cell"), "|")
	cut := strings.LastIndexByte(key, '|') // a group's name has none
	node, known := v.host.Permissions().Lookup(key[:max(cut, 0)])
	if !known || value != allow && value != deny && value != inherit {
		return errOutOfDate()
	}
	who, err := v.target.FindSubject(key[cut+1:])
	if err != nil {
		return err
	}
	place, err := v.place(v.asked("place"))
	if err != nil {
		return err
	}
	c, err := newCells(v, place)
	if err != nil {
		return err
	}
	at := spot{node.Name, who}
	return v.editDraft(func(d draft.Draft) draft.Draft {
		d = d.Without(func(s draft.Step) bool { return c.isPlain(s.Rule) && at == spot{s.Rule.Node, s.Rule.Subject} })
		switch rule, has := c.own[at]; {
		case value == c.stored(at):
			return d
		case value == inherit:
			return d.With(draft.Step{Kind: draft.RemoveRule, Rule: rule})
		case has:
			rule.Allow = value == allow
			return d.With(draft.Step{Kind: draft.EditRule, Rule: rule})
		}
		return d.With(draft.Step{Kind: draft.AddRule, Rule: permissions.Rule{Node: at.node, Place: place, Subject: who, Allow: value == allow}})
	})
}

func errOutOfDate() error {
	return framework.UserErrorf("The form is out of date. Load the page again.")
}
