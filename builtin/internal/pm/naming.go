package pm

import (
	"slices"
	"strings"

	"github.com/usher-bot/usher/builtin/internal/target"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/internal/spelling"
	"github.com/usher-bot/usher/permissions"
)

// commandsNamed returns the commands that text names, with spaces or dots
// between its words. There are several when plugins share a name.
func (c *call) commandsNamed(text string) []*framework.Command {
	text = strings.TrimPrefix(strings.TrimPrefix(target.Plain(text), c.Prefix()), "/")
	var found []*framework.Command
	level := []*framework.Command(c.commands())
	for word := range strings.FieldsSeq(strings.ReplaceAll(text, ".", " ")) {
		found = slices.DeleteFunc(level, func(command *framework.Command) bool { return !command.Is(word) })
		level = nil
		for _, command := range found {
			level = append(level, command.Subcommands...)
		}
	}
	return found
}

// patternOf returns a command's node or, if it only holds subcommands, the
// wildcard of theirs. That is "" if it would reach other nodes, or miss some.
func (c *call) patternOf(command *framework.Command) string {
	if command.Node != "" {
		return command.Node
	}
	var nodes []string
	for _, part := range command.Runnable() {
		nodes = append(nodes, part.Node)
	}
	slices.Sort(nodes)
	nodes = slices.Compact(nodes)
	shortest := slices.MinFunc(nodes, func(a, b string) int { return strings.Count(a, ".") - strings.Count(b, ".") })
	wildcard := shortest[:strings.LastIndexByte(shortest, '.')+1] + "*"
	reached := slices.DeleteFunc(nodeNames(c.manager), func(node string) bool { return !c.manager.Covers(wildcard, node) })
	if !slices.Equal(nodes, reached) {
		return ""
	}
	return wildcard
}

// parseNode reads what a rule is to name. Every node has a dot, so a text with
// none may be a command's name. It stands for the node only if that is beyond
// doubt: allowing `pm undo` must not hand out all of pm.modify unawares.
func (c *call) parseNode(text string) (string, error) {
	named := c.commandsNamed(text)
	if holder := c.holderOf(text); holder != nil {
		named = []*framework.Command{holder}
	} else if len(named) == 0 || strings.ContainsAny(strings.TrimPrefix(text, c.Prefix()), ".:") {
		return permissions.ParseNode(target.Plain(text))
	}
	pattern := c.patternOf(named[0])
	switch {
	case len(named) > 1:
		return "", c.severalCommands(text, named)
	case pattern == "":
		return "", framework.UserErrorf("%s has no one node. %s names those of its parts.",
			framework.Code(text), framework.Code(c.Prefix()+"help "+named[0].Path))
	case c.commands().sharing(pattern) > commandIndex(named).sharing(pattern):
		return "", framework.UserErrorf("%s shares its node with other commands. For all of them, write %s.",
			framework.Code(text), framework.Code(pattern))
	}
	return pattern, nil
}

// sharing counts the commands that need a node.
func (index commandIndex) sharing(node string) (count int) {
	for _, top := range index {
		for _, part := range top.Runnable() {
			if part.Node == node {
				count++
			}
		}
	}
	return count
}

func (c *call) severalCommands(text string, named []*framework.Command) error {
	return framework.UserErrorf("Several plugins have a command %s. Write the node of one: %s.", framework.Code(text),
		some(c, named, func(command *framework.Command) string { return framework.Code(command.Runnable()[0].Node) }))
}

// nodeToCheck takes the name of a command for its node. An answer about the
// node `ping`, which nothing asks for, would mislead.
func (c *call) nodeToCheck(text string) (string, error) {
	node, err := permissions.ParseNode(target.Plain(text))
	if _, known := c.manager.Lookup(node); known {
		return node, nil
	}
	named := c.commandsNamed(text)
	if holder := c.holderOf(text); holder != nil {
		named = []*framework.Command{holder}
	}
	switch {
	case len(named) > 1:
		return "", c.severalCommands(text, named)
	case len(named) == 1 && named[0].Node == "":
		return "", framework.UserErrorf("%s has several parts. Check one, in quotes, such as %s.",
			framework.Code(text), framework.Code(`"`+named[0].Runnable()[0].Path+`"`))
	case len(named) == 1:
		return named[0].Node, nil
	case slices.Contains(pluginNames(c.manager), node):
		return "", framework.UserErrorf("%s is a plugin. Check one of its commands or nodes: %s lists them.",
			framework.Code(text), c.hint("pm nodes "+node))
	}
	return node, err
}

// unknownNode offers the node of a command whose name was typed in its place,
// if with a slip, or else the nearest.
func (c *call) unknownNode(node, nearest string) string {
	named := c.commandsNamed(node)
	if len(named) == 0 && nearest != node+".*" {
		named = slices.DeleteFunc(c.commands(), func(top *framework.Command) bool { return !spelling.OneSlip(node, top.Name) })
	}
	if len(named) > 0 && c.patternOf(named[0]) != "" {
		nearest = c.patternOf(named[0])
	}
	if nearest != "" {
		return c.T("the node %s is unknown. The nearest is %s.", framework.Code(node), framework.Code(nearest))
	}
	return c.T("the node %s is unknown.", framework.Code(node))
}
