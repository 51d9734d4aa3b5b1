package builtin

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/usher-bot/usher/builtin/internal/target"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/internal/phrase"
)

// Beyond these, a line stops being readable on a phone.
const (
	longestUsage = 160
	mostNodes    = 6
)

// explain returns the lines of one command's help, the most needed first.
func (h help) explain(c *framework.Context, command *framework.Command) []string {
	lines := []string{framework.Code(c.Prefix()+command.Path) + " - " + c.Describe(command.Plugin, command.Description)}
	runsItself := h.runsItself(c, command)
	if runsItself {
		params := visibleParams(c, command)
		lines = append(lines, c.T("Usage: %s", usage(c.Prefix()+command.Path, params)))
		for _, param := range params {
			lines = append(lines, strings.TrimSpace("- "+framework.Code(param.Usage())+" "+aboutParam(c, command.Plugin, param)))
		}
	}
	if runsItself || command.Node == "" {
		lines = append(lines, paragraphs(withPrefix(c.Describe(command.Plugin, command.Help), c.Prefix()))...)
	}
	for _, sub := range command.Subcommands {
		if c.MayRun(sub) {
			lines = append(lines, "- "+h.summary(c, sub))
		}
	}
	switch label := framework.Escape(c.Describe(command.Plugin, command.Label)); command.RightClick {
	case framework.RightClickMessage:
		lines = append(lines, c.T("Send it as a reply to a message, or right-click the message and choose Apps, then %s.", label))
	case framework.RightClickUser:
		lines = append(lines, c.T("Name a member or reply to their message, or right-click them and choose Apps, then %s.", label))
	case framework.NoRightClick:
	}
	if len(command.Aliases) > 0 {
		lines = append(lines, c.T("Aliases: %s", codes(command.Aliases)))
	}
	if runsItself {
		return slices.Concat(lines, requirements(c, command), h.holders(c, command))
	}
	return append(lines, c.T("Nodes: %s", h.nodesBelow(c, command)))
}

// runsItself reports whether the sender may run a command without a subcommand,
// given that they may run some part of it.
func (h help) runsItself(c *framework.Context, command *framework.Command) bool {
	request := c.Request()
	return command.Node != "" &&
		(len(command.Subcommands) == 0 || h.host.Permissions().Check(c, command.Node, &request).Allowed)
}

// holders says which of the platform's permissions open a command by default.
func (h help) holders(c *framework.Context, command *framework.Command) []string {
	var lines []string
	for _, g := range h.host.Permissions().Defaults(command.Node) {
		if g.Holders != 0 && g.User == "" && cmp.Or(g.Guild, c.GuildID) == c.GuildID && cmp.Or(g.Platform, c.Bot.Platform()) == c.Bot.Platform() {
			lines = append(lines, c.T("Open by default to members with %s", target.PermissionNames(c, g.Holders)))
		}
	}
	return slices.Compact(lines)
}

// nodesBelow names the nodes of the subcommands that the sender may run.
func (h help) nodesBelow(c *framework.Context, command *framework.Command) string {
	var nodes []string
	for _, part := range command.Runnable() {
		if !slices.Contains(nodes, part.Node) && c.MayRun(part) && h.runsItself(c, part) {
			nodes = append(nodes, part.Node)
		}
	}
	if len(nodes) > mostNodes {
		return c.T("%s and %d more", codes(nodes[:mostNodes]), len(nodes)-mostNodes)
	}
	return c.T("%s", codes(nodes))
}

// visibleParams leaves out the built-ins' arguments that the sender may not give.
func visibleParams(c *framework.Context, command *framework.Command) []framework.Param {
	barred := map[string]bool{"global": !c.IsOwner(), "guild": !c.IsOwner(), "path": !c.Message.Operator}
	return slices.DeleteFunc(slices.Clone(command.Params), func(p framework.Param) bool {
		return command.Plugin == pluginName && barred[p.Name]
	})
}

// shortUsage returns a command with the arguments that it cannot do without.
func shortUsage(path string, params []framework.Param) string {
	for _, param := range params {
		if param.Required {
			path += " " + param.Usage()
		}
	}
	return path
}

func usage(path string, params []framework.Param) string {
	whole := path
	for _, param := range params {
		whole += " " + param.Usage()
	}
	if utf8.RuneCountInString(whole) > longestUsage {
		return framework.Code(shortUsage(path, params) + " [options...]")
	}
	return framework.Code(whole)
}

func requirements(c *framework.Context, command *framework.Command) []string {
	lines := []string{c.T("Needs: %s", framework.Code(command.Node))}
	if len(command.Nodes) > 0 {
		lines = append(lines, c.T("Also checks: %s", codes(command.Nodes)))
	}
	switch wait := c.Duration(command.Cooldown.Wait); {
	case command.Cooldown.Wait <= 0:
	case command.Cooldown.Per == framework.PerChannel:
		lines = append(lines, c.T("Cooldown: %s per channel", wait))
	case command.Cooldown.Per == framework.PerGuild:
		lines = append(lines, c.T("Cooldown: %s per server", wait))
	default:
		lines = append(lines, c.T("Cooldown: %s per member", wait))
	}
	return lines
}

// aboutParam returns the help of an argument or setting, with its bounds and default.
func aboutParam(c *framework.Context, plugin string, p framework.Param) string {
	var notes []string
	if limits := bounds(c, p); limits != "" {
		notes = append(notes, limits)
	}
	if p.Default != "" {
		notes = append(notes, c.T("default %s", framework.Escape(p.Default)))
	}
	text := c.Describe(plugin, p.Help)
	if len(notes) > 0 {
		text = c.T("%s (%s)", text, phrase.Commas(notes))
	}
	return strings.TrimSpace(text)
}

func bounds(c *framework.Context, p framework.Param) string {
	show := func(value *float64) string {
		if p.Type == framework.ParamDuration {
			return c.Duration(time.Duration(*value))
		}
		return strconv.FormatFloat(*value, 'f', -1, 64)
	}
	var text string
	switch {
	case p.Min != nil && p.Max != nil:
		text = c.T("%s to %s", show(p.Min), show(p.Max))
	case p.Min != nil:
		text = c.T("at least %s", show(p.Min))
	case p.Max != nil:
		text = c.T("at most %s", show(p.Max))
	default:
		return ""
	}
	if p.Type == framework.ParamText {
		return c.T("length %s", text)
	}
	return text
}

// withPrefix fills in {{PREFIX}}. An admin chose the prefix, so it is quoted to
// suit where it stands: inside code, or in the text around it.
func withPrefix(help, prefix string) string {
	parts := strings.Split(help, "{{PREFIX}}")
	inCode := false
	for i, part := range parts[:len(parts)-1] {
		fences := strings.FieldsFunc(part, func(r rune) bool { return r != '`' })
		if inCode = inCode != (len(fences)%2 == 1); inCode {
			parts[i] += strings.Trim(framework.Code(prefix), "`")
		} else {
			parts[i] += framework.Escape(prefix)
		}
	}
	return strings.Join(parts, "")
}

// paragraphs splits a help text where a page may end: at any line end outside a
// code block.
func paragraphs(text string) []string {
	var all []string
	fenced := false
	for line := range strings.Lines(strings.TrimSpace(text)) {
		line = strings.TrimRight(line, "\r\n")
		if fenced {
			all[len(all)-1] += "\n" + line
		} else {
			all = append(all, line)
		}
		fenced = fenced != (strings.Count(line, "```")%2 == 1)
	}
	return all
}

func codes(words []string) phrase.List[string] {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = framework.Code(word)
	}
	return phrase.Commas(quoted)
}
