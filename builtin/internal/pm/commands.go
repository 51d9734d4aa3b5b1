package pm

import (
	"slices"

	"github.com/usher-bot/usher/framework"
)

// commandsPerList is how many commands one sentence names.
const commandsPerList = 12

// commandIndex translates between nodes and the commands that people know.
// It holds the top-level commands, built-ins first.
type commandIndex []*framework.Command

// commands returns the commands of the guild's bots.
func (c *call) commands() commandIndex {
	var all commandIndex
	for _, bot := range c.target.Bots {
		for _, command := range bot.Commands() {
			if !slices.Contains(all, command) {
				all = append(all, command)
			}
		}
	}
	return all
}

// list names the commands behind nodes, and by itself a node that has none. If
// they are many, it sums up those that are there with all their subcommands.
func (index commandIndex) list(c *call, nodes []string) string {
	names := index.names(c, nodes, false)
	if len(names) > commandsPerList {
		names = index.names(c, nodes, true)
	}
	return join(c, names, 0, room{lines: commandsPerList, bytes: 240})
}

// names puts one command of each node first, so that a cut hides as few nodes as it can.
func (index commandIndex) names(c *call, nodes []string, sumUp bool) []string {
	named := make(map[string]bool, len(nodes))
	for _, node := range nodes {
		named[node] = false
	}
	outside := func(command *framework.Command) bool {
		_, inside := named[command.Node]
		return !inside
	}
	var first, further []string
	for _, top := range index {
		parts := top.Runnable()
		whole := sumUp && len(parts) > 1 && !slices.ContainsFunc(parts, outside)
		if whole {
			first = append(first, c.T("all of %s", framework.Code(top.Path)))
		}
		for _, part := range slices.DeleteFunc(parts, outside) {
			switch {
			case whole:
			case named[part.Node]:
				further = append(further, framework.Code(part.Path))
			default:
				first = append(first, framework.Code(part.Path))
			}
			named[part.Node] = true
		}
	}
	for _, node := range nodes {
		if !named[node] {
			first = append(first, framework.Code(node))
		}
	}
	return append(first, further...)
}
