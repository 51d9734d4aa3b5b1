package pm

import (
	"slices"
	"strings"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/internal/spelling"
	"github.com/usher-bot/usher/permissions"
)

type checkArgs struct {
	Node  string   `arg:"node" help:"A command, or one node such as basics.command.ping"`
	Place placeArg `arg:"place" help:"A channel, category or thread, or * for no place in particular"`
	User  string   `arg:"user" slash:"user" help:"A member, or a role for someone who has only that"`
	paging
	scopeFlags
}

func (checkArgs) completers(with completion) completers {
	return completers{"node": with.nodes, "place": with.places}
}

func check(c *call, a checkArgs) (framework.List, error) {
	answer, err := c.answer(a.Node, string(a.Place), a.User)
	lines := append([]string{answer.Grounds}, answer.Notes...)
	for i, loss := range answer.Lost {
		line := "- " + loss.Rule + "\n  " + loss.Why
		if i == 0 {
			line = c.T("Also matched:") + "\n" + line
		}
		lines = append(lines, line)
	}
	return c.pages(answer.Verdict, lines), err
}

// Answer is a check in words.
type Answer struct {
	Allowed          bool
	Verdict, Grounds string
	Notes            []string
	Lost             []Loss
}

// Loss is a rule that did not decide.
type Loss struct{ Rule, Why string }

func (c *call) answer(node, place, user string) (Answer, error) {
	node, err := c.nodeToCheck(node)
	if err != nil {
		return Answer{}, err
	}
	request, whoWhere, err := c.question(user, place)
	if err != nil {
		return Answer{}, err
	}
	e, err := c.manager.Explain(c, node, &request)
	if err != nil {
		return Answer{}, err
	}
	a := Answer{
		Allowed: e.Allowed, Verdict: c.T("%s: %s for %s.", c.verdict(e.Allowed), framework.Code(e.Node), whoWhere),
		Grounds: c.grounds(e), Notes: slices.Concat(c.path(e.Path), c.caveats(e)),
	}
	for _, loss := range e.Lost {
		a.Lost = append(a.Lost, Loss{c.globalIf(loss.Global, c.target.Rule(loss.Rule)), c.T("lost because %s", loss.Why)})
	}
	return a, nil
}

// path shows how someone comes to be in a group that holds them only through another.
func (c *call) path(steps []permissions.Subject) []string {
	if len(steps) <= 2 {
		return nil
	}
	names := make([]string, len(steps))
	for i, step := range steps {
		names[i] = c.target.Name(step)
	}
	return []string{c.T("Through: %s", strings.Join(names, " → "))}
}

func isGlobal(e permissions.Explanation) bool {
	return e.Reason == permissions.ReasonGlobalRule || e.Reason == permissions.ReasonGlobalBlock
}

// question reads whom and where a check is about, and names them for the answer.
func (c *call) question(user, place string) (request permissions.Request, whoWhere string, err error) {
	placeID, err := c.target.FindPlace(place)
	if err != nil {
		return request, "", err
	}
	who, err := c.target.FindSubject(user)
	if err != nil {
		return request, "", err
	}
	switch whoWhere = c.target.Name(who); who.Kind {
	case permissions.SubjectGroup:
		return request, "", framework.UserErrorf("Name one of the group's members. %s lists them.", c.hint("pm group view "+who.ID))
	case permissions.SubjectGuildMembers:
		whoWhere = c.T("a member of %s with no roles", framework.Code("guild:"+who.ID))
	case permissions.SubjectRole:
		whoWhere = c.T("a member with only %s", whoWhere)
	case permissions.SubjectEveryone:
		whoWhere = c.T("a member with no roles")
	}
	if placeID != "" {
		whoWhere = c.T("%s in %s", whoWhere, c.target.PlaceName(placeID))
	}
	request, err = c.target.Request(who, placeID)
	if who.Kind == permissions.SubjectGuildMembers {
		request.Scope.Guild = who.ID
	}
	return request, whoWhere, err
}

func (c *call) verdict(allowed bool) string {
	if allowed {
		return c.T("Allowed")
	}
	return c.T("Denied")
}

func (c *call) globalIf(global bool, rule string) string {
	if global {
		return c.T("global %s", rule)
	}
	return rule
}

// grounds names what decided, in full.
func (c *call) grounds(e permissions.Explanation) string {
	switch {
	case e.Rule != nil:
		return c.T("Decided by %s", c.globalIf(isGlobal(e), c.target.Rule(*e.Rule)))
	case e.Grant != nil:
		return c.T("Decided by the plugin's default: %s.", c.grantText(*e.Grant))
	case e.Reason == permissions.ReasonOwner:
		return c.T("They are a bot owner, and may do everything.")
	case e.Reason == permissions.ReasonAdmin:
		return c.T("They are an admin of this server, whom its rules do not bind.")
	case e.Reason == permissions.ReasonOwnerOnly:
		return c.T("The node is for bot owners only.")
	}
	return c.T("No rule or default allows it.")
}

// shortGrounds names what decided, in a word or two.
func (c *call) shortGrounds(e permissions.Explanation) string {
	if e.Rule != nil {
		return c.globalIf(isGlobal(e), c.T("rule %d", e.Rule.ID))
	}
	return map[permissions.Reason]string{
		permissions.ReasonDefault:   c.T("default"),
		permissions.ReasonOwner:     c.T("bot owner"),
		permissions.ReasonAdmin:     c.T("admin"),
		permissions.ReasonOwnerOnly: c.T("owners only"),
		permissions.ReasonNoRule:    c.T("no rule"),
	}[e.Reason]
}

// caveats lists what else bears on whether a command runs.
func (c *call) caveats(e permissions.Explanation) []string {
	var lines []string
	if e.Err != nil {
		c.Log.Warn().Err(e.Err).Str("node", e.Node).Msg("a condition could not be worked out")
		lines = append(lines, c.T("Note: a condition could not be worked out, which counts against them. The bot's log has the cause."))
	}
	if _, known := c.manager.Lookup(e.Node); !known {
		return append(lines, c.T("Note: %s", c.unknownNode(e.Node, spelling.Nearest(e.Node, nodeNames(c.manager)))))
	}
	if e.Blocked && !isCommandNode(e.Node) {
		lines = append(lines, c.T("Note: a block stops commands only. A plugin that screens chat goes by the other rules."))
	}
	if plugin := pluginOf(e.Node); c.pluginsOff()[plugin] {
		lines = append(lines, c.T("Note: the plugin %s is turned off here, so nobody can use it.", framework.Code(plugin)))
	} else if e.Reason == permissions.ReasonNoRule {
		lines = append(lines, c.T("To allow it: %s", c.hint("pm add "+e.Node+" <place> <who> allow")))
	}
	return lines
}

// pluginsOff holds the plugins that some bot of the guild loads, and none runs there.
func (c *call) pluginsOff() map[string]bool {
	off := map[string]bool{}
	for _, bot := range c.target.Bots {
		for _, state := range bot.Plugins(c.target.Scope.Guild) {
			if _, seen := off[state.Name]; state.On || !seen {
				off[state.Name] = !state.On
			}
		}
	}
	return off
}

func isCommandNode(node string) bool { return strings.HasPrefix(node, pluginOf(node)+".command.") }

func pluginOf(node string) string {
	plugin, _, _ := strings.Cut(node, ".")
	return plugin
}
