package pm

import (
	"strconv"
	"strings"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/internal/spelling"
	"github.com/usher-bot/usher/permissions"
)

type checkArgs struct {
	Node  string `arg:"node" help:"One node, such as basics.command.ping"`
	Place string `arg:"place" help:"A channel, category or thread, or * for no place in particular"`
	User  string `arg:"user" slash:"user" help:"A member, or a role for someone who has only that"`
	scopeFlags
}

func (checkArgs) completers(with completion) completers {
	return completers{"node": with.nodes, "place": with.places}
}

func check(c *call, a checkArgs) error {
	node, err := parseNode(a.Node)
	if err != nil {
		return err
	}
	request, whoWhere, err := c.question(a.User, a.Place)
	if err != nil {
		return err
	}
	e, err := c.manager.Explain(c, node, &request)
	if err != nil {
		return err
	}
	lines := []string{verdict(e.Allowed) + ": " + framework.Code(e.Node) + " for " + whoWhere + ".", c.grounds(e)}
	lines = append(lines, fit(e.Lost, 0, room{lines: 10, bytes: 1200}, func(l permissions.Loss) string {
		return "Lost, because " + l.Why.String() + ":\n" + globalIf(l.Global) + c.target.Rule(l.Rule)
	})...)
	return c.say(append(lines, c.caveats(e)...)...)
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
	case permissions.SubjectRole:
		whoWhere = "a member with only " + whoWhere
	case permissions.SubjectEveryone:
		whoWhere = "a member with no roles"
	}
	if placeID != "" {
		whoWhere += " " + c.target.Where(placeID)
	}
	request, err = c.target.Request(who, placeID)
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
	if plugin := pluginOf(e.Node); c.isOff(plugin) {
		lines = append(lines, "Note: the plugin "+framework.Code(plugin)+" is turned off here, so nobody can use it.")
	}
	return lines
}

// isOff reports whether some bot of the guild loads the plugin, and none runs it there.
func (c *call) isOff(plugin string) bool {
	off := false
	for _, bot := range c.target.Bots {
		for _, state := range bot.Plugins(c.target.Scope.Guild) {
			if state.Name == plugin && state.On {
				return false
			}
			off = off || state.Name == plugin
		}
	}
	return off
}

func pluginOf(node string) string {
	plugin, _, _ := strings.Cut(node, ".")
	return plugin
}

type effectiveArgs struct {
	User  string  `arg:"user" slash:"user" help:"A member, or a role for someone who has only that"`
	Place *string `arg:"place" help:"A channel, category or thread, or *; this channel if left out"`
	paging
	scopeFlags
}

func (effectiveArgs) completers(with completion) completers { return completers{"place": with.places} }

func effective(c *call, a effectiveArgs) (framework.List, error) {
	place := "*"
	if a.Place != nil {
		place = *a.Place
	} else if c.GuildID != "" && c.GuildID == c.target.Scope.Guild && c.Message.ChannelID != framework.ConsoleChannel {
		place = c.Message.ChannelID
	}
	request, whoWhere, err := c.question(a.User, place)
	if err != nil {
		return framework.List{}, err
	}
	all, err := c.manager.Effective(c, &request)
	var allowed, denied []string
	for _, e := range all {
		line := verdict(e.Allowed) + " " + framework.Code(e.Node) + " (" + shortGrounds(e) + ")"
		if e.Allowed {
			allowed = append(allowed, line)
		} else {
			denied = append(denied, line)
		}
	}
	title := "**" + strconv.Itoa(len(allowed)) + " of " + count(len(all), "node") + "** for " + whoWhere
	return c.pages(title, append(allowed, denied...)), err
}
