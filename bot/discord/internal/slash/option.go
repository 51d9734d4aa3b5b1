package slash

import (
	"slices"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/discord/internal/render"
	"github.com/usher-bot/usher/framework"
)

// option describes an argument. What Discord cannot check, the router still does.
func (d *definer) option(plugin string, param framework.Param) Definition {
	o := Definition{Type: optionType(param), Name: param.Name, Required: param.Required}
	help, translated := d.help(plugin, param.Help, param.Default)
	o.describe(help, translated, maxDescription)
	switch {
	case o.Type == discordgo.ApplicationCommandOptionInteger || o.Type == discordgo.ApplicationCommandOptionNumber:
		o.MinValue, o.MaxValue = bound(param.Min), bound(param.Max)
		return o
	case o.Type != discordgo.ApplicationCommandOptionString:
		return o
	case param.List || param.Type != framework.ParamText:
	case len(param.Choices) > 0:
		o.Choices = choices(param.Choices)
	default:
		o.MinLength, o.MaxLength = length(param.Min), length(param.Max)
	}
	o.Autocomplete = param.Completes && len(o.Choices) == 0
	return o
}

func optionType(param framework.Param) discordgo.ApplicationCommandOptionType {
	if param.List && param.Type != framework.ParamAttachment {
		return discordgo.ApplicationCommandOptionString
	}
	switch param.Type {
	case framework.ParamInteger:
		return discordgo.ApplicationCommandOptionInteger
	case framework.ParamNumber:
		return discordgo.ApplicationCommandOptionNumber
	case framework.ParamBoolean:
		return discordgo.ApplicationCommandOptionBoolean
	case framework.ParamUser:
		return discordgo.ApplicationCommandOptionUser
	case framework.ParamRole:
		return discordgo.ApplicationCommandOptionRole
	case framework.ParamChannel:
		return discordgo.ApplicationCommandOptionChannel
	case framework.ParamAttachment:
		return discordgo.ApplicationCommandOptionAttachment
	default:
		return discordgo.ApplicationCommandOptionString
	}
}

func bound(value *float64) *float64 {
	if value == nil || *value < -maxNumber || *value > maxNumber {
		return nil
	}
	return value
}

func length(value *float64) int {
	if value == nil {
		return 0
	}
	return int(min(max(*value, 0), maxTextLength))
}

// choices returns none if Discord cannot list them all, so that any can be typed.
func choices(values []string) []choice {
	if len(values) > MaxChoices || slices.ContainsFunc(values, func(v string) bool { return v == "" || render.Length(v) > MaxChoice }) {
		return nil
	}
	all := make([]choice, len(values))
	for i, value := range values {
		all[i] = choice{Name: value, Value: value}
	}
	return all
}
