package pm

import (
	"slices"
	"strconv"
	"strings"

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
		text := c.unknownNode(w.Rule.Node, w.Nearest)
		if tier := w.Rule.Node + ".command.user*"; w.Nearest == w.Rule.Node+".*" && c.reachesAny(tier) {
			text += " For the plugin's ordinary commands alone, write " + framework.Code(tier) + "."
		}
		return text
	case permissions.WarnOneWay:
		return "you could not undo this yourself, but an admin could."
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

func (c *call) reachesAny(pattern string) bool {
	return slices.ContainsFunc(nodeNames(c.manager), func(node string) bool { return c.manager.Covers(pattern, node) })
}

func isOneWay(w permissions.Warning) bool { return w.Kind == permissions.WarnOneWay }

// idleRule warns of a rule that is well formed, but cannot do what it seems to.
func (c *call) idleRule(rule *permissions.Rule) []string {
	if rule == nil || c.target.Guild == nil {
		return nil
	}
	bot, hasBot := rule.When["bot"]
	switch {
	case rule.When["chat"] == "dm":
		return []string{"Warning: it never applies, as a server's rules do not reach DMs."}
	case hasBot && !slices.ContainsFunc(c.target.Bots, func(b *framework.Bot) bool { return strings.EqualFold(b.Name(), bot) }):
		return []string{"Warning: no bot here is named " + framework.Code(bot) + ". This one is " + framework.Code(c.Bot.Name()) + "."}
	case !rule.Allow && c.isAdmin(rule.Subject):
		return []string{"Warning: it does not bind " + c.target.Name(rule.Subject) + ", as admins are always allowed."}
	}
	return nil
}

func (c *call) isAdmin(who permissions.Subject) bool {
	if who.Kind != permissions.SubjectUser && who.Kind != permissions.SubjectRole {
		return who == permissions.Subject{Kind: permissions.SubjectGroup, ID: permissions.AdminGroup}
	}
	request, err := c.target.Request(who, "")
	return err == nil && c.manager.IsAdmin(c, &request)
}
