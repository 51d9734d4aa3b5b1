package payload

import (
	"encoding/json"
	"strings"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/discord/internal/directory"
	"github.com/usher-bot/usher/bot/discord/internal/render"
	"github.com/usher-bot/usher/framework"
)

// Interaction is a command, a request for completions, or the use of a component or modal.
type Interaction struct {
	ID            string                    `json:"id"`
	ApplicationID string                    `json:"application_id"`
	Token         string                    `json:"token"`
	Type          discordgo.InteractionType `json:"type"`
	GuildID       string                    `json:"guild_id"`
	ChannelID     string                    `json:"channel_id"`
	Channel       directory.Channel         `json:"channel"`
	Member        *directory.Member         `json:"member"`
	User          directory.User            `json:"user"`
	Locale        string                    `json:"locale"`
	FileSize      int                       `json:"attachment_size_limit"`
	// Message holds the component that was used, or that opened the modal.
	Message *struct {
		Flags discordgo.MessageFlags `json:"flags"`
	} `json:"message"`
	Data struct {
		// GuildID is set for a command that is registered in one guild, as Usher's never are.
		GuildID       string                           `json:"guild_id"`
		Type          discordgo.ApplicationCommandType `json:"type"`
		Name          string                           `json:"name"`
		Options       []option                         `json:"options"`
		TargetID      string                           `json:"target_id"`
		CustomID      string                           `json:"custom_id"`
		ComponentType discordgo.ComponentType          `json:"component_type"`
		Values        []string                         `json:"values"`
		Labels        []label                          `json:"components"`
		Resolved      resolved                         `json:"resolved"`
	} `json:"data"`
}

type resolved struct {
	Users       map[string]directory.User   `json:"users"`
	Members     map[string]directory.Member `json:"members"`
	Channels    map[string]resolvedChannel  `json:"channels"`
	Attachments map[string]Attachment       `json:"attachments"`
	Messages    map[string]*Message         `json:"messages"`
}

type resolvedChannel struct {
	directory.Channel
	// Permissions are the sender's.
	Permissions directory.Bits `json:"permissions"`
}

type option struct {
	Name    string                                 `json:"name"`
	Type    discordgo.ApplicationCommandOptionType `json:"type"`
	Value   json.RawMessage                        `json:"value"`
	Focused bool                                   `json:"focused"`
	Options []option                               `json:"options"`
}

type label struct {
	Input struct {
		Type     discordgo.ComponentType `json:"type"`
		CustomID string                  `json:"custom_id"`
		// Value is a bool for a checkbox, which a plugin's own modal may have.
		Value  json.RawMessage `json:"value"`
		Values []string        `json:"values"`
	} `json:"component"`
}

// Text goes by the value, not by its declared type: a number that is being typed
// comes as a string.
func Text(value json.RawMessage) string {
	var text string
	if json.Unmarshal(value, &text) == nil {
		return text
	}
	return string(value)
}

// IsUse reports the use of a component or modal, as opposed to a command.
func (in *Interaction) IsUse() bool {
	return in.Type == discordgo.InteractionMessageComponent || in.Type == discordgo.InteractionModalSubmit
}

// RightClick returns the menu that a command was chosen from, if any.
func (in *Interaction) RightClick() framework.RightClick {
	switch in.Data.Type {
	case discordgo.MessageApplicationCommand:
		return framework.RightClickMessage
	case discordgo.UserApplicationCommand:
		return framework.RightClickUser
	default:
		return framework.NoRightClick
	}
}

// members leaves out, in a guild, the users who are not its members.
func (in *Interaction) members() map[string]framework.Member {
	members := map[string]framework.Member{}
	for id, user := range in.Data.Resolved.Users {
		if member, ok := in.Data.Resolved.Members[id]; ok || in.GuildID == "" {
			member.User = user
			members[id] = member.View()
		}
	}
	return members
}

// Call reads a command, and the name of the option that is being typed, if any.
// The path of a right-click command is its label.
func (in *Interaction) Call(message framework.Message, open Opener) (call framework.Call, focused string) {
	call = framework.Call{
		Message: message, Path: []string{in.Data.Name}, Options: map[string]string{},
		Attachments: map[string]framework.Attachment{}, Members: in.members(), RightClick: in.RightClick(),
	}
	if call.RightClick != framework.NoRightClick {
		call.Message.ReplyTo = in.target(call, open)
	}
	options := in.Data.Options
	for len(options) == 1 && (options[0].Type == discordgo.ApplicationCommandOptionSubCommand ||
		options[0].Type == discordgo.ApplicationCommandOptionSubCommandGroup) {
		call.Path, options = append(call.Path, options[0].Name), options[0].Options
	}
	for _, o := range options {
		if o.Focused {
			focused = o.Name
		}
		switch value := Text(o.Value); o.Type {
		case discordgo.ApplicationCommandOptionUser:
			call.Options[o.Name] = "<@" + value + ">"
		case discordgo.ApplicationCommandOptionRole:
			call.Options[o.Name] = "<@&" + value + ">"
		case discordgo.ApplicationCommandOptionChannel:
			call.Options[o.Name] = "<#" + value + ">"
		case discordgo.ApplicationCommandOptionAttachment:
			if file, ok := in.Data.Resolved.Attachments[value]; ok {
				call.Attachments[o.Name] = open(file)
			}
		default:
			call.Options[o.Name] = value
		}
	}
	return call, focused
}

// target returns the message that was clicked, or one whose sender is the user who was.
func (in *Interaction) target(call framework.Call, open Opener) *framework.Message {
	target := framework.Message{GuildID: in.GuildID, ChannelID: call.Message.ChannelID}
	if m := in.Data.Resolved.Messages[in.Data.TargetID]; m != nil {
		target = m.View(in.GuildID, open)
	} else if user, ok := in.Data.Resolved.Users[in.Data.TargetID]; ok {
		target.Sender = directory.Member{User: user}.View()
	} else {
		return nil
	}
	if member, ok := call.Members[target.Sender.ID]; ok {
		target.Sender = member
	}
	return &target
}

// Use reads a press, a selection or a filled form.
func (in *Interaction) Use(message framework.Message, open Opener) framework.Interaction {
	used := framework.Interaction{Message: message, ID: strings.TrimPrefix(in.Data.CustomID, render.IDPrefix), Members: in.members()}
	if in.Type == discordgo.InteractionModalSubmit {
		in.readForm(&used, open)
	} else if in.Data.ComponentType > discordgo.ButtonComponent {
		used.Selected = append([]string{}, in.Data.Values...)
	}
	return used
}

// readForm also lists the fields that were left empty, so that no default returns to them.
func (in *Interaction) readForm(used *framework.Interaction, open Opener) {
	used.Fields, used.Files = map[string][]string{}, map[string][]framework.Attachment{}
	for _, l := range in.Data.Labels {
		name, texts := l.Input.CustomID, []string{}
		if text := Text(l.Input.Value); text != "" {
			texts = append(texts, text)
		}
		for _, value := range l.Input.Values {
			switch l.Input.Type {
			case discordgo.UserSelectMenuComponent:
				texts = append(texts, "<@"+value+">")
			case discordgo.RoleSelectMenuComponent:
				texts = append(texts, "<@&"+value+">")
			case discordgo.ChannelSelectMenuComponent:
				texts = append(texts, "<#"+value+">")
			case render.FileUploadComponent:
				if file, ok := in.Data.Resolved.Attachments[value]; ok {
					used.Files[name] = append(used.Files[name], open(file))
				}
			default:
				texts = append(texts, value)
			}
		}
		used.Fields[name] = texts
	}
}
