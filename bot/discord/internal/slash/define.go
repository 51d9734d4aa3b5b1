// Package slash describes the framework's commands to Discord.
package slash

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/discord/internal/render"
	"github.com/usher-bot/usher/framework"
)

// MaxChoices and MaxChoice limit the values on offer, and the length of each.
const (
	MaxChoices = 25
	MaxChoice  = 100
)

const (
	maxCommands    = 100
	maxOptions     = 25
	maxName        = 32
	maxDescription = 100
	maxCommandSize = 8000
	maxTextLength  = 6000
	maxNumber      = 1<<53 - 1

	contextGuild, contextBotDM = 0, 1
	guildInstall               = 0
)

// Definition is a slash or right-click command, or a subcommand or option.
// discordgo's type for it cannot say where a command works, nor a maximum of 0.
type Definition struct {
	Type             discordgo.ApplicationCommandOptionType `json:"type"`
	Name             string                                 `json:"name"`
	Description      string                                 `json:"description,omitempty"`
	Names            localized                              `json:"name_localizations,omitempty"`
	Descriptions     localized                              `json:"description_localizations,omitempty"`
	Options          []Definition                           `json:"options,omitempty"`
	Contexts         []int                                  `json:"contexts,omitempty"`
	IntegrationTypes []int                                  `json:"integration_types,omitempty"`
	Required         bool                                   `json:"required,omitempty"`
	Autocomplete     bool                                   `json:"autocomplete,omitempty"`
	Choices          []choice                               `json:"choices,omitempty"`
	MinValue         *float64                               `json:"min_value,omitempty"`
	MaxValue         *float64                               `json:"max_value,omitempty"`
	MinLength        int                                    `json:"min_length,omitempty"`
	MaxLength        int                                    `json:"max_length,omitempty"`
}

// chatInput is the type of a slash command, as opposed to one of a context menu.
const chatInput = 1

type choice struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// definer collects warnings about what Discord would refuse.
type definer struct {
	translations Translations
	warnings     []string
}

// Define returns the definitions of the commands, and a warning for each thing
// that it had to leave out. Of commands that share a name, the first is defined.
func Define(commands []*framework.Command, translations Translations) (definitions []Definition, warnings []string) {
	d := definer{translations: translations}
	var surplus []string
	for _, command := range commands {
		if command.RightClick != framework.NoRightClick ||
			slices.ContainsFunc(definitions, func(other Definition) bool { return other.Name == strings.ToLower(command.Name) }) {
			continue
		}
		switch definition, ok := d.topLevel(command); {
		case ok && len(definitions) == maxCommands:
			surplus = append(surplus, command.Name)
		case ok:
			definitions = append(definitions, definition)
		}
	}
	if len(surplus) > 0 {
		d.prefixOnly(render.Clip(strings.Join(surplus, ", "), 200), "Discord allows %d slash commands", maxCommands)
	}
	definitions = append(definitions, d.menus(commands)...)
	return definitions, d.warnings
}

func (d *definer) prefixOnly(path, format string, args ...any) {
	d.warnings = append(d.warnings, path+" stays prefix-only: "+fmt.Sprintf(format, args...))
}

func (d *definer) topLevel(command *framework.Command) (Definition, bool) {
	definition, ok := d.command(command)
	if !ok {
		return definition, false
	}
	definition.Type = chatInput
	definition.placeIn(command.Where)
	for limit := maxDescription; definition.size() > maxCommandSize; limit -= 10 {
		if limit == 0 {
			d.prefixOnly(command.Path, "its names and choices exceed Discord's %d characters", maxCommandSize)
			return definition, false
		}
		definition.shorten(limit)
	}
	return definition, true
}

func (d *definer) command(command *framework.Command) (Definition, bool) {
	if len(command.Subcommands) == 0 {
		return d.runnable(command, command.Name)
	}
	group, ok := d.named(command, command.Name, discordgo.ApplicationCommandOptionSubCommandGroup)
	if !ok {
		return group, false
	}
	// Discord cannot call a command that has subcommands, so one of them stands in for it.
	if command.SlashSelf != "" {
		if self, ok := d.runnable(command, command.SlashSelf); ok {
			group.Options = append(group.Options, self)
		}
	}
	for _, sub := range command.Subcommands {
		switch definition, ok := d.command(sub); {
		case !ok:
		case len(group.Options) == maxOptions:
			d.prefixOnly(sub.Path, "Discord allows %d subcommands", maxOptions)
		case slices.ContainsFunc(group.Options, func(o Definition) bool { return o.Name == definition.Name }):
			d.prefixOnly(sub.Path, "its name is taken; set another SlashSelf on %s", command.Path)
		default:
			group.Options = append(group.Options, definition)
		}
	}
	return group, len(group.Options) > 0
}

func (d *definer) named(command *framework.Command, name string, kind discordgo.ApplicationCommandOptionType) (Definition, bool) {
	name = strings.ToLower(name)
	if !validName(name) {
		d.prefixOnly(command.Path, "Discord refuses the name %q; use up to %d letters, digits, - and _", name, maxName)
		return Definition{}, false
	}
	definition := Definition{Type: kind, Name: name}
	definition.describe(command.Description, d.localize(command.Plugin, command.Description), maxDescription)
	return definition, true
}

func (d *definer) runnable(command *framework.Command, name string) (Definition, bool) {
	definition, ok := d.named(command, name, discordgo.ApplicationCommandOptionSubCommand)
	if !ok {
		return definition, false
	}
	var required, optional []Definition
	for _, param := range command.Params {
		switch {
		case !validName(param.Name):
			d.prefixOnly(command.Path, "Discord refuses the argument name %q; use up to %d lower-case letters, digits, - and _", param.Name, maxName)
			return definition, false
		case param.Required:
			required = append(required, d.option(command.Plugin, param))
		default:
			optional = append(optional, d.option(command.Plugin, param))
		}
	}
	if len(required) > maxOptions {
		d.prefixOnly(command.Path, "Discord allows %d arguments", maxOptions)
		return definition, false
	}
	definition.Options = slices.Concat(required, optional)
	if len(definition.Options) > maxOptions {
		d.prefixOnly(fmt.Sprintf("each argument of %s from %q on", command.Path, definition.Options[maxOptions].Name), "Discord allows %d", maxOptions)
		definition.Options = definition.Options[:maxOptions]
	}
	return definition, true
}

func validName(name string) bool {
	refused := func(r rune) bool {
		return !strings.ContainsRune("-_'", r) && !unicode.In(r, unicode.L, unicode.N, unicode.Devanagari, unicode.Thai)
	}
	return name != "" && utf8.RuneCountInString(name) <= maxName && name == strings.ToLower(name) && !strings.ContainsFunc(name, refused)
}

func (d *Definition) placeIn(where framework.Where) {
	d.IntegrationTypes = []int{guildInstall}
	if where != framework.DMOnly {
		d.Contexts = append(d.Contexts, contextGuild)
	}
	if where != framework.GuildOnly {
		d.Contexts = append(d.Contexts, contextBotDM)
	}
}

// describe falls back on the name, as a description may not be empty.
func (d *Definition) describe(text string, translated localized, limit int) {
	d.Description = render.Clip(cmp.Or(oneLine(text), d.Name), limit)
	d.Descriptions = translated.within(limit, d.Description)
}

func (d *Definition) size() int {
	n := render.Length(d.Name) + d.Descriptions.longest(d.Description)
	for _, c := range d.Choices {
		n += render.Length(c.Name) + render.Length(c.Value)
	}
	for i := range d.Options {
		n += d.Options[i].size()
	}
	return n
}

func (d *Definition) shorten(limit int) {
	for i := range d.Options {
		o := &d.Options[i]
		o.describe(o.Description, o.Descriptions, limit)
		o.shorten(limit)
	}
}
