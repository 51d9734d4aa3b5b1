package builtin

import (
	"slices"
	"strings"

	"github.com/usher-bot/usher/builtin/internal/target"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/internal/phrase"
	"github.com/usher-bot/usher/permissions"
)

type botFlag struct {
	Bot *string `arg:"bot,flag" help:"One bot of this server, by its name in the config"`
}

type pluginListArgs struct {
	Page int `arg:"page,keyword" default:"1" min:"1" help:"The page to show"`
	botFlag
	target.GuildFlag
}

type switchArgs struct {
	Name string `arg:"name" help:"The plugin"`
	botFlag
	settingFlags
}

type switches struct{ host *framework.Host }

func (s switches) command() framework.CommandExecutor {
	complete := map[string]framework.Completer{"name": s.pluginNames, "bot": s.botNames}
	return framework.Group(framework.Metadata{
		Name:        "plugin",
		Description: "Turn plugins on and off, and change their settings",
		Help:        "A plugin that is off has no commands, listeners or timers in this server. Its rules and data are kept.",
		Tier:        permissions.TierAdmin,
		Subcommands: append([]framework.CommandExecutor{
			framework.Typed(framework.Metadata{
				Name: "list", Description: "Show which plugins are on",
				Complete: map[string]framework.Completer{"bot": s.botNames},
			}, s.list),
			framework.Typed(framework.Metadata{Name: "enable", Aliases: []string{"on"}, Description: "Turn a plugin on", Complete: complete},
				func(c *framework.Context, a switchArgs) error { return s.turn(c, a, true) }),
			framework.Typed(framework.Metadata{Name: "disable", Aliases: []string{"off"}, Description: "Turn a plugin off", Complete: complete},
				func(c *framework.Context, a switchArgs) error { return s.turn(c, a, false) }),
		}, settings(s).commands()...),
	})
}

// chosenBots returns the bots that a command applies to.
func chosenBots(c *framework.Context, t *target.Target, flag botFlag) ([]*framework.Bot, error) {
	if flag.Bot == nil {
		if t.Scope.Guild == c.GuildID {
			return c.Addressed(), nil
		}
		return t.Bots, nil
	}
	for _, bot := range t.Bots {
		if strings.EqualFold(bot.Name(), *flag.Bot) {
			return []*framework.Bot{bot}, nil
		}
	}
	return nil, framework.UserErrorf("There is no bot %s here. The bots: %s.", framework.Code(*flag.Bot), codes(namesOfBots(t.Bots)))
}

func (s switches) list(c *framework.Context, a pluginListArgs) error {
	return c.ReplyList(a.Page, func(c *framework.Context) (list framework.List, err error) {
		t, err := target.Settings(c, s.host, a.GuildFlag)
		if err != nil {
			return list, err
		}
		bots, err := chosenBots(c, t, a.botFlag)
		for _, bot := range bots {
			if len(t.Bots) > 1 {
				list.Lines = append(list.Lines, c.T("**Bot %s**", framework.Escape(bot.Name())))
			}
			list.Lines = append(list.Lines, pluginLines(c, bot.Plugins(t.Scope.Guild))...)
		}
		list.Footer = t.Noted()
		return list, err
	})
}

func pluginLines(c *framework.Context, plugins []framework.PluginState) []string {
	if len(plugins) == 0 {
		return []string{c.T("No plugins but the built-in commands.")}
	}
	lines := make([]string, len(plugins))
	for i, plugin := range plugins {
		if lines[i] = c.T("%s is off", framework.Code(plugin.Name)); plugin.On {
			lines[i] = c.T("%s is on", framework.Code(plugin.Name))
		}
		if plugin.Description != "" {
			lines[i] += " - " + c.Describe(plugin.Name, plugin.Description)
		}
	}
	return lines
}

func (s switches) turn(c *framework.Context, a switchArgs, on bool) error {
	t, err := target.Server(c, s.host, a.GuildFlag)
	if err != nil {
		return err
	}
	bots, err := chosenBots(c, t, a.botFlag)
	if err != nil {
		return err
	}
	var lines []string
	for _, bot := range bots {
		for _, plugin := range bot.Plugins(t.Scope.Guild) {
			if !strings.EqualFold(plugin.Name, a.Name) {
				continue
			}
			if !a.DryRun && plugin.On != on {
				if err := bot.Switch(c, t.Scope.Guild, plugin.Name, on); err != nil {
					return err
				}
			}
			lines = append(lines, switched(c, t, bot, plugin, on, a.DryRun))
		}
	}
	if len(lines) == 0 {
		return noSuchPlugin(a.Name, bots)
	}
	if a.DryRun {
		lines = slices.Insert(lines, 0, target.DryRunNotice(c))
	}
	return c.Reply(t.Noted(lines...))
}

func switched(c *framework.Context, t *target.Target, bot *framework.Bot, before framework.PluginState, on, dryRun bool) string {
	var state phrase.Phrase
	switch name := framework.Code(before.Name); {
	case before.On && on:
		state = phrase.New("%s is already on", name)
	case before.On == on:
		state = phrase.New("%s is already off", name)
	case dryRun && on:
		state = phrase.New("%s would be on", name)
	case dryRun:
		state = phrase.New("%s would be off", name)
	case on:
		state = phrase.New("%s is now on", name)
	default:
		state = phrase.New("%s is now off", name)
	}
	if len(t.Bots) > 1 {
		return c.T("%s for bot %s.", state, framework.Escape(bot.Name()))
	}
	return c.T("%s.", state)
}

func noSuchPlugin(typed string, bots []*framework.Bot) error {
	if slices.Contains([]string{pluginName, "help", "pm", "permission", "plugin", "prefix", "backup"}, strings.ToLower(typed)) {
		return framework.UserErrorf("The built-in commands are always on, and cannot be turned off.")
	}
	loaded := namesOfPlugins(bots)
	if len(loaded) == 0 {
		return framework.UserErrorf("There is no plugin %s here, nor any other.", framework.Code(typed))
	}
	return framework.UserErrorf("There is no plugin %s here. The plugins: %s. The bot's operator can add others in its config.", framework.Code(typed), codes(loaded))
}

func (s switches) pluginNames(c *framework.Context) ([]framework.Choice, error) {
	return choices(namesOfPlugins(target.BotsIn(c, s.host, c.GuildID))), nil
}

func (s switches) botNames(c *framework.Context) ([]framework.Choice, error) {
	return choices(namesOfBots(target.BotsIn(c, s.host, c.GuildID))), nil
}

func namesOfPlugins(bots []*framework.Bot) []string {
	var names []string
	for _, bot := range bots {
		for _, plugin := range bot.Plugins("") {
			names = append(names, plugin.Name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func namesOfBots(bots []*framework.Bot) []string {
	names := make([]string, len(bots))
	for i, bot := range bots {
		names[i] = bot.Name()
	}
	return names
}
