package render

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/discord/internal/rest"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/internal/phrase"
)

// The types of component that discordgo has no names for.
const (
	LabelComponent      discordgo.ComponentType = 18
	FileUploadComponent discordgo.ComponentType = 19
)

const (
	// maxCaption limits a modal's title and its labels.
	maxCaption = 45
	maxInput   = 4000
)

// Modal is the data of the response that opens a form.
type Modal struct {
	CustomID string  `json:"custom_id"`
	Title    string  `json:"title"`
	Labels   []label `json:"components"`
}

type label struct {
	Type        discordgo.ComponentType `json:"type"`
	Label       string                  `json:"label"`
	Description string                  `json:"description,omitempty"`
	Component   component               `json:"component"`
}

// NewModal returns a form as a modal, in which each input has its field's name as its ID.
func NewModal(form *framework.Form, t phrase.Translator) Modal {
	modal := Modal{CustomID: IDPrefix + form.ID, Title: Clip(filled(form.Title), maxCaption)}
	for _, field := range form.Fields {
		in := input(field, t)
		in.CustomID, in.Required = field.Name, &field.Required
		modal.Labels = append(modal.Labels, label{LabelComponent, Clip(filled(field.Label), maxCaption), clipped(field.Help, maxOptionText), in})
	}
	return modal
}

func input(field framework.FormField, t phrase.Translator) component {
	switch {
	case field.Type == framework.ParamAttachment:
		return picker(field, FileUploadComponent, maxFiles)
	case field.Type == framework.ParamUser:
		return mentionPicker(field, discordgo.UserSelectMenuComponent, "user", "<@")
	case field.Type == framework.ParamRole:
		return mentionPicker(field, discordgo.RoleSelectMenuComponent, "role", "<@&")
	case field.Type == framework.ParamChannel:
		return mentionPicker(field, discordgo.ChannelSelectMenuComponent, "channel", "<#")
	case field.Type == framework.ParamBoolean && !field.List:
		return optionPicker(field, []option{{Label: phrase.New("Yes").Translate(t), Value: "on"}, {Label: phrase.New("No").Translate(t), Value: "off"}})
	}
	var options []option
	for _, choice := range field.Choices {
		if choice == "" || Length(choice) > maxOptionText {
			return textInput(field) // so that any can be typed
		}
		options = append(options, option{Label: choice, Value: choice})
	}
	if len(options) == 0 {
		return textInput(field)
	}
	return optionPicker(field, options)
}

// picker takes one value, or up to most for a list.
func picker(field framework.FormField, kind discordgo.ComponentType, most int) component {
	out := component{Type: kind, MinValues: new(0), MaxValues: 1}
	if field.Required {
		*out.MinValues = 1
	}
	if field.List {
		out.MaxValues = most
	}
	return out
}

func optionPicker(field framework.FormField, options []option) component {
	out := picker(field, discordgo.SelectMenuComponent, len(options))
	chosen := field.Values[:min(len(field.Values), out.MaxValues)]
	for _, o := range options {
		o.Default = slices.Contains(chosen, o.Value)
		out.Options = append(out.Options, o)
	}
	return out
}

func mentionPicker(field framework.FormField, kind discordgo.ComponentType, noun, opening string) component {
	out := picker(field, kind, maxOptions)
	for _, mention := range field.Values {
		value := defaultValue{strings.TrimSuffix(strings.TrimPrefix(mention, opening), ">"), noun}
		if rest.IsID(value.ID) && len(out.Defaults) < out.MaxValues && !slices.Contains(out.Defaults, value) {
			out.Defaults = append(out.Defaults, value)
		}
	}
	return out
}

func textInput(field framework.FormField) component {
	items := slices.Clone(field.Values)
	for i, item := range items {
		// A lone value is the text of the whole field, as it was typed.
		if len(items) > 1 && strings.ContainsFunc(item, unicode.IsSpace) {
			items[i] = `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(item) + `"`
		}
	}
	out := component{Type: discordgo.TextInputComponent, Style: int(discordgo.TextInputShort), Value: head(strings.Join(items, " "), maxInput)}
	if field.Paragraph {
		out.Style = int(discordgo.TextInputParagraph)
	}
	if field.Type != framework.ParamText || field.List {
		return out
	}
	// A bound that the value breaks is left to the router, so that the form still opens.
	if field.Min != nil && (out.Value == "" || float64(utf8.RuneCountInString(out.Value)) >= *field.Min) {
		out.MinLength = int(min(max(*field.Min, 0), maxInput))
	}
	if field.Max != nil && float64(Length(out.Value)) <= *field.Max {
		out.MaxLength = int(min(*field.Max, maxInput))
	}
	return out
}
