package pm

import (
	"slices"
	"strings"

	"github.com/usher-bot/usher/builtin/internal/target"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

// mostAtOnce is how many nodes or members one command may name.
const mostAtOnce = 50

// mostExpansions bounds the work on braces, whose texts multiply.
const mostExpansions = 10 * mostAtOnce

// parseNodes is parseNode for a text that may have braces, as in tags.{add,remove}.
func (c *call) parseNodes(text string) ([]string, error) {
	texts, err := expandBraces(text)
	if err != nil {
		return nil, err
	}
	return eachNode(texts, func(text string) ([]string, error) {
		if parts := c.nodesBelow(text); len(parts) > 0 {
			return parts, nil
		}
		node, err := c.parseNode(text)
		return []string{node}, err
	})
}

// nodesOfRules is parseNodes for finding rules, where one that spells out the very
// text, as an import can make, must stay within reach.
func (c *call) nodesOfRules(text string) ([]string, error) {
	rules, err := c.manager.Rules(c, c.target.Scope)
	if err != nil {
		return nil, err
	}
	node, _ := permissions.ParseNode(target.Plain(text))
	if slices.ContainsFunc(rules, func(r permissions.Rule) bool { return r.Node == node }) {
		return []string{node}, nil
	}
	return c.parseNodes(text)
}

func eachNode(texts []string, parse func(string) ([]string, error)) ([]string, error) {
	var all []string
	for _, text := range texts {
		nodes, err := parse(text)
		if err != nil {
			return nil, err
		}
		for _, node := range nodes {
			if !slices.Contains(all, node) {
				all = append(all, node)
			}
		}
		if len(all) > mostAtOnce {
			return nil, tooManyNodes()
		}
	}
	return all, nil
}

// holderOf returns the command that only holds subcommands, and whose node text
// would be if it had one.
func (c *call) holderOf(text string) *framework.Command {
	node, _ := permissions.ParseNode(target.Plain(text))
	plugin, path, ok := strings.Cut(node, ".command.")
	if _, known := c.manager.Lookup(node); known || !ok {
		return nil
	}
	for _, command := range c.commandsNamed(path) {
		if command.Plugin == plugin && command.Node == "" {
			return command
		}
	}
	return nil
}

// nodesBelow reads the node of a command that only holds subcommands as theirs. It
// returns none if that would hand out other commands too.
func (c *call) nodesBelow(text string) []string {
	holder := c.holderOf(text)
	if holder == nil {
		return nil
	}
	var nodes []string
	for _, part := range holder.Runnable() {
		nodes = append(nodes, part.Node)
	}
	slices.Sort(nodes)
	if pattern := c.patternOf(holder); pattern != "" {
		return []string{pattern}
	}
	if slices.ContainsFunc(nodes, func(node string) bool { return c.commands().sharing(node) > (commandIndex{holder}).sharing(node) }) {
		return nil
	}
	return slices.Compact(nodes)
}

// addRules makes one change of a rule for each node.
func (c *call) addRules(nodes []string, rule permissions.Rule, dryRun bool) error {
	changes := make([]permissions.Change, len(nodes))
	for i, node := range nodes {
		rule.Node = node
		changes[i] = permissions.AddRule(rule)
	}
	ch := change{Change: together(changes), dryRun: dryRun}
	if rule.Node == "*" && !rule.Allow && rule.Subject.Kind == permissions.SubjectUser {
		ch.ifRefused = c.T("Deny them the commands or tiers that you hold, one rule for each. %s lists the tiers.", c.hint("pm nodes"))
	}
	return c.apply(ch)
}

func together(changes []permissions.Change) permissions.Change {
	if len(changes) == 1 {
		return changes[0]
	}
	return permissions.Batch(changes...)
}

// expandBraces returns the texts that a{b,c}d stands for. Braces may follow each
// other, and nest.
func expandBraces(text string) ([]string, error) {
	plain := strings.NewReplacer("｛", "{", "｝", "}", "，", ",", "、", ",").Replace(target.Plain(text))
	if !strings.ContainsAny(plain, "{}") {
		return []string{text}, nil
	}
	var done []string
	for todo, steps := []string{plain}, 0; len(todo) > 0; steps++ {
		next := todo[0]
		todo = todo[1:]
		end := strings.IndexByte(next, '}')
		start := strings.LastIndexByte(next[:max(end, 0)], '{')
		switch {
		case !strings.ContainsAny(next, "{}"):
			done = append(done, next)
			continue
		case start < 0:
			return nil, framework.UserErrorf("The braces of %s do not pair up. Write them with no spaces, as in `{ping,roll}`.", framework.Code(text))
		}
		for part := range strings.SplitSeq(next[start+1:end], ",") {
			if part = strings.TrimSpace(part); part == "" {
				return nil, framework.UserErrorf("The braces of %s have an empty part.", framework.Code(text))
			}
			if todo = append(todo, next[:start]+part+next[end+1:]); steps+len(todo) > mostExpansions {
				return nil, tooManyNodes()
			}
		}
	}
	return done, nil
}

func tooManyNodes() error {
	return framework.UserErrorf("Name at most %d nodes at a time. A wildcard can stand for many.", mostAtOnce)
}
