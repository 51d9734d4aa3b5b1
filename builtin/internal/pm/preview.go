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
	effects, notes := c.effects(result, room{previewLines, previewBytes})
	var lines []string
	for _, e := range effects {
		lines = append(lines, e.Text)
	}
	return append(lines, notes...)
}

// Effect is a gain or a loss, in words.
type Effect struct {
	Gains bool
	Text  string
}

// effects words as many effects as there is room for. The notes say what is left out.
func (c *call) effects(result permissions.Result, r room) (effects []Effect, notes []string) {
	if !slices.ContainsFunc(result.Deltas, func(d permissions.Delta) bool { return nounOf(d) != ruleNoun || !latest(d.Rule).Block }) {
		result.Effects = onCommands(result.Effects)
	}
	commands, shared, leftOut := c.commands(), shareEffects(result.Effects, r.lines), len(result.Effects)
	for i, text := range within(shared, r, func(e sharedEffect) string { return c.effect(e, commands) }) {
		effects = append(effects, Effect{shared[i].Gains, text})
		leftOut -= len(shared[i].all)
	}
	if leftOut > 0 {
		notes = append(notes, c.T("Gains and losses not shown: %d.", leftOut))
	}
	switch {
	case result.Partial:
		notes = append(notes, c.T("The change is too wide to work out in full: others may gain or lose too."))
	case len(effects) == 0 && c.hasTemporaryRules():
		notes = []string{c.T("Nobody would gain or lose anything."), c.T("That may change when the temporary rules end.")}
	case len(effects) == 0:
		notes = []string{c.T("Nobody would gain or lose anything.")}
	}
	return effects, notes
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
func shareEffects(effects []permissions.Effect, lines int) []sharedEffect {
	var shared []sharedEffect
	for _, e := range effects {
		at := slices.IndexFunc(shared, func(s sharedEffect) bool { return len(s.all) < subjectsPerLine && alike(s.Effect, e) })
		if at >= 0 {
			shared[at].all = append(shared[at].all, e.Who)
		} else if len(shared) < lines {
			shared = append(shared, sharedEffect{e, []permissions.Subject{e.Who}})
		}
	}
	return shared
}

func alike(a, b permissions.Effect) bool {
	return !isBroad(a.Who) && !isBroad(b.Who) && a.Gains == b.Gains && a.Place == b.Place &&
		slices.Equal(a.Nodes, b.Nodes) && slices.Equal(a.ExceptIn, b.ExceptIn) && maps.Equal(a.When, b.When)
}
