package builtin

import (
	"slices"
	"strings"

	"github.com/usher-bot/usher/builtin/internal/target"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/internal/phrase"
	"github.com/usher-bot/usher/permissions"
)

type settingsArgs struct {
	Name string `arg:"name" help:"The plugin, or system for the built-in commands"`
	Page int    `arg:"page,keyword" default:"1" min:"1" help:"The page to show"`
	target.GuildFlag
}

type resetArgs struct {
	Name string `arg:"name" help:"The plugin, or system for the built-in commands"`
	Key  string `arg:"key" help:"The setting"`
	settingFlags
}

type setArgs struct {
	resetArgs
	Value string `arg:"value,rest" help:"The new value; for a list, its items with spaces between them"`
}

// settings are the subcommands of plugin that show and change declared settings.
type settings struct{ host *framework.Host }

func (s settings) commands() []framework.CommandExecutor {
	return []framework.CommandExecutor{
		framework.Typed(framework.Metadata{
			Name: "settings", Description: "Show a plugin's settings",
			Complete: map[string]framework.Completer{"name": s.pluginNames},
		}, s.show),
		framework.Typed(framework.Metadata{
			Name: "set", Description: "Change one of a plugin's settings",
			Help:     "For example: `{{PREFIX}}plugin set system suggestions on`",
			Complete: map[string]framework.Completer{"name": s.pluginNames, "key": s.keys, "value": s.values},
		}, func(c *framework.Context, a setArgs) error { return s.change(c, a.resetArgs, &a.Value) }),
		framework.Typed(framework.Metadata{
			Name: "reset", Description: "Give a setting its default again",
			Complete: map[string]framework.Completer{"name": s.pluginNames, "key": s.keys},
		}, func(c *framework.Context, a resetArgs) error { return s.change(c, a, nil) }),
	}
}

// settingsOf returns a plugin's settings, which all the guild's bots share.
func settingsOf(bots []*framework.Bot, guildID, plugin string) []framework.Setting {
	for _, bot := range bots {
		if all := bot.Settings(guildID, plugin); len(all) > 0 {
			return all
		}
	}
	return nil
}

func withSettings(bots []*framework.Bot) []string {
	return slices.DeleteFunc(append([]string{pluginName}, namesOfPlugins(bots)...), func(name string) bool {
		return len(settingsOf(bots, "", name)) == 0
	})
}

func requireSettings(t *target.Target, plugin string) error {
	if len(settingsOf(t.Bots, "", plugin)) > 0 {
		return nil
	}
	return framework.UserErrorf("%s has no settings here. These have: %s.", framework.Code(plugin), codes(withSettings(t.Bots)))
}

func (s settings) show(c *framework.Context, a settingsArgs) error {
	name := strings.ToLower(a.Name)
	return c.ReplyList(a.Page, func(c *framework.Context) (list framework.List, err error) {
		t, err := target.Settings(c, s.host, a.GuildFlag)
		if err == nil {
			err = requireSettings(t, name)
		}
		if err != nil {
			return list, err
		}
		for _, setting := range settingsOf(t.Bots, t.Scope.Guild, name) {
			line := c.T("%s is %s", framework.Code(setting.Name), valueOf(c, t, setting))
			if !setting.IsSet && len(setting.Values) > 0 {
				line = c.T("%s is %s, the default", framework.Code(setting.Name), valueOf(c, t, setting))
			}
			setting.Default = "" // the line above it has that
			if about := aboutParam(c, name, setting.Param); about != "" {
				line += "\n- " + about
			}
			list.Lines = append(list.Lines, line)
		}
		list.Footer = t.Noted(c.T("%s changes one.", framework.Code(c.Prefix()+"plugin set "+name+" <key> <value>")))
		return list, nil
	})
}

// change resets the setting if there is no value.
func (s settings) change(c *framework.Context, a resetArgs, value *string) error {
	t, err := target.Server(c, s.host, a.GuildFlag)
	if err == nil {
		err = requireSettings(t, a.Name)
	}
	if err != nil {
		return err
	}
	change := framework.SettingChange{GuildID: t.Scope.Guild, Plugin: a.Name, Key: a.Key, Reset: value == nil, DryRun: a.DryRun}
	if value != nil {
		change.Value = *value
	}
	setting, err := c.ChangeSetting(change)
	if err != nil {
		return err
	}
	key, plugin, now := framework.Code(setting.Name), framework.Code(strings.ToLower(a.Name)), valueOf(c, t, setting)
	if a.DryRun {
		return c.Reply(t.Noted(target.DryRunNotice(c), c.T("%s of %s would be %s.", key, plugin, now)))
	}
	return c.Reply(t.Noted(c.T("%s of %s is now %s.", key, plugin, now)))
}

func valueOf(c *framework.Context, t *target.Target, setting framework.Setting) string {
	if len(setting.Values) == 0 {
		return c.T("not set")
	}
	shown := make([]string, len(setting.Values))
	for i, value := range setting.Values {
		switch setting.Type {
		case framework.ParamChannel:
			shown[i] = t.PlaceName(strings.Trim(value, "<#>"))
		case framework.ParamRole:
			shown[i] = t.Name(permissions.Subject{Kind: permissions.SubjectRole, ID: strings.Trim(value, "<@&>")})
		default:
			shown[i] = framework.Code(value)
		}
	}
	return c.T("%s", phrase.Commas(shown))
}

func (s settings) pluginNames(c *framework.Context) ([]framework.Choice, error) {
	return choices(withSettings(target.BotsIn(c, s.host, c.GuildID))), nil
}

// chosen returns the settings of the plugin that a slash command has named so far.
func (s settings) chosen(c *framework.Context) []framework.Setting {
	return settingsOf(target.BotsIn(c, s.host, c.GuildID), c.GuildID, c.Option("name"))
}

func (s settings) keys(c *framework.Context) ([]framework.Choice, error) {
	var keys []string
	for _, setting := range s.chosen(c) {
		keys = append(keys, setting.Name)
	}
	return choices(keys), nil
}

func (s settings) values(c *framework.Context) ([]framework.Choice, error) {
	all := s.chosen(c)
	at := slices.IndexFunc(all, func(setting framework.Setting) bool { return setting.Name == c.Option("key") })
	guild, inGuild := c.Bot.Adapter().Guild(c.GuildID)
	if at < 0 || !inGuild {
		return nil, nil
	}
	offered := choices(slices.Clone(all[at].Choices))
	switch all[at].Type {
	case framework.ParamBoolean:
		return choices([]string{"on", "off"}), nil
	case framework.ParamRole:
		for _, role := range guild.Roles {
			offered = append(offered, framework.Choice{Name: role.Name, Value: role.ID})
		}
	case framework.ParamChannel:
		for _, channel := range guild.Channels {
			if channel.Kind == framework.KindChannel && !channel.Hidden && c.CanView(channel.ID) {
				offered = append(offered, framework.Choice{Name: "#" + channel.Name, Value: channel.ID})
			}
		}
	}
	return offered, nil
}
