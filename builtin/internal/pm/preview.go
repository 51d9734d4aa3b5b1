package pm

import (
	"slices"
	"strings"

	"github.com/usher-bot/usher/builtin/internal/target"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

// preview says who would gain or lose which commands where.
func (c *call) preview(result permissions.Result) []string {
	commands := c.commandsByNode()
	lines := fit(result.Effects, 0, room{lines: 12, bytes: 900}, func(e permissions.Effect) string {
		verb := " would lose "
		if e.Gains {
			verb = " would gain "
		}
		line := capital(c.target.Name(e.Who)) + verb + commands.list(e.Nodes) + " " + c.target.Where(e.Place)
		if len(e.ExceptIn) > 0 {
			line += ", except in " + some(e.ExceptIn, c.target.PlaceName)
		}
		if len(e.When) > 0 {
			line += ", when " + target.Pairs(e.When)
		}
		if len(e.ExceptFor) > 0 {
			line += " (not " + some(e.ExceptFor, c.target.Name) + ")"
		}
		return line + "."
	})
	switch {
	case result.Partial:
		return append(lines, "The change is too wide to work out in full: others may gain or lose too.")
	case len(lines) == 0:
		return []string{"Nobody would gain or lose anything."}
	}
	return lines
}

func (c *call) warning(w permissions.Warning) string {
	var text string
	switch node := framework.Code(w.Rule.Node); w.Kind {
	case permissions.WarnUnknownNode:
		text = c.unknownNode(w.Rule.Node, w.Nearest)
	case permissions.WarnOpensAdminTier:
		text = "this opens admin commands to everyone " + c.target.Where(w.Rule.Place) + ": " + c.commandsByNode().list(w.Nodes) + "."
	case permissions.WarnOverridden:
		text = "for the same people it is overridden by " + c.target.Rule(*w.Other)
	case permissions.WarnOverrides:
		text = "it is more specific, and so overrides " + c.target.Rule(*w.Other)
	case permissions.WarnOwnerOnly:
		text = node + " is for bot owners only, and no rule reaches it."
	case permissions.WarnUnknownCondition:
		text = "no plugin provides a condition of " + c.target.Rule(w.Rule)
	case permissions.WarnUnknownPlace:
		text = "this server lacks the place of " + c.target.Rule(w.Rule)
	case permissions.WarnUnknownRole:
		text = "this server lacks the role of " + c.target.Rule(w.Rule)
	}
	return "Warning: " + text
}

// unknownNode offers the node of a command whose name was typed in its place,
// or else the nearest.
func (c *call) unknownNode(node, nearest string) string {
	name := strings.ReplaceAll(strings.TrimPrefix(node, c.Prefix()), ".", " ")
	for _, command := range c.runnable() {
		if strings.EqualFold(command.Path, name) {
			nearest = command.Node
			break
		}
	}
	text := "the node " + framework.Code(node) + " is unknown."
	if nearest == "" {
		return text
	}
	return text + " Did you mean " + framework.Code(nearest) + "?"
}

// runnable returns every command and subcommand of the guild's bots.
func (c *call) runnable() []*framework.Command {
	var all []*framework.Command
	for _, bot := range c.target.Bots {
		for _, command := range bot.Commands() {
			all = append(all, command.Runnable()...)
		}
	}
	return all
}

// commandIndex holds the names of the commands that each node admits to.
type commandIndex map[string][]string

func (c *call) commandsByNode() commandIndex {
	index := commandIndex{}
	for _, command := range c.runnable() {
		if !slices.Contains(index[command.Node], command.Path) {
			index[command.Node] = append(index[command.Node], command.Path)
		}
	}
	return index
}

// list names the commands behind nodes, and by itself a node that has none. One
// command of each node goes first, so that a cut hides as few nodes as it can.
func (index commandIndex) list(nodes []string) string {
	var first, further []string
	for _, node := range nodes {
		names := index[node]
		if len(names) == 0 {
			names = []string{node}
		}
		first, further = append(first, names[0]), append(further, names[1:]...)
	}
	return some(append(first, further...), framework.Code)
}
