package discord

import (
	"cmp"
	"context"
	"errors"
	"net/http"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/discord/internal/render"
	"github.com/usher-bot/usher/bot/discord/internal/rest"
	"github.com/usher-bot/usher/internal/phrase"
)

func (a *answer) send(ctx context.Context, m render.Message, replace bool) (string, error) {
	private := m.Flags&discordgo.MessageFlagsEphemeral != 0
	if m.UploadSize() > quickUpload {
		if err := a.postpone(ctx, private); err != nil {
			return "", err
		}
	}
	switch {
	case a.stage == unanswered && replace:
		return a.first(ctx, updating, discordgo.InteractionResponseUpdateMessage, m.Replacement(), m.Files)
	case a.stage == unanswered:
		return a.first(ctx, answered, discordgo.InteractionResponseChannelMessageWithSource, m, m.Files)
	case a.stage == thinking && private:
		return a.divert(ctx, m)
	case a.stage == thinking || a.stage == thinkingPrivately || a.stage == updating && replace:
		return a.editOriginal(ctx, m)
	default:
		return a.followUp(ctx, m)
	}
}

// postpone defers the answer, unless there has been a response.
func (a *answer) postpone(ctx context.Context, private bool) (err error) {
	switch {
	case a.stage != unanswered:
	case a.press:
		_, err = a.first(ctx, updating, discordgo.InteractionResponseDeferredMessageUpdate, nil, nil)
	case private:
		flags := map[string]discordgo.MessageFlags{"flags": discordgo.MessageFlagsEphemeral}
		_, err = a.first(ctx, thinkingPrivately, discordgo.InteractionResponseDeferredChannelMessageWithSource, flags, nil)
	default:
		_, err = a.first(ctx, thinking, discordgo.InteractionResponseDeferredChannelMessageWithSource, nil, nil)
	}
	if errors.Is(err, errTakenEarlier) {
		return nil
	}
	return err
}

func (a *answer) first(ctx context.Context, next stage, kind discordgo.InteractionResponseType, data any, files []rest.File) (string, error) {
	id, err := a.callback(ctx, kind, data, files)
	acknowledged := rest.Code(err) == discordgo.ErrCodeInteractionHasAlreadyBeenAcknowledged
	switch status := rest.Status(err); {
	case acknowledged && a.doubted != unanswered:
		a.stage = a.doubted
		return "", errTakenEarlier
	case err == nil || acknowledged: // by an attempt of this very call, whose answer was lost
		a.stage = next
		return id, nil
	case status >= http.StatusBadRequest && status < http.StatusInternalServerError:
	case a.doubted == unanswered || a.doubted == thinkingPrivately:
		// Of two in doubt, one that may be public must not pass for private.
		a.doubted = next
	}
	return "", err
}

func (a *answer) callback(ctx context.Context, kind discordgo.InteractionResponseType, data any, files []rest.File) (string, error) {
	body := struct {
		Type discordgo.InteractionResponseType `json:"type"`
		Data any                               `json:"data,omitempty"`
	}{kind, data}
	var result struct {
		Interaction struct {
			MessageID string `json:"response_message_id"`
		} `json:"interaction"`
		Resource struct {
			Message identified `json:"message"`
		} `json:"resource"`
	}
	err := a.api.Do(ctx, rest.Request{Method: http.MethodPost, Path: a.callbackPath, Body: body, Files: files, Repeatable: true}, &result)
	return cmp.Or(result.Resource.Message.ID, result.Interaction.MessageID), err
}

func (a *answer) originalPath() string { return a.webhookPath + "/messages/@original" }

func (a *answer) editOriginal(ctx context.Context, m render.Message) (string, error) {
	var sent identified
	err := a.api.Do(ctx, rest.Request{Method: http.MethodPatch, Path: a.originalPath(), Body: m.Replacement(), Files: m.Files}, &sent)
	if err == nil && a.stage != updating {
		a.stage = answered
	}
	return sent.ID, err
}

func (a *answer) followUp(ctx context.Context, m render.Message) (string, error) {
	var sent identified
	err := a.api.Do(ctx, rest.Request{Method: http.MethodPost, Path: a.webhookPath, Body: m, Files: m.Files}, &sent)
	return sent.ID, err
}

// divert answers in private after a public deferral. That is completed first, or
// Discord would put the private text into it for all to see.
func (a *answer) divert(ctx context.Context, m render.Message) (string, error) {
	if _, err := a.editOriginal(ctx, render.Message{Content: phrase.New("Answered in private.").Translate(a.allowed.Translator)}); err != nil {
		return "", err
	}
	id, err := a.followUp(ctx, m)
	if err == nil {
		// If this fails, the note above stays, and it is true.
		_ = a.api.Do(ctx, rest.Request{Method: http.MethodDelete, Path: a.originalPath()}, nil)
	}
	return id, err
}
