package builtin

import (
	"slices"
	"strconv"
	"strings"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/internal/spelling"
)

type helpArgs struct {
	Command []string `arg:"command,optional" help:"A command, with its subcommand if it has one, or a plugin"`
	Page    int      `arg:"page,keyword" default:"1" min:"1" help:"The page to show"`
}

type help struct{ host *framework.Host }

func (h help) command() framework.CommandExecutor {
	return framework.Typed(framework.Metadata{
		Name:        "help",
		Description: "List your commands, or explain one",
		Complete:    map[string]framework.Completer{"command": commandNames},
	}, h.run)
}

func (h help) run(c *framework.Context, a helpArgs) error {
	words := strings.Fields(strings.Join(a.Command, " "))
	if len(words) == 1 && len(findCommands(c, words)) == 0 {
		if page, err := strconv.Atoi(words[0]); err == nil {
			words, a.Page = nil, page
		}
	}
	return c.ReplyList(a.Page, func(c *framework.Context) (framework.List, error) {
		if len(words) == 0 {
			return h.overview(c, c.Commands()), nil
		}
		return h.topic(c, words)
	})
}

// topic looks only among what the sender may run, so that a command that is
// denied to them gets the same answer as one that does not exist.
func (h help) topic(c *framework.Context, words []string) (framework.List, error) {
	var list framework.List
	for _, command := range findCommands(c, words) {
		list.Lines = append(list.Lines, h.explain(c, command)...)
		if len(command.Subcommands) > 0 {
			list.Footer = c.T("%s explains one.", framework.Code(c.Prefix()+"help "+command.Path+" <subcommand>"))
		}
	}
	if len(list.Lines) > 0 {
		return list, nil
	}
	typed := strings.Join(words, " ")
	ofPlugin := slices.DeleteFunc(c.Commands(), func(command *framework.Command) bool {
		return !strings.EqualFold(command.Plugin, typed)
	})
	if len(ofPlugin) > 0 {
		return h.overview(c, withSubcommands(c, ofPlugin)), nil
	}
	if meant := meantCommand(c, typed); meant != "" {
		return list, framework.UserErrorf("You have no command %s here. Did you mean %s?", framework.Code(typed), framework.Code(meant))
	}
	return list, framework.UserErrorf("You have no command %s here. %s lists yours.", framework.Code(typed), framework.Code(c.Prefix()+"help"))
}

// meantCommand returns the sender's command that typed is one slip from, or is
// the node or last word of.
func meantCommand(c *framework.Context, typed string) string {
	if nearest := spelling.Nearest(typed, paths(c)); nearest != "" && spelling.OneSlip(typed, nearest) {
		return nearest
	}
	near := slices.DeleteFunc(withSubcommands(c, c.Commands()), func(command *framework.Command) bool {
		return !command.Is(typed) && (!strings.EqualFold(command.Node, typed) || len(command.Subcommands) > 0)
	})
	if len(near) == 0 {
		return ""
	}
	return slices.MinFunc(near, func(a, b *framework.Command) int { return len(a.Path) - len(b.Path) }).Path
}

func (h help) overview(c *framework.Context, commands []*framework.Command) framework.List {
	list := framework.List{Footer: c.T("%s explains one.", framework.Code(c.Prefix()+"help <command>"))}
	var plugin string
	for _, command := range commands {
		line := h.summary(c, command)
		if command.Plugin != plugin {
			plugin = command.Plugin
			line = "**" + framework.Escape(plugin) + "**\n" + line
		}
		list.Lines = append(list.Lines, line)
	}
	return list
}

func (h help) summary(c *framework.Context, command *framework.Command) string {
	typed := c.Prefix() + command.Path
	if h.runsItself(c, command) {
		typed = shortUsage(typed, command.Params)
	}
	return framework.Code(typed) + " - " + c.Describe(command.Plugin, command.Description)
}

// findCommands returns the commands at a path that the sender may run. There
// are several when plugins share a name.
func findCommands(c *framework.Context, words []string) []*framework.Command {
	bare := strings.TrimPrefix(strings.TrimPrefix(words[0], c.Prefix()), "/")
	found := slices.DeleteFunc(c.Commands(), func(command *framework.Command) bool {
		return !command.Is(words[0]) && !command.Is(bare)
	})
	for _, word := range words[1:] {
		var below []*framework.Command
		for _, command := range found {
			for _, sub := range command.Subcommands {
				if sub.Is(word) && c.MayRun(sub) {
					below = append(below, sub)
				}
			}
		}
		found = below
	}
	return found
}

// withSubcommands returns the commands and subcommands that the sender may run.
func withSubcommands(c *framework.Context, commands []*framework.Command) []*framework.Command {
	var all []*framework.Command
	for _, command := range commands {
		if c.MayRun(command) {
			all = append(append(all, command), withSubcommands(c, command.Subcommands)...)
		}
	}
	return all
}

// paths returns the whole names of all that the sender may run.
func paths(c *framework.Context) []string {
	var all []string
	for _, command := range withSubcommands(c, c.Commands()) {
		all = append(all, command.Path)
	}
	return all
}

func commandNames(c *framework.Context) ([]framework.Choice, error) {
	return choices(paths(c)), nil
}

func choices(values []string) []framework.Choice {
	slices.Sort(values)
	var all []framework.Choice
	for _, value := range slices.Compact(values) {
		all = append(all, framework.Choice{Value: value})
	}
	return all
}
