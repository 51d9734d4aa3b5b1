package console

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/usher-bot/usher/bot/internal/pretend"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/internal/spelling"
)

// As on Discord.
const (
	largestFile = 10 << 20
	mostFiles   = 10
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
		}
	}
	return append(commands, []command{
		{":press", "LABEL", "press a button", func(label string) error { return c.press(ctx, label) }},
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
	if name == ":q" || name == ":exit" {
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
	if slices.Contains([]string{":as", ":roles", ":give", ":take"}, name) {
		return fmt.Errorf("%s is for the pretend server of `usher console`; here you are the operator of real bots", name)
	}
	return fmt.Errorf("the console has no %s; the nearest is %s, and :help lists all", name, spelling.Nearest(name, names))
}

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

func (c *Console) become(name string) error {
	if name == "" {
		c.screen.note(c.listMembers())
		return nil
	}
	return c.sit(c.server.As(c.where(), name))
}

func (c *Console) setRole(arg string, held bool) error {
	member, role := cutWord(arg)
	return c.server.SetRole(member, role, held)
}

func (c *Console) press(ctx context.Context, label string) error {
	message := c.message("")
	button, ok := c.buttons.Find(message.ChannelID, label)
	if !ok {
		button, ok = c.buttons.Find(message.ChannelID, strings.Trim(label, "[]"))
	}
	for _, inbox := range c.inboxes() {
		// What a timer sends to the console does not say which bot it is from.
		if ok && (button.Bot == inbox.Bot().Name() || button.Bot == "") {
			c.await(ctx, inbox.HandlePress(message, button.ID, c.responder(inbox.Bot(), message.ChannelID)))
			return nil
		}
	}
	return fmt.Errorf("no button here is labelled %q", label)
}

func (c *Console) attach(path string) error {
	if len(c.attached) == mostFiles {
		return fmt.Errorf("a message holds %d files at most", mostFiles)
	}
	path = strings.Trim(path, `"'`)
	// Opening a named pipe would block.
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("cannot attach %s: it is not a file", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return fmt.Errorf("cannot attach the file: %w", err)
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, largestFile+1))
	switch {
	case err != nil:
		return fmt.Errorf("cannot attach the file: %w", err)
	case len(data) > largestFile:
		return fmt.Errorf("cannot attach %s: it is larger than %d MiB", path, largestFile>>20)
	}
	c.attached = append(c.attached, pretend.Attach(framework.File{Name: filepath.Base(path), Data: data}))
	return nil
}

func (c *Console) save(path string) error {
	c.mu.Lock()
	sent := c.lastFile
	c.mu.Unlock()
	if sent == nil {
		return errors.New("no bot has sent a file yet")
	}
	if path = strings.Trim(path, `"'`); path == "" {
		path = filepath.Base(sent.Name)
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return fmt.Errorf("cannot save the file: %w; give another name, as in :save FILE", err)
	}
	_, err = file.Write(sent.Data)
	if err := errors.Join(err, file.Close()); err != nil {
		return fmt.Errorf("cannot save the file: %w", err)
	}
	c.screen.note("Saved " + path + ".")
	return nil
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
