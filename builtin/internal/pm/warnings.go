package pm

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

// rivalsShown is how many of the rules that a new one clashes with are spelt out.
const rivalsShown = 3

// warnings words the doubts about a change. Clashes with other rules come last,
// gathered under one heading for each kind.
func (c *call) warnings(all []permissions.Warning) []string {
	var others []permissions.Warning
	rivals := map[permissions.WarningKind][]permissions.Rule{}
	for _, w := range all {
		if w.Other == nil {
			others = append(others, w)
		} else {
			rivals[w.Kind] = append(rivals[w.Kind], *w.Other)
		}
	}
	return slices.Concat(
		fit(others, 0, room{lines: 5, bytes: 800}, func(w permissions.Warning) string { return "Warning: " + c.warning(w) }),
		c.rivals("Warning: for the same people, it is overridden, at least in part, by:", rivals[permissions.WarnOverridden]),
		c.rivals("Warning: it is more specific, and so overrides:", rivals[permissions.WarnOverrides]),
	)
}

// rivals does not count those it leaves out, as the manager stops looking after a few.
func (c *call) rivals(heading string, rules []permissions.Rule) []string {
	if len(rules) == 0 {
		return nil
	}
	lines := []string{heading}
	for _, rule := range rules[:min(len(rules), rivalsShown)] {
		lines = append(lines, "- "+c.target.Rule(rule))
	}
	if len(rules) > rivalsShown {
		lines = append(lines, "- and more")
	}
	return lines
}

func (c *call) warning(w permissions.Warning) string {
	rule := "rule " + strconv.Itoa(w.Rule.ID)
	switch w.Kind {
	case permissions.WarnUnknownNode:
		return c.unknownNode(w.Rule.Node, w.Nearest)
	case permissions.WarnOpensAdminTier:
		return rule + " opens admin commands to everyone " + c.target.Where(w.Rule.Place) + ": " + c.commands().list(w.Nodes) + "."
	case permissions.WarnOwnerOnly:
		return framework.Code(w.Rule.Node) + " is for bot owners only, and no rule reaches it."
	case permissions.WarnUnknownCondition:
		return "no plugin provides a condition of " + c.target.Rule(w.Rule)
	case permissions.WarnUnknownPlace:
		return "this server lacks the place of " + c.target.Rule(w.Rule)
	case permissions.WarnUnknownRole:
		return "this server lacks the role of " + c.target.Rule(w.Rule)
	}
	return "look again at " + c.target.Rule(w.Rule)
}

// unknownNode offers the node of a command whose name was typed in its place,
// or else the nearest.
func (c *call) unknownNode(node, nearest string) string {
	text := "the node " + framework.Code(node) + " is unknown."
	if nearest = cmp.Or(c.nodeOfCommand(node), nearest); nearest != "" {
		text += " The nearest is " + framework.Code(nearest) + "."
	}
	return text
}
