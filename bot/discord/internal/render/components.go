package render

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/framework"
)

// IDPrefix begins the custom ID of each of the framework's components and forms.
const IDPrefix = "usher:"

const (
	maxRows        = 5
	buttonsPerRow  = 5
	maxLabel       = 80
	maxButtonURL   = 512
	maxOptions     = 25
	maxOptionText  = 100
	maxPlaceholder = 150
)

// component is any of Discord's; each type has a few of the fields.
type component struct {
	Type        discordgo.ComponentType `json:"type"`
	Style       int                     `json:"style,omitempty"`
	Label       string                  `json:"label,omitempty"`
	Description string                  `json:"description,omitempty"`
	Emoji       *Emoji                  `json:"emoji,omitempty"`
	CustomID    string                  `json:"custom_id,omitempty"`
	URL         string                  `json:"url,omitempty"`
	Placeholder string                  `json:"placeholder,omitempty"`
	Options     []option                `json:"options,omitempty"`
	Defaults    []defaultValue          `json:"default_values,omitempty"`
	Required    *bool                   `json:"required,omitempty"`
	MinValues   *int                    `json:"min_values,omitempty"`
	MaxValues   int                     `json:"max_values,omitempty"`
	MinLength   int                     `json:"min_length,omitempty"`
	MaxLength   int                     `json:"max_length,omitempty"`
	Value       string                  `json:"value,omitempty"`
}

type row struct {
	Type       discordgo.ComponentType `json:"type"`
	Components []component             `json:"components"`
}

type option struct {
	Label       string `json:"label"`
	Value       string `json:"value"`
	Description string `json:"description,omitempty"`
	Emoji       *Emoji `json:"emoji,omitempty"`
	Default     bool   `json:"default,omitempty"`
}

type defaultValue struct {
	ID   string `json:"id"`
	Type string `json:"type"`
}

// rows puts each select menu in a row, and the buttons below them.
func rows(reply framework.Reply) ([]row, error) {
	var all []row
	for _, s := range reply.Selects {
		menu, err := selectMenu(s)
		if err != nil {
			return nil, err
		}
		all = append(all, row{discordgo.ActionsRowComponent, []component{menu}})
	}
	for chunk := range slices.Chunk(reply.Buttons, buttonsPerRow) {
		r := row{Type: discordgo.ActionsRowComponent}
		for _, b := range chunk {
			made, err := button(b)
			if err != nil {
				return nil, err
			}
			r.Components = append(r.Components, made)
		}
		all = append(all, r)
	}
	if len(all) > maxRows {
		return nil, fmt.Errorf("a reply has %d buttons and %d select menus, and Discord allows %d rows, each of one menu or %d buttons",
			len(reply.Buttons), len(reply.Selects), maxRows, buttonsPerRow)
	}
	return all, nil
}

func button(b framework.Button) (out component, err error) {
	out = component{Type: discordgo.ButtonComponent, Style: int(discordgo.SecondaryButton), CustomID: IDPrefix + b.ID}
	if b.Emoji == "" || strings.TrimSpace(b.Label) != "" {
		out.Label = Clip(filled(b.Label), maxLabel)
	}
	switch {
	case b.URL != "" && !isLink(b.URL, maxButtonURL, "http", "https", "discord"):
		return out, fmt.Errorf("the button %q needs an http or https URL of at most %d characters", b.Label, maxButtonURL)
	case b.URL != "":
		out.Style, out.URL, out.CustomID = int(discordgo.LinkButton), b.URL, ""
	case b.Style == framework.ButtonPrimary:
		out.Style = int(discordgo.PrimaryButton)
	case b.Style == framework.ButtonDanger:
		out.Style = int(discordgo.DangerButton)
	}
	out.Emoji, err = optionalEmoji(b.Emoji)
	return out, err
}

// selectMenu trusts the counts and the values, which the router has checked.
func selectMenu(s framework.Select) (component, error) {
	out := component{
		Type: discordgo.SelectMenuComponent, CustomID: IDPrefix + s.ID, Placeholder: clipped(s.Placeholder, maxPlaceholder),
		Required: new(s.Min > 0), MinValues: &s.Min, MaxValues: s.Max,
	}
	switch s.Kind {
	case framework.SelectUsers:
		out.Type = discordgo.UserSelectMenuComponent
	case framework.SelectRoles:
		out.Type = discordgo.RoleSelectMenuComponent
	case framework.SelectChannels:
		out.Type = discordgo.ChannelSelectMenuComponent
	case framework.SelectTexts:
		for _, o := range s.Options {
			emoji, err := optionalEmoji(o.Emoji)
			if err != nil {
				return out, err
			}
			out.Options = append(out.Options, option{
				Label: Clip(filled(o.Label), maxOptionText), Value: o.Value, Description: clipped(o.Description, maxOptionText), Emoji: emoji,
			})
		}
	}
	return out, nil
}

func clipped(text string, limit int) string { return Clip(strings.TrimSpace(text), limit) }
