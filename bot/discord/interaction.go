package discord

import (
	"cmp"
	"context"
	"strings"
	"time"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/discord/internal/gateway"
	"github.com/usher-bot/usher/bot/discord/internal/payload"
	"github.com/usher-bot/usher/bot/discord/internal/render"
	"github.com/usher-bot/usher/bot/discord/internal/rest"
	"github.com/usher-bot/usher/bot/discord/internal/slash"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/internal/phrase"
)

// maxOpenInteractions limits the interactions that await their answer.
const maxOpenInteractions = 8192

const interactionEvent = "INTERACTION_CREATE"

func (r *receiver) interaction(e *gateway.Event) error {
	in, err := gateway.Data[payload.Interaction](e)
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
	for id, member := range in.Data.Resolved.Members {
		member.User.ID = id
		r.noteTimeout(in.GuildID, member)
	}
	message := framework.Message{
		ID: in.ID, GuildID: in.GuildID, ChannelID: cmp.Or(in.ChannelID, in.Channel.ID), Sender: sender, Sent: time.Now(), Locale: in.Locale,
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
func (r *receiver) answers(in *payload.Interaction) bool {
	_, pluginsListen := r.heard[interactionEvent]
	switch {
	case in.IsUse():
		return !pluginsListen || strings.HasPrefix(in.Data.CustomID, render.IDPrefix)
	case in.Type != discordgo.InteractionApplicationCommand && in.Type != discordgo.InteractionApplicationCommandAutocomplete,
		pluginsListen && in.Data.GuildID != "":
		return false
	case in.RightClick() != framework.NoRightClick:
		return !pluginsListen || r.menuPath(in) != nil
	}
	return in.Data.Type <= discordgo.ChatApplicationCommand
}

// menuPath returns the path of the right-click command that was chosen, or nil if the
// bot has none of that label.
func (r *receiver) menuPath(in *payload.Interaction) []string {
	for _, command := range r.inbox.Bot().Commands() {
		if command.RightClick == in.RightClick() && slash.MenuName(command) == in.Data.Name {
			return []string{command.Name}
		}
	}
	return nil
}

// begin queues an interaction, in its order of arrival, and returns what sees it to its end.
func (r *receiver) begin(in *payload.Interaction, message framework.Message, late bool) (wait func() error) {
	answer := newAnswer(r.api, in, r.inbox.Translator(message))
	queue := func() <-chan framework.Outcome {
		if in.IsUse() {
			return r.inbox.HandleInteraction(in.Use(message, r.attachment), answer.respond)
		}
		call, _ := in.Call(message, r.attachment)
		if call.RightClick != framework.NoRightClick {
			call.Path = r.menuPath(in)
		}
		return r.inbox.HandleCall(call, answer.respond)
	}
	switch {
	case in.Type == discordgo.InteractionApplicationCommandAutocomplete:
		return func() error { return r.complete(in, message, answer) }
	case in.GuildID != "" && !r.directory.Joined(in.GuildID):
		return func() error {
			return answer.tell(phrase.New(
				"This server has added my commands but not me, so they cannot work. Someone with Manage Server can add me with this link: <%s>",
				inviteURL(in.ApplicationID, r.inbox)+"&guild_id="+in.GuildID))
		}
	case late:
		return r.beginLate(answer, queue)
	}
	outcome := queue()
	return func() error { return answer.watch(outcome) }
}

func (r *receiver) complete(in *payload.Interaction, message framework.Message, answer *answer) error {
	type suggestion struct {
		Name  string `json:"name"`
		Value string `json:"value"`
	}
	ctx, cancel := context.WithTimeout(context.Background(), firstAnswerWithin)
	defer cancel()
	call, focused := in.Call(message, r.attachment)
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
