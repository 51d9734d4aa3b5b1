package pm

import (
	"slices"
	"strings"
	"time"

	"golang.org/x/text/width"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

const allow = "allow"

type addArgs struct {
	Node  string         `arg:"node" help:"A command, a node such as basics.command.ping, or a wildcard"`
	Place placeArg       `arg:"place" help:"A channel, category or thread, or * for everywhere"`
	Who   whoArg         `arg:"who" help:"A role, a user, group:NAME, or * for everyone"`
	Value string         `arg:"value" choices:"allow,deny" help:"What the rule says"`
	For   *time.Duration `arg:"for,flag" min:"1s" help:"How long the rule lasts, such as 2h or 7d"`
	termFlags
	changeFlags
}

func (addArgs) completers(with completion) completers {
	return completers{"node": with.patterns, "place": with.places, "who": with.subjects}
}

func add(c *call, a addArgs) error {
	rule := permissions.Rule{Allow: a.Value == allow, Until: c.after(a.For)}
	nodes, err := c.parseNodes(a.Node)
	if err != nil {
		return err
	}
	if rule.Place, err = c.target.FindPlace(string(a.Place)); err != nil {
		return err
	}
	if rule.Subject, err = c.target.FindSubject(string(a.Who)); err != nil {
		return err
	}
	if rule.When, rule.Meta, err = c.parseTerms(a.termFlags); err != nil {
		return err
	}
	return c.addRules(nodes, rule, a.DryRun)
}

// after returns the end of what lasts for a while, or zero if none is given.
func (c *call) after(length *time.Duration) time.Time {
	if length == nil {
		return time.Time{}
	}
	return c.host.Now().Add(*length)
}

// termFlags are on every command that adds an allow, as refusals and warnings advise them.
type termFlags struct {
	When []string `arg:"when,flag" help:"A condition that must hold, as key=value"`
	Meta []string `arg:"meta,flag" help:"A value for the plugin to read, as key=value"`
}

func (c *call) parseTerms(f termFlags) (when, meta map[string]string, err error) {
	if when, err = ParsePairs("--when", "bot="+c.Bot.Name(), f.When); err != nil {
		return nil, nil, err
	}
	meta, err = ParsePairs("--meta", "limit=50", f.Meta)
	return when, meta, err
}

// ParsePairs reads conditions or meta values. The flag and the example are for its errors.
func ParsePairs(flag, example string, typed []string) (map[string]string, error) {
	pairs := map[string]string{}
	for _, pair := range typed {
		key, value, ok := strings.Cut(width.Fold.String(pair), "=")
		if !ok {
			return nil, framework.UserErrorf("`%s` takes `key=value`, such as %s, not %s.", flag, framework.Code(example), framework.Code(pair))
		}
		if _, twice := pairs[key]; twice {
			return nil, framework.UserErrorf("`%s` has the key %s twice. Keep one.", flag, framework.Code(key))
		}
		pairs[key] = value
	}
	return pairs, nil
}

type setArgs struct {
	ID    int     `arg:"id" min:"1" help:"The rule's number"`
	Place *string `arg:"channel,keyword" help:"The new place, or * for everywhere"`
	Who   *string `arg:"role,keyword" help:"The new role, user or group:NAME, or * for everyone"`
	Node  *string `arg:"node,keyword" help:"The new command, node or wildcard"`
	Value *string `arg:"value,keyword" choices:"allow,deny" help:"What the rule is to say"`
	changeFlags
}

func (setArgs) completers(with completion) completers {
	return completers{"channel": with.places, "role": with.subjects, "node": with.patterns}
}

func set(c *call, a setArgs) error {
	if a.Place == nil && a.Who == nil && a.Value == nil && a.Node == nil {
		return framework.UserErrorf("Say what to change: `channel <place>`, `role <who>` or `value <allow/deny>`.")
	}
	place, err := optional(a.Place, c.target.FindPlace)
	if err != nil {
		return err
	}
	who, err := optional(a.Who, c.target.FindSubject)
	if err != nil {
		return err
	}
	nodes, err := optional(a.Node, c.parseNodes)
	if err != nil {
		return err
	}
	if nodes != nil && len(*nodes) != 1 {
		return framework.UserErrorf("A rule has one node. For several, use %s.", c.hint("pm add"))
	}
	edit := permissions.EditRule(a.ID, func(rule *permissions.Rule) {
		if nodes != nil {
			rule.Node = (*nodes)[0]
		}
		if place != nil {
			rule.Place = *place
		}
		if who != nil {
			rule.Subject = *who
		}
		if a.Value != nil {
			rule.Allow = *a.Value == allow
		}
	})
	return c.apply(change{Change: edit, dryRun: a.DryRun})
}

// optional parses an argument that may have been left out.
func optional[T any](text *string, parse func(string) (T, error)) (*T, error) {
	if text == nil {
		return nil, nil
	}
	value, err := parse(*text)
	return &value, err
}

type removeSingleArgs struct {
	ID int `arg:"id" min:"1" help:"The rule's number"`
	changeFlags
}

func removeSingle(c *call, a removeSingleArgs) error {
	return c.apply(change{Change: permissions.RemoveRule(a.ID), dryRun: a.DryRun})
}

type removeNodesArgs struct {
	Node string `arg:"node" help:"A node or wildcard, as the rules spell it"`
	changeFlags
}

func (removeNodesArgs) completers(with completion) completers {
	return completers{"node": with.patterns}
}

func removeNodes(c *call, a removeNodesArgs) error {
	nodes, err := c.nodesOfRules(a.Node)
	if err != nil {
		return err
	}
	return c.apply(change{
		Change: permissions.RemoveRules(func(r permissions.Rule) bool { return !r.Block && slices.Contains(nodes, r.Node) }),
		dryRun: a.DryRun,
		ifNone: c.T("Nothing to change: no rule names exactly %s.", some(c, nodes, framework.Code)),
	})
}

type removeSearchArgs struct {
	Place placeArg `arg:"place" help:"A channel, category or thread, or * for the rules that apply everywhere"`
	Who   string   `arg:"who" help:"A role, a user, group:NAME, or * for the rules for everyone"`
	changeFlags
}

func (removeSearchArgs) completers(with completion) completers {
	return completers{"place": with.places, "who": with.subjects}
}

func removeSearch(c *call, a removeSearchArgs) error {
	place, err := c.target.FindPlace(string(a.Place))
	if err != nil {
		return err
	}
	who, err := c.target.FindSubject(a.Who)
	if err != nil {
		return err
	}
	return c.apply(change{
		Change: permissions.RemoveRules(func(r permissions.Rule) bool { return r.Place == place && r.Subject == who }),
		dryRun: a.DryRun,
		ifNone: c.T("Nothing to change: no rule is for %s %s.", c.target.Name(who), c.target.Where(place)),
	})
}
