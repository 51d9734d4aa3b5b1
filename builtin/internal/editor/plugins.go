package editor

import (
	"net/url"
	"slices"
	"strings"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

// pluginNode begins the node of each subcommand of plugin.
const pluginNode = "system.command.plugin."

type pluginsPage struct {
	Plugins          []pluginCard
	SeveralBots      bool
	MaySet, MayReset bool
}

type pluginCard struct {
	Name, About string
	Switches    []pluginSwitch
	Settings    []settingField
}

// pluginSwitch is one plugin of one bot. Do is the action that turns it round, if the member may.
type pluginSwitch struct {
	Bot, Do string
	On      bool
}

type settingField struct {
	Thing, Key, Help string
	IsSet            bool
	// A field with Options is a menu. Otherwise it holds Text, in several lines if IsLong.
	Options        []option
	Text           string
	IsList, IsLong bool
}

func showPlugins(v *visit) (any, error) {
	p := pluginsPage{SeveralBots: len(v.target.Bots) > 1, MaySet: v.may(pluginNode + "set"), MayReset: v.may(pluginNode + "reset")}
	for _, bot := range v.target.Bots {
		for _, state := range bot.Plugins(v.GuildID) {
			at := slices.IndexFunc(p.Plugins, func(card pluginCard) bool { return card.Name == state.Name })
			if at < 0 {
				at, p.Plugins = len(p.Plugins), append(p.Plugins, v.pluginCard(bot, state.Name, state.Description))
			}
			s := pluginSwitch{Bot: bot.Name(), Do: "enable", On: state.On}
			if state.On {
				s.Do = "disable"
			}
			if !v.may(pluginNode + s.Do) {
				s.Do = ""
			}
			p.Plugins[at].Switches = append(p.Plugins[at].Switches, s)
		}
	}
	p.Plugins = append(p.Plugins, v.pluginCard(v.Bot, systemPlugin, "The built-in commands"))
	return p, nil
}

func (v *visit) pluginCard(bot *framework.Bot, name, about string) pluginCard {
	card := pluginCard{Name: name, About: v.Describe(name, about)}
	if v.may(pluginNode + "settings") {
		for _, setting := range bot.Settings(v.GuildID, name) {
			card.Settings = append(card.Settings, v.settingField(name, setting))
		}
	}
	return card
}

func (v *visit) settingField(plugin string, s framework.Setting) settingField {
	f := settingField{Thing: plugin + "." + s.Name, Key: s.Name, Help: v.Describe(plugin, s.Help), IsSet: s.IsSet, IsList: s.List}
	if refused := v.refusedForm("set", f.Thing); refused != nil {
		s.Values = refused["value"]
	}
	f.Text = strings.Join(s.Values, "\n")
	f.IsLong = s.List || strings.Contains(f.Text, "\n") || s.Type == framework.ParamText && s.Max != nil && *s.Max > 100
	f.Options = v.settingOptions(plugin, s)
	// What is set stays on offer though it is private or gone, or to save a list would drop it.
	for _, value := range s.Values {
		if at := slices.IndexFunc(f.Options, func(o option) bool { return o.Value == value }); at >= 0 {
			f.Options[at].Chosen = true
		} else if f.Options != nil && value != "" {
			f.Options = append(f.Options, option{value, v.valueName(s.Type, value), true})
		}
	}
	return f
}

func (v *visit) settingOptions(plugin string, s framework.Setting) (options []option) {
	switch {
	case len(s.Choices) > 0:
		for _, choice := range s.Choices {
			options = append(options, option{Value: choice, Label: choice})
		}
	case plugin == systemPlugin && s.Name == "language":
		for _, language := range v.Bot.Languages() {
			options = append(options, option{Value: language.Tag, Label: language.Name})
		}
	case s.Type == framework.ParamBoolean && !s.List:
		return []option{{Value: "on", Label: v.T("On")}, {Value: "off", Label: v.T("Off")}}
	case s.Type == framework.ParamRole:
		for _, role := range v.target.Guild.Roles {
			options = append(options, option{Value: "<@&" + role.ID + ">", Label: v.names.mention("@&", role.ID)})
		}
	case s.Type == framework.ParamChannel:
		options = []option{}
		for _, place := range v.places("", "")[1:] {
			options = append(options, option{Value: "<#" + place.Value + ">", Label: place.Label})
		}
	default:
		return nil
	}
	if !s.List && s.Default == "" {
		options = slices.Insert(options, 0, option{Label: v.T("Not set")})
	}
	return options
}

func (v *visit) valueName(kind framework.ParamType, value string) string {
	switch id := strings.Trim(value, "<#@&>"); kind {
	case framework.ParamChannel:
		return v.names.text(v.target.PlaceName(id))
	case framework.ParamRole:
		return v.names.subject(permissions.Subject{Kind: permissions.SubjectRole, ID: id})
	}
	return value
}

func switchPlugin(v *visit) error {
	at := slices.IndexFunc(v.target.Bots, func(bot *framework.Bot) bool { return bot.Name() == v.sent("bot") })
	if at < 0 {
		return errOutOfDate()
	}
	v.showSaved(v.sent("thing"))
	return v.target.Bots[at].Switch(v, v.GuildID, v.sent("thing"), v.sent("do") == "enable")
}

func changeSetting(v *visit) error {
	plugin, key, _ := strings.Cut(v.sent("thing"), ".")
	var all []framework.Setting
	for _, bot := range v.target.Bots {
		all = append(all, bot.Settings(v.GuildID, plugin)...)
	}
	at := slices.IndexFunc(all, func(s framework.Setting) bool { return s.Name == key })
	if at < 0 {
		return errOutOfDate()
	}
	change := framework.SettingChange{GuildID: v.GuildID, Plugin: plugin, Key: key, Value: strings.ReplaceAll(v.sent("value"), "\r\n", "\n")}
	if all[at].List {
		change.Value = quoteItems(lines(strings.Join(v.r.PostForm["value"], "\n")))
	}
	// An emptied field means the default, where that is nothing.
	if change.Reset = v.sent("do") == "reset" || change.Value == "" && all[at].Default == ""; change.Reset {
		if err := v.require(pluginNode + "reset"); err != nil {
			return err
		}
	}
	v.showSaved(plugin)
	_, err := v.ChangeSetting(change)
	return err
}

// quoteItems writes a list as it would be typed.
func quoteItems(items []string) string {
	escapes := strings.NewReplacer(`\`, `\\`, `"`, `\"`)
	for i, item := range items {
		items[i] = `"` + escapes.Replace(item) + `"`
	}
	return strings.Join(items, " ")
}

func (v *visit) showSaved(plugin string) {
	v.next = v.home + "plugins?saved=" + url.QueryEscape(plugin) + "#plugin-" + url.PathEscape(plugin)
}
