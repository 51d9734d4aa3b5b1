package pm

import (
	"maps"
	"slices"
	"strings"

	"github.com/usher-bot/usher/builtin/internal/target"
	"github.com/usher-bot/usher/permissions"
)

// subjectsPerLine keeps a line of a preview readable on a phone.
const subjectsPerLine = 6

// sharedEffect is an effect with all those who fare the same.
type sharedEffect struct {
	permissions.Effect
	all []permissions.Subject
}

// preview says who would gain or lose which commands where.
func (c *call) preview(result permissions.Result) []string {
	commands := c.commands()
	lines := fit(shareEffects(result.Effects), 0, room{lines: 25, bytes: 2500}, func(e sharedEffect) string {
		return c.effect(e, commands)
	})
	switch {
	case result.Partial:
		return append(lines, "The change is too wide to work out in full: others may gain or lose too.")
	case len(lines) == 0:
		return []string{"Nobody would gain or lose anything."}
	}
	return lines
}

func (c *call) effect(e sharedEffect, commands commandIndex) string {
	names := make([]string, len(e.all))
	for i, who := range e.all {
		names[i] = c.target.Name(who)
	}
	line := capital(strings.Join(names, ", "))
	if len(e.ExceptFor) > 0 {
		line += " except " + some(e.ExceptFor, c.target.Name)
	}
	verb := " would lose "
	if e.Gains {
		verb = " would gain "
	}
	line += verb + commands.list(e.Nodes) + " " + c.target.Where(e.Place)
	if len(e.ExceptIn) > 0 {
		line += ", except in " + some(e.ExceptIn, c.target.PlaceName)
	}
	if len(e.When) > 0 {
		line += ", when " + target.Pairs(e.When)
	}
	return line + "."
}

// shareEffects joins the effects that differ only in whom they are for.
func shareEffects(effects []permissions.Effect) []sharedEffect {
	var shared []sharedEffect
	for _, e := range effects {
		at := slices.IndexFunc(shared, func(s sharedEffect) bool { return len(s.all) < subjectsPerLine && alike(s.Effect, e) })
		if at < 0 {
			at, shared = len(shared), append(shared, sharedEffect{Effect: e})
		}
		shared[at].all = append(shared[at].all, e.Who)
	}
	return shared
}

func alike(a, b permissions.Effect) bool {
	return !isBroad(a.Who) && !isBroad(b.Who) && a.Gains == b.Gains && a.Place == b.Place &&
		slices.Equal(a.Nodes, b.Nodes) && slices.Equal(a.ExceptIn, b.ExceptIn) && maps.Equal(a.When, b.When)
}
