package builtin

import (
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/internal/duration"
)

// longestUsage is where a usage line stops being readable on a phone.
const longestUsage = 160

// explain returns the lines of one command's help.
func (h help) explain(c *framework.Context, command *framework.Command) []string {
	lines := []string{summary(c, command)}
	request := c.Request()
	runsItself := command.Node != "" &&
		(len(command.Subcommands) == 0 || h.host.Permissions().Check(c, command.Node, &request).Allowed)
	params := visibleParams(c, command)
	if runsItself {
		lines = append(lines, "Usage: "+usage(c.Prefix()+command.Path, params))
	}
	if len(command.Aliases) > 0 {
		lines = append(lines, "Aliases: "+codes(command.Aliases))
	}
	if runsItself {
		lines = append(lines, requirements(command)...)
	}
	if runsItself || command.Node == "" {
		lines = append(lines, paragraphs(strings.ReplaceAll(command.Help, "{{PREFIX}}", c.Prefix()))...)
	}
	if runsItself {
		for _, param := range params {
			lines = append(lines, describeParam(param))
		}
	}
	for _, sub := range command.Subcommands {
		if c.MayRun(sub) {
			lines = append(lines, summary(c, sub))
		}
	}
	return lines
}

// visibleParams leaves out the built-ins' flags that only bot owners may give.
func visibleParams(c *framework.Context, command *framework.Command) []framework.Param {
	return slices.DeleteFunc(slices.Clone(command.Params), func(p framework.Param) bool {
		return command.Plugin == pluginName && !c.IsOwner() && (p.Name == "global" || p.Name == "guild")
	})
}

func usage(path string, params []framework.Param) string {
	whole, required := path, path
	for _, param := range params {
		whole += " " + param.Usage()
		if param.Required {
			required += " " + param.Usage()
		}
	}
	if utf8.RuneCountInString(whole) > longestUsage {
		return framework.Code(required + " [options...]")
	}
	return framework.Code(whole)
}

func requirements(command *framework.Command) []string {
	lines := []string{"Needs: " + framework.Code(command.Node)}
	if len(command.Nodes) > 0 {
		lines = append(lines, "Also checks: "+codes(command.Nodes))
	}
	if wait := command.Cooldown.Wait; wait > 0 {
		per := map[framework.Per]string{
			framework.PerUser: "member", framework.PerChannel: "channel", framework.PerGuild: "server",
		}
		lines = append(lines, "Cooldown: "+duration.Format(wait)+" per "+per[command.Cooldown.Per])
	}
	return lines
}

func describeParam(p framework.Param) string {
	var notes []string
	if p.Min != nil {
		notes = append(notes, "at least "+bound(p, *p.Min))
	}
	if p.Max != nil {
		notes = append(notes, "at most "+bound(p, *p.Max))
	}
	if p.Default != "" {
		notes = append(notes, "default "+framework.Escape(p.Default))
	}
	text := p.Help
	if len(notes) > 0 {
		text = strings.TrimSpace(text + " (" + strings.Join(notes, ", ") + ")")
	}
	if text == "" {
		return framework.Code(p.Usage())
	}
	return framework.Code(p.Usage()) + " - " + text
}

func bound(p framework.Param, value float64) string {
	number := strconv.FormatFloat(value, 'f', -1, 64)
	switch {
	case p.Type == framework.ParamDuration:
		return duration.Format(time.Duration(value))
	case p.Type != framework.ParamText:
		return number
	case value == 1:
		return "1 character"
	}
	return number + " characters"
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

func codes(words []string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = framework.Code(word)
	}
	return strings.Join(quoted, ", ")
}
