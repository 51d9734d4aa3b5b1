package pm

import (
	"fmt"
	"strconv"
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

func check(c *call, a checkArgs) (list framework.List, err error) {
	node, err := c.nodeToCheck(a.Node)
	if err != nil {
		return list, err
	}
	request, whoWhere, err := c.question(a.User, string(a.Place))
	if err != nil {
		return list, err
	}
	e, err := c.manager.Explain(c, node, &request)
	if err != nil {
		return list, err
	}
	lines := append([]string{c.grounds(e)}, c.caveats(e)...)
	for i, loss := range e.Lost {
		line := "- " + globalIf(loss.Global) + c.target.Rule(loss.Rule) + "\n  lost because " + loss.Why.String()
		if i == 0 {
			line = "Also matched:\n" + line
		}
		lines = append(lines, line)
	}
	return c.pages(verdict(e.Allowed)+": "+framework.Code(e.Node)+" for "+whoWhere+".", lines), nil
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
		whoWhere = fmt.Sprintf("a member of %s with no roles", framework.Code("guild:"+who.ID))
	case permissions.SubjectRole:
		whoWhere = "a member with only " + whoWhere
	case permissions.SubjectEveryone:
		whoWhere = "a member with no roles"
	}
	if placeID != "" {
		whoWhere += " " + c.target.Where(placeID)
	}
	request, err = c.target.Request(who, placeID)
	if who.Kind == permissions.SubjectGuildMembers {
		request.Scope.Guild = who.ID
	}
	return request, whoWhere, err
}

func verdict(allowed bool) string {
	if allowed {
		return "Allowed"
	}
	return "Denied"
}

func globalIf(global bool) string {
	if global {
		return "global "
	}
	return ""
}

// grounds names what decided, in full.
func (c *call) grounds(e permissions.Explanation) string {
	switch {
	case e.Rule != nil:
		return "Decided by " + globalIf(e.Reason == permissions.ReasonGlobalRule) + c.target.Rule(*e.Rule)
	case e.Grant != nil:
		return "Decided by the plugin's default: " + c.grantText(*e.Grant) + "."
	case e.Reason == permissions.ReasonOwner:
		return "They are a bot owner, and may do everything."
	case e.Reason == permissions.ReasonAdmin:
		return "They are an admin of this server, whom its rules do not bind."
	case e.Reason == permissions.ReasonOwnerOnly:
		return "The node is for bot owners only."
	}
	return "No rule or default allows it."
}

// shortGrounds names what decided, in a word or two.
func shortGrounds(e permissions.Explanation) string {
	if e.Rule != nil {
		return globalIf(e.Reason == permissions.ReasonGlobalRule) + "rule " + strconv.Itoa(e.Rule.ID)
	}
	return map[permissions.Reason]string{
		permissions.ReasonDefault:   "default",
		permissions.ReasonOwner:     "bot owner",
		permissions.ReasonAdmin:     "admin",
		permissions.ReasonOwnerOnly: "owners only",
		permissions.ReasonNoRule:    "no rule",
	}[e.Reason]
}

// caveats lists what else bears on whether a command runs.
func (c *call) caveats(e permissions.Explanation) []string {
	var lines []string
	if e.Err != nil {
		c.Log.Warn().Err(e.Err).Str("node", e.Node).Msg("a condition could not be worked out")
		lines = append(lines, "Note: a condition could not be worked out, which counts against them. The bot's log has the cause.")
	}
	if _, known := c.manager.Lookup(e.Node); !known {
		return append(lines, "Note: "+c.unknownNode(e.Node, spelling.Nearest(e.Node, nodeNames(c.manager))))
	}
	if plugin := pluginOf(e.Node); c.pluginsOff()[plugin] {
		lines = append(lines, "Note: the plugin "+framework.Code(plugin)+" is turned off here, so nobody can use it.")
	} else if e.Reason == permissions.ReasonNoRule {
		lines = append(lines, "To allow it: "+c.hint("pm add "+e.Node+" <place> <who> allow"))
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

func pluginOf(node string) string {
	plugin, _, _ := strings.Cut(node, ".")
	return plugin
}
