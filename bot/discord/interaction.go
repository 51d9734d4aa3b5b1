package discord

import (
	"cmp"
	"context"
	"encoding/json"
	"strings"
	"time"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/discord/internal/directory"
	"github.com/usher-bot/usher/bot/discord/internal/gateway"
	"github.com/usher-bot/usher/bot/discord/internal/render"
	"github.com/usher-bot/usher/bot/discord/internal/rest"
	"github.com/usher-bot/usher/bot/discord/internal/slash"
	"github.com/usher-bot/usher/framework"
)

// maxOpenInteractions limits the interactions that await their answer.
const maxOpenInteractions = 8192

type interactionData struct {
	ID            string                    `json:"id"`
	ApplicationID string                    `json:"application_id"`
	Token         string                    `json:"token"`
	Type          discordgo.InteractionType `json:"type"`
	GuildID       string                    `json:"guild_id"`
	ChannelID     string                    `json:"channel_id"`
	Channel       directory.Channel         `json:"channel"`
	Member        *directory.Member         `json:"member"`
	User          directory.User            `json:"user"`
	FileSize      int                       `json:"attachment_size_limit"`
	// Message holds the button that was pressed.
	Message struct {
		Flags discordgo.MessageFlags `json:"flags"`
	} `json:"message"`
	Data struct {
		// GuildID is set for a command that is registered in one guild, as Usher's never are.
		GuildID  string                           `json:"guild_id"`
		Type     discordgo.ApplicationCommandType `json:"type"`
		Name     string                           `json:"name"`
		Options  []optionData                     `json:"options"`
		CustomID string                           `json:"custom_id"`
		Resolved struct {
			Users       map[string]directory.User   `json:"users"`
			Members     map[string]directory.Member `json:"members"`
			Channels    map[string]resolvedChannel  `json:"channels"`
			Attachments map[string]attachmentData   `json:"attachments"`
		} `json:"resolved"`
	} `json:"data"`
}

type resolvedChannel struct {
	directory.Channel
	// Permissions are the sender's.
	Permissions directory.Bits `json:"permissions"`
}

type optionData struct {
	Name    string                                 `json:"name"`
	Type    discordgo.ApplicationCommandOptionType `json:"type"`
	Value   json.RawMessage                        `json:"value"`
	Focused bool                                   `json:"focused"`
	Options []optionData                           `json:"options"`
}

// text goes by the value, not by the type: a number that is being typed comes as a string.
func (o optionData) text() string {
	var text string
	if json.Unmarshal(o.Value, &text) == nil {
		return text
	}
	return string(o.Value)
}

func (r *receiver) interaction(e *gateway.Event) error {
	in, err := gateway.Data[interactionData](e)
	if err != nil || !r.answers(&in) {
		return err
	}
	if in.Member != nil {
		in.User = in.Member.User
	}
	sender, ok := r.sender(in.GuildID, in.User, in.Member)
	if repeated, _ := r.seenInteractions.ContainsOrAdd(in.ID, struct{}{}); repeated || !ok || sender.ID == "" {
		return nil
	}
	select {
	case r.openInteractions <- struct{}{}:
	default:
		r.opts.OnShed()
		r.shedLog.Do(func() { r.log.Warn().Msg("Dropping interactions, as too many await their answer") })
		return nil
	}
	r.noteChannel(in.GuildID, in.Channel, sender.ID)
	for _, c := range in.Data.Resolved.Channels {
		var viewerID string
		if c.Permissions.Has(discordgo.PermissionViewChannel) {
			viewerID = sender.ID
		}
		r.noteChannel(in.GuildID, c.Channel, viewerID)
	}
	message := framework.Message{
		ID: in.ID, GuildID: in.GuildID, ChannelID: cmp.Or(in.ChannelID, in.Channel.ID), Sender: sender, Sent: time.Now(),
	}
	wait := r.begin(&in, message, e.Replayed || arrivedLate(in.ID))
	go func() {
		defer func() { <-r.openInteractions }()
		if err := wait(); err != nil {
			r.log.Warn().Err(err).Msg("Cannot answer an interaction")
		}
	}()
	return nil
}

// answers leaves alone the modals, context menus, guild commands and components
// that plugins make and answer by themselves.
func (r *receiver) answers(in *interactionData) bool {
	_, pluginsListen := r.heard["INTERACTION_CREATE"]
	switch in.Type {
	case discordgo.InteractionApplicationCommand, discordgo.InteractionApplicationCommandAutocomplete:
		return in.Data.Type <= discordgo.ChatApplicationCommand && (!pluginsListen || in.Data.GuildID == "")
	case discordgo.InteractionMessageComponent:
		return !pluginsListen || strings.HasPrefix(in.Data.CustomID, render.ButtonPrefix)
	default:
		return false
	}
}

// begin queues an interaction, in its order of arrival, and returns what sees it to its end.
func (r *receiver) begin(in *interactionData, message framework.Message, late bool) (wait func() error) {
	answer := newAnswer(r.api, in)
	queue := func() <-chan framework.Outcome {
		if answer.press {
			return r.inbox.HandlePress(message, strings.TrimPrefix(in.Data.CustomID, render.ButtonPrefix), answer.respond)
		}
		call, _ := r.call(in, message)
		return r.inbox.HandleCall(call, answer.respond)
	}
	switch {
	case in.Type == discordgo.InteractionApplicationCommandAutocomplete:
		return func() error { return r.complete(in, message, answer) }
	case in.GuildID != "" && !r.directory.Joined(in.GuildID):
		return func() error {
			return answer.tell(framework.UserErrorf(
				"This server has added my commands but not me, so they cannot work. Someone with Manage Server can add me with this link: <%s>",
				inviteURL(in.ApplicationID)+"&guild_id="+in.GuildID).Error())
		}
	case late:
		return r.beginLate(answer, queue)
	}
	outcome := queue()
	return func() error { return answer.watch(outcome) }
}

// call reads a slash command, and the name of the option that is being typed, if any.
func (r *receiver) call(in *interactionData, message framework.Message) (call framework.Call, focused string) {
	call = framework.Call{
		Message: message, Path: []string{in.Data.Name}, Options: map[string]string{},
		Attachments: map[string]framework.Attachment{}, Members: map[string]framework.Member{},
	}
	options, resolved := in.Data.Options, in.Data.Resolved
	for len(options) == 1 && (options[0].Type == discordgo.ApplicationCommandOptionSubCommand ||
		options[0].Type == discordgo.ApplicationCommandOptionSubCommandGroup) {
		call.Path, options = append(call.Path, options[0].Name), options[0].Options
	}
	for _, o := range options {
		if o.Focused {
			focused = o.Name
		}
		switch value := o.text(); o.Type {
		case discordgo.ApplicationCommandOptionUser:
			call.Options[o.Name] = "<@" + value + ">"
		case discordgo.ApplicationCommandOptionRole:
			call.Options[o.Name] = "<@&" + value + ">"
		case discordgo.ApplicationCommandOptionChannel:
			call.Options[o.Name] = "<#" + value + ">"
		case discordgo.ApplicationCommandOptionAttachment:
			if file, ok := resolved.Attachments[value]; ok {
				call.Attachments[o.Name] = r.attachment(file)
			}
		default:
			call.Options[o.Name] = value
		}
	}
	for id, user := range resolved.Users {
		if member, ok := resolved.Members[id]; ok || in.GuildID == "" {
			member.User = user
			r.noteTimeout(in.GuildID, member)
			call.Members[id] = member.View()
		}
	}
	return call, focused
}

func (r *receiver) complete(in *interactionData, message framework.Message, answer *answer) error {
	type suggestion struct {
		Name  string `json:"name"`
		Value string `json:"value"`
	}
	ctx, cancel := context.WithTimeout(context.Background(), firstAnswerWithin)
	defer cancel()
	call, focused := r.call(in, message)
	suggestions := []suggestion{}
	for _, c := range r.inbox.Complete(ctx, call, focused) {
		// A value is left out rather than cut, as cut it would mean something else.
		if c.Value != "" && render.Length(c.Value) <= slash.MaxChoice && len(suggestions) < slash.MaxChoices {
			suggestions = append(suggestions, suggestion{render.Clip(cmp.Or(c.Name, c.Value), slash.MaxChoice), c.Value})
		}
	}
	_, err := answer.callback(ctx, discordgo.InteractionApplicationCommandAutocompleteResult, map[string][]suggestion{"choices": suggestions}, nil)
	if rest.Code(err) == discordgo.ErrCodeInteractionHasAlreadyBeenAcknowledged {
		return nil // by an attempt whose answer was lost
	}
	return err
}
