package pm

import (
	"slices"
	"strings"

	"github.com/usher-bot/usher/builtin/internal/target"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

type listArgs struct {
	About *string `arg:"about" help:"Short for a filter below: a #channel, a role, a user or a command"`
	Place *string `arg:"channel,keyword" help:"Only the rules that apply in this place"`
	Who   *string `arg:"role,keyword" help:"Only the rules for this role, user or group:NAME"`
	Node  *string `arg:"node,keyword" help:"Only the rules that reach this node or wildcard"`
	paging
	scopeFlags
}

func (listArgs) completers(with completion) completers {
	return completers{"channel": with.places, "role": with.subjects, "node": with.patterns}
}

func list(c *call, a listArgs) (framework.List, error) {
	a, err := c.withKeyword(a)
	if err != nil {
		return framework.List{}, err
	}
	matches, err := c.filter(a)
	if err != nil {
		return framework.List{}, err
	}
	rules, err := c.manager.Rules(c, c.target.Scope)
	if err != nil {
		return framework.List{}, err
	}
	var lines []string
	for _, rule := range rules {
		if matches(rule) {
			lines = append(lines, c.target.Rule(rule))
		}
	}
	switch {
	case len(rules) == 0:
		return c.pages(c.T("No rules yet."), nil, c.T("%s shows who may do what by default.", c.hint("pm nodes"))), nil
	case len(lines) < len(rules):
		return c.pages(bold(c.N("%d of %d rule", "%d of %d rules", len(rules), len(lines), len(rules))), lines), nil
	}
	return c.pages(bold(c.ruleCount(len(rules))), lines), nil
}

// withKeyword moves a filter that came without its keyword to where it belongs.
func (c *call) withKeyword(a listArgs) (listArgs, error) {
	if a.About == nil {
		return a, nil
	}
	slot, text := &a.Who, target.Plain(*a.About)
	switch word := strings.ToLower(text); {
	case slices.Contains([]string{"channel", "role", "node", "page", "频道", "身份组", "节点", "页"}, word):
		return a, framework.UserErrorf("`%s` needs a value after it.", word)
	case len(text) < 3 && target.IsID(text):
		return a, framework.UserErrorf("For that page, write %s.", c.hint("pm list page "+text))
	case strings.HasPrefix(text, "#") || strings.HasPrefix(text, "<#"):
		slot = &a.Place
	case len(c.commandsNamed(text)) > 0 || slices.Contains(pluginNames(c.manager), pluginOf(word)):
		slot = &a.Node
	}
	if *slot != nil {
		return a, framework.UserErrorf("%s is a second filter of its kind. Keep one.", framework.Code(text))
	}
	*slot = a.About
	return a, nil
}

func (c *call) nodesToList(text string) ([]string, error) {
	texts, err := expandBraces(text)
	if err != nil {
		return nil, err
	}
	return eachNode(texts, func(text string) ([]string, error) {
		node, err := c.nodeToList(text)
		return []string{node}, err
	})
}

// nodeToList is freer with names than a change may be.
func (c *call) nodeToList(text string) (string, error) {
	if plugin := strings.ToLower(text); slices.Contains(pluginNames(c.manager), plugin) {
		return plugin + ".*", nil
	}
	if named := c.commandsNamed(text); len(named) == 1 && named[0].Node != "" && !strings.Contains(text, ".") {
		return named[0].Node, nil
	}
	return c.parseNode(text)
}

// filter returns a test for the rules that were asked for, and the wider ones
// that apply there too.
func (c *call) filter(a listArgs) (func(permissions.Rule) bool, error) {
	placeID, err := optional(a.Place, c.target.FindPlace)
	if err != nil {
		return nil, err
	}
	who, err := optional(a.Who, c.target.FindSubject)
	if err != nil {
		return nil, err
	}
	nodes, err := optional(a.Node, c.nodesToList)
	if err != nil {
		return nil, err
	}
	var places []string
	if placeID != nil {
		place := c.target.Place(*placeID)
		places = []string{place.Thread, place.Channel, place.Category, ""}
	}
	return func(r permissions.Rule) bool {
		return (placeID == nil || slices.Contains(places, r.Place)) &&
			(who == nil || r.Subject == *who || isBroad(r.Subject)) &&
			(nodes == nil || slices.ContainsFunc(*nodes, func(node string) bool {
				return c.manager.Covers(r.Node, node) || c.manager.Covers(node, r.Node)
			}))
	}, nil
}

func isBroad(s permissions.Subject) bool {
	return s.Kind == permissions.SubjectEveryone || s.Kind == permissions.SubjectAnyone
}
