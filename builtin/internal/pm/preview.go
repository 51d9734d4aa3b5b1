package pm

import (
	"maps"
	"slices"

	"github.com/usher-bot/usher/permissions"
)

// These keep a preview readable on a phone.
const (
	previewLines    = 20
	previewBytes    = 2500
	subjectsPerLine = 6
)

// sharedEffect is an effect with all those who fare the same.
type sharedEffect struct {
	permissions.Effect
	all []permissions.Subject
}

// preview says who would gain or lose which commands where.
func (c *call) preview(result permissions.Result) []string {
	if !slices.ContainsFunc(result.Deltas, func(d permissions.Delta) bool { return nounOf(d) != ruleNoun || !latest(d.Rule).Block }) {
		result.Effects = onCommands(result.Effects)
	}
	commands := c.commands()
	shared := shareEffects(result.Effects)
	lines := within(shared, room{previewLines, previewBytes}, func(e sharedEffect) string { return c.effect(e, commands) })
	leftOut := len(result.Effects)
	for _, e := range shared[:len(lines)] {
		leftOut -= len(e.all)
	}
	if leftOut > 0 {
		lines = append(lines, c.T("Gains and losses not shown: %d.", leftOut))
	}
	switch {
	case result.Partial:
		return append(lines, c.T("The change is too wide to work out in full: others may gain or lose too."))
	case len(lines) == 0 && c.hasTemporaryRules():
		return []string{c.T("Nobody would gain or lose anything."), c.T("That may change when the temporary rules end.")}
	case len(lines) == 0:
		return []string{c.T("Nobody would gain or lose anything.")}
	}
	return lines
}

// onCommands leaves out the other nodes, such as the one for chatting, which a block
// does not take from anyone.
func onCommands(effects []permissions.Effect) []permissions.Effect {
	var kept []permissions.Effect
	for _, e := range effects {
		if e.Nodes = slices.DeleteFunc(slices.Clone(e.Nodes), func(node string) bool { return !isCommandNode(node) }); len(e.Nodes) > 0 {
			kept = append(kept, e)
		}
	}
	return kept
}

func (c *call) hasTemporaryRules() bool {
	rules, err := c.manager.Rules(c, c.target.Scope)
	return err == nil && slices.ContainsFunc(rules, func(r permissions.Rule) bool { return !r.Until.IsZero() })
}

func (c *call) effect(e sharedEffect, commands commandIndex) string {
	names := make([]string, len(e.all))
	for i, who := range e.all {
		names[i] = c.target.Name(who)
	}
	who := c.commas(names)
	if len(e.ExceptFor) > 0 {
		who = c.T("%s except %s", who, some(c, e.ExceptFor, c.target.Name))
	}
	where := c.target.Where(e.Place)
	if len(e.ExceptIn) > 0 {
		where = c.T("%s, except in %s", where, some(c, e.ExceptIn, c.target.PlaceName))
	}
	var line string
	if what := commands.list(c, e.Nodes); e.Gains {
		line = c.T("%s would gain %s %s", who, what, where)
	} else {
		line = c.T("%s would lose %s %s", who, what, where)
	}
	if len(e.When) > 0 {
		line = c.T("%s, when %s", line, c.target.Pairs(e.When))
	}
	return capital(c.T("%s.", line))
}

// shareEffects joins the effects that differ only in whom they are for, and
// drops those that no line is left for.
func shareEffects(effects []permissions.Effect) []sharedEffect {
	var shared []sharedEffect
	for _, e := range effects {
		at := slices.IndexFunc(shared, func(s sharedEffect) bool { return len(s.all) < subjectsPerLine && alike(s.Effect, e) })
		if at >= 0 {
			shared[at].all = append(shared[at].all, e.Who)
		} else if len(shared) < previewLines {
			shared = append(shared, sharedEffect{e, []permissions.Subject{e.Who}})
		}
	}
	return shared
}

func alike(a, b permissions.Effect) bool {
	return !isBroad(a.Who) && !isBroad(b.Who) && a.Gains == b.Gains && a.Place == b.Place &&
		slices.Equal(a.Nodes, b.Nodes) && slices.Equal(a.ExceptIn, b.ExceptIn) && maps.Equal(a.When, b.When)
}
