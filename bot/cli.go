package bot

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/usher-bot/usher/bot/internal/config"
	"github.com/usher-bot/usher/bot/internal/logging"
)

const (
	exitFailure = 1
	exitUsage   = 2
)

type commandLine struct {
	Config string `placeholder:"FILE" help:"The config file. By default, config.toml is read if it is there."`

	Bare    struct{} `cmd:"" default:"1" hidden:""`
	Run     struct{} `cmd:"" help:"Connect the configured bots, with the operator's console on the terminal."`
	Console struct{} `cmd:"" help:"Try commands in a pretend server, without Discord."`
	Init    struct{} `cmd:"" help:"Write a commented config file."`
	Check   struct{} `cmd:"" help:"Check the config, store, token and intents, and print the invite link."`
	New     struct {
		Name string `arg:"" help:"Lower-case letters and digits, such as greeter."`
	} `cmd:"" help:"Write a new plugin with its test."`
	Extract struct {
		Folders []string `arg:"" help:"The folder of a plugin's Go source."`
	} `cmd:"" help:"Print a plugin's messages as a template for translators."`
	Backup struct {
		File  string `arg:"" help:"The file to write."`
		Force bool   `help:"Write it even if the store seems stale, or unrelated to the backup that it replaces."`
	} `cmd:"" help:"Write everything in the store to one file."`
	Restore struct {
		File  string `arg:"" help:"The backup to read."`
		Force bool   `help:"Replace what the store holds, if it is not empty."`
	} `cmd:"" help:"Fill the store from a backup."`
	Version struct{} `cmd:"" help:"Print the version, commit and compiled-in plugins."`
}

// process is one run of the program, with all that it takes from outside.
type process struct {
	Options
	stdin          io.Reader
	stdout, stderr io.Writer
	getenv         func(string) string

	config   *config.Config // set for the commands that read it
	redactor *logging.Redactor
}

// main returns the exit status.
func (p *process) main(ctx context.Context, args []string) int {
	p.redactor = logging.NewRedactor()
	var line commandLine
	helped := false
	parser := kong.Must(&line, kong.Name("usher"), kong.Writers(p.stdout, p.stderr),
		kong.Description("A Discord bot with a permission check in front of every command. "+
			"Without a command it does what run does or, if there is no token, what console does."),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true}),
		kong.Exit(func(int) { helped = true }))
	parsed, err := parser.Parse(respell(args))
	switch {
	case helped:
		return 0
	case err != nil:
		advice := "`usher --help` lists the commands"
		if strings.HasSuffix(err.Error(), ".toml") {
			advice = "Put --config before the name of a config file"
		}
		p.complain(fmt.Errorf("%w\n%s", err, advice))
		return exitUsage
	}
	if err := p.dispatch(ctx, parsed.Selected().Name, &line); err != nil {
		p.complain(err)
		return exitFailure
	}
	return 0
}

// respell accepts the ways of asking for help and the version that other tools teach.
func respell(args []string) []string {
	switch {
	case len(args) > 0 && args[0] == "help":
		return slices.Concat(args[1:], []string{"--help"})
	case len(args) > 0 && args[0] == "--version":
		return []string{"version"}
	}
	return args
}

func (p *process) dispatch(ctx context.Context, command string, line *commandLine) error {
	if slices.Contains(p.Plugins, nil) {
		return errors.New("the list of plugins holds a nil; remove it from bot.Options.Plugins")
	}
	switch command {
	case "init":
		return p.writeConfig(line.Config)
	case "new":
		return p.newPlugin(line.New.Name)
	case "extract":
		return p.printTemplate(line.Extract.Folders)
	case "version":
		return p.printVersion()
	}
	if err := p.loadConfig(line.Config); err != nil {
		return err
	}
	switch command {
	case "run":
		return unlessStopped(ctx, p.run(ctx))
	case "console":
		return unlessStopped(ctx, p.pretend(ctx))
	case "check":
		return p.check(ctx)
	case "backup":
		return p.backup(ctx, line.Backup.File, line.Backup.Force)
	case "restore":
		return p.restore(ctx, line.Restore.File, line.Restore.Force)
	}
	return unlessStopped(ctx, p.runOrConsole(ctx))
}

func (p *process) loadConfig(path string) (err error) {
	source := config.Source{Path: path, Getenv: p.getenv}
	for _, plugin := range p.Plugins {
		manifest := plugin.Manifest()
		source.Plugins = append(source.Plugins, config.Available{Name: manifest.Name, OffByDefault: manifest.OffByDefault})
	}
	if p.config, err = config.Load(source); err == nil {
		p.redactor = logging.NewRedactor(p.config.Secrets()...)
	}
	return err
}

func (p *process) runOrConsole(ctx context.Context) error {
	if err := p.requireTokens(); errors.Is(err, config.ErrNoToken) {
		fmt.Fprintf(p.stderr, "usher: %s.\nUntil then, here is a pretend server to try commands in.\n\n", p.redactor.Redact(err.Error()))
		return p.pretend(ctx)
	}
	return p.run(ctx)
}

func (p *process) pretend(ctx context.Context) error {
	if p.ShowAllPlugins && p.config.Path == "" {
		p.config.Bots[0].Plugins = nil
		for _, plugin := range p.Plugins {
			p.config.Bots[0].Plugins = append(p.config.Bots[0].Plugins, plugin.Manifest().Name)
		}
	}
	return p.console(ctx)
}

func (p *process) requireTokens() error {
	err := p.config.RequireTokens()
	if p.NewAdapter != nil && errors.Is(err, config.ErrNoToken) {
		return nil // another platform may need none
	}
	return err
}

// warnings tells of settings that are allowed, but probably not meant.
func (p *process) warnings() []string {
	if p.NewAdapter != nil {
		return p.config.Warnings()
	}
	return append(p.config.Warnings(), p.config.TokenWarnings()...)
}

// unlessStopped drops the error of a start that a signal cut short.
func unlessStopped(ctx context.Context, err error) error {
	if ctx.Err() != nil && errors.Is(err, context.Canceled) {
		return nil
	}
	return err
}

func (p *process) complain(err error) {
	fmt.Fprintln(p.stderr, "usher:", p.redactor.Redact(err.Error()))
}
