package console

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/usher-bot/usher/internal/spelling"
)

// command is one of the console's own, typed with a colon.
type command struct {
	name, args, help string
	run              func(arg string) error
}

func (c *Console) commands(ctx context.Context) []command {
	show := func(text func() string) func(string) error {
		return func(string) error { c.screen.note(text()); return nil }
	}
	commands := []command{{":in", "[ID]", "act in a server or channel, or in none with dm; alone, list the servers", c.moveTo}}
	if c.server != nil {
		commands = []command{
			{":as", "[NAME]", "speak as a member; alone, list them", c.become},
			{":in", "[#CHANNEL|dm]", "go to a channel or to DMs; alone, list the channels", c.moveTo},
			{":roles", "", "list the roles and who has them", show(c.listRoles)},
			{":give", "NAME ROLE", "give a member a role", func(arg string) error { return c.setRole(arg, true) }},
			{":take", "NAME ROLE", "take it away", func(arg string) error { return c.setRole(arg, false) }},
			{":join", "NAME [pending]", "have someone join, perhaps with the rules yet to accept", c.join},
			{":accept", "NAME", "have them accept the rules", c.happens(c.server.Accept, " accepted the rules.")},
			{":leave", "NAME", "have a member leave", c.happens(c.server.Leave, " left.")},
			{":reply", "NAME TEXT", "reply to NAME's latest message here", func(arg string) error { return c.reply(ctx, arg) }},
			{":react", "NAME EMOJI", "react to it", func(arg string) error { return c.react(arg, true) }},
			{":unreact", "NAME EMOJI", "take the reaction back", func(arg string) error { return c.react(arg, false) }},
			{":rightclick", "NAME LABEL", "right-click that message, or NAME, and choose from the menu", func(arg string) error { return c.rightClick(ctx, arg) }},
		}
	}
	return append(commands, []command{
		{":press", "LABEL", "press a button", func(label string) error { return c.press(ctx, label) }},
		{":choose", "[MENU:] [CHOICE, ...]", "choose in a select menu", func(arg string) error { return c.choose(ctx, arg) }},
		{":attach", "FILE", "attach a file to the next line", c.attach},
		{":save", "[FILE]", "save the last file that a bot sent", c.save},
		{":help", "", "show this", show(func() string { return c.help(ctx) })},
		{":quit", "", "stop, as Ctrl-C does", func(string) error { return ErrQuit }},
	}...)
}

// obey runs a line that begins with a colon.
func (c *Console) obey(ctx context.Context, line string) error {
	name, arg := cutWord(line)
	name = strings.ToLower(name)
	if name == ":" || name == ":?" {
		name = ":help"
	}
	if isQuit(name) {
		return ErrQuit
	}
	var names []string
	for _, command := range c.commands(ctx) {
		if command.name != name {
			names = append(names, command.name)
		} else if required := strings.Fields(strings.Split(command.args, "[")[0]); len(strings.Fields(arg)) < len(required) {
			return fmt.Errorf("usage: %s %s", command.name, command.args)
		} else {
			return command.run(arg)
		}
	}
	if name == ":roles" || namesMember(name) {
		return fmt.Errorf("%s is for the pretend server of `usher console`; here you are the operator of real bots", name)
	}
	return fmt.Errorf("the console has no %s; the nearest is %s, and :help lists all", name, spelling.Nearest(name, names))
}

// namesMember reports whether the first argument of a command is someone on the pretend server.
func namesMember(command string) bool {
	return slices.Contains([]string{":as", ":give", ":take", ":join", ":accept", ":leave", ":reply", ":react", ":unreact", ":rightclick"}, command)
}

// suggestColon helps someone who left the colon off one of the console's commands.
func (c *Console) suggestColon(ctx context.Context, line string) {
	word, rest := cutWord(strings.TrimSpace(line))
	name := ":" + strings.ToLower(word)
	if name != ":help" && (isQuit(name) || slices.ContainsFunc(c.commands(ctx), func(own command) bool { return own.name == name })) {
		c.screen.hint("The console's own commands begin with a colon: try " + strings.TrimSpace(name+" "+rest))
	}
}

func isQuit(name string) bool { return name == ":q" || name == ":exit" }

func (c *Console) greet() {
	title, hint := "Usher's console, for the operator.", "Try help, or :in to act in a server. :help tells more, and Ctrl-C stops the bots."
	if c.server != nil {
		title, hint = "Welcome to Usher's pretend server. Nothing here reaches Discord.",
			"Try ping or help. Be someone else with :as alice, and move with :in #games.\nTab completes, :help tells more, and :quit leaves."
	}
	_ = c.screen.print(c.screen.paint(bold, title)) // a failure shows in fault
	c.screen.note(hint)
}

func (c *Console) help(ctx context.Context) string {
	var rows [][]string
	for _, command := range c.commands(ctx) {
		rows = append(rows, []string{command.name + " " + command.args, command.help})
	}
	return table(rows) + "\nAny other line goes to the bot, with or without its prefix: try help."
}

func cutWord(text string) (word, rest string) {
	rest = strings.TrimLeftFunc(text, func(r rune) bool { return !unicode.IsSpace(r) })
	return strings.TrimSuffix(text, rest), strings.TrimSpace(rest)
}

// table lines rows up in columns.
func table(rows [][]string) string {
	var out strings.Builder
	columns := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		fmt.Fprintln(columns, strings.Join(row, "\t"))
	}
	_ = columns.Flush() // a Builder cannot fail
	var lines []string
	for line := range strings.Lines(out.String()) {
		lines = append(lines, strings.TrimRight(line, " \n"))
	}
	return strings.Join(lines, "\n")
}
