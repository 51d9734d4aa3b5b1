package pm

import (
	"slices"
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
		if w.Kind != permissions.WarnOverridden && w.Kind != permissions.WarnOverrides {
			others = append(others, w)
		} else if !slices.ContainsFunc(rivals[w.Kind], func(r permissions.Rule) bool { return r.ID == w.Other.ID }) {
			rivals[w.Kind] = append(rivals[w.Kind], *w.Other)
		}
	}
	return slices.Concat(
		fit(c, others, 0, room{lines: 5, bytes: 800}, func(w permissions.Warning) string { return c.T("Warning: %s", c.warning(w)) }),
		c.rivals(c.T("Warning: for the same people, it is overridden, at least in part, by:"), rivals[permissions.WarnOverridden]),
		c.rivals(c.T("Warning: it is more specific, and so overrides:"), rivals[permissions.WarnOverrides]),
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
		lines = append(lines, c.T("- and more"))
	}
	return lines
}

func (c *call) warning(w permissions.Warning) string {
	switch w.Kind {
	case permissions.WarnUnknownNode:
		text := c.unknownNode(w.Rule.Node, w.Nearest)
		if tier := w.Rule.Node + ".command.user*"; w.Nearest == w.Rule.Node+".*" && c.reachesAny(tier) {
			return c.T("%s For the plugin's ordinary commands alone, write %s.", text, framework.Code(tier))
		}
		return text
	case permissions.WarnHidesMeta:
		return c.T("where rule %d decides, the values of rule %d no longer apply: %s. To keep them, give them again with `--meta`.",
			w.Rule.ID, w.Other.ID, c.target.Pairs(w.Other.Meta))
	case permissions.WarnShortens:
		return c.T("rule %d now ends sooner than it did.", w.Rule.ID)
	case permissions.WarnOneWay:
		return c.T("you could not undo this yourself, but an admin could.")
	case permissions.WarnOpensAdminTier:
		return c.T("rule %d opens admin commands to everyone %s: %s.", w.Rule.ID, c.target.Where(w.Rule.Place), c.commands().list(c, w.Nodes))
	case permissions.WarnOwnerOnly:
		return c.T("%s is for bot owners only, and no rule reaches it.", framework.Code(w.Rule.Node))
	case permissions.WarnUnknownCondition:
		return c.T("no plugin provides a condition of %s", c.target.Rule(w.Rule))
	case permissions.WarnUnknownPlace:
		return c.T("this server lacks the place of %s", c.target.Rule(w.Rule))
	case permissions.WarnUnknownRole:
		return c.T("this server lacks the role of %s", c.target.Rule(w.Rule))
	}
	return c.T("look again at %s", c.target.Rule(w.Rule))
}

func (c *call) reachesAny(pattern string) bool {
	return slices.ContainsFunc(nodeNames(c.manager), func(node string) bool { return c.manager.Covers(pattern, node) })
}

func isOneWay(w permissions.Warning) bool { return w.Kind == permissions.WarnOneWay }

// idleRule warns of a rule that is well formed, but cannot do what it seems to.
func (c *call) idleRule(rule permissions.Rule) []string {
	if c.target.Guild == nil {
		return nil
	}
	bot, hasBot := rule.When["bot"]
	switch {
	case rule.When["chat"] == "dm":
		return []string{c.T("Warning: it never applies, as a server's rules do not reach DMs.")}
	case hasBot && !slices.ContainsFunc(c.target.Bots, func(b *framework.Bot) bool { return strings.EqualFold(b.Name(), bot) }):
		return []string{c.T("Warning: no bot here is named %s. This one is %s.", framework.Code(bot), framework.Code(c.Bot.Name()))}
	case !rule.Allow && c.isAdmin(rule.Subject):
		return []string{c.T("Warning: it does not bind %s, as admins are always allowed.", c.target.Name(rule.Subject))}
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
