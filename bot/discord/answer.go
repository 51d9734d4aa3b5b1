package discord

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"sync"
	"time"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/discord/internal/render"
	"github.com/usher-bot/usher/bot/discord/internal/rest"
	"github.com/usher-bot/usher/framework"
)

const (
	deferAfter        = 1500 * time.Millisecond
	firstAnswerWithin = 3 * time.Second
	tokenLifetime     = 15 * time.Minute
	// ownCallTimeout bounds the calls that no handler is waiting for.
	ownCallTimeout = 10 * time.Second
	// An upload beyond quickUpload could outlast the time for a first answer.
	quickUpload = 256 << 10
)

// stage is how far an interaction has been answered.
type stage int

const (
	unanswered stage = iota
	// thinking is a deferred command: its original response awaits its content.
	thinking
	thinkingPrivately
	// updating is a press whose original response is the message with the button.
	updating
	answered
)

// errTakenEarlier reports that Discord took a first response that was in doubt.
var errTakenEarlier = errors.New("an earlier response was taken after all")

// answer sends the responses to one interaction, each by the call that its stage asks for.
type answer struct {
	api          *rest.Client
	callbackPath string
	webhookPath  string
	press        bool
	// onPrivate says that the pressed button is on a message that one person sees.
	onPrivate bool
	allowed   render.Allowed

	mu    sync.Mutex
	stage stage
	// doubted is the stage that a first response led to if Discord took it, when
	// no word came of that.
	doubted stage
	replied bool
}

func newAnswer(api *rest.Client, in *interactionData) *answer {
	return &answer{
		api:          api,
		callbackPath: "interactions/" + in.ID + "/" + in.Token + "/callback?with_response=true",
		webhookPath:  "webhooks/" + in.ApplicationID + "/" + in.Token,
		press:        in.Type == discordgo.InteractionMessageComponent,
		onPrivate:    in.Message.Flags&discordgo.MessageFlagsEphemeral != 0,
		// The bot's Embed Links and Attach Files do not bind an interaction's answers.
		allowed: render.Allowed{Embeds: true, Files: true, FileSize: in.FileSize},
	}
}

// watch defers the answer of a slow handler, and answers for one that does not.
func (a *answer) watch(outcome <-chan framework.Outcome) error {
	var deferErr error
	select {
	case result := <-outcome:
		return a.finish(result)
	case <-time.After(deferAfter):
		deferErr = a.acknowledge()
	}
	select {
	case result := <-outcome:
		return errors.Join(deferErr, a.finish(result))
	case <-time.After(tokenLifetime):
		return deferErr
	}
}

func (a *answer) acknowledge() error {
	a.mu.Lock()
	defer a.mu.Unlock()
	ctx, cancel := context.WithTimeout(context.Background(), ownCallTimeout)
	defer cancel()
	return a.postpone(ctx, false)
}

// finish sees to it that Discord does not show the interaction as failed, or as thinking for ever.
func (a *answer) finish(outcome framework.Outcome) error {
	a.mu.Lock()
	replied := a.replied
	a.mu.Unlock()
	switch {
	case replied:
		return nil
	case a.press && outcome == framework.OutcomeOK:
		return a.acknowledge()
	}
	return a.tell(lastWord(outcome))
}

// tell answers in private, where no handler does.
func (a *answer) tell(text string) error {
	ctx, cancel := context.WithTimeout(context.Background(), ownCallTimeout)
	defer cancel()
	_, err := a.respond(ctx, framework.Reply{Text: text, Private: true})
	return err
}

func lastWord(outcome framework.Outcome) string {
	switch outcome {
	case framework.OutcomeOK:
		return "Done."
	case framework.OutcomeIgnored:
		return "That is not available here."
	case framework.OutcomeShed:
		return "I am too busy right now. Try again in a moment."
	case framework.OutcomeDenied, framework.OutcomeUsage, framework.OutcomeCooldown:
		return "That did not run. Wait a few seconds before you try again."
	default:
		return "Sorry, that did not work."
	}
}

// respond is the interaction's framework.Responder.
func (a *answer) respond(ctx context.Context, reply framework.Reply) (messageID string, err error) {
	messages, err := render.Messages(reply, a.allowed)
	if err != nil {
		return "", err
	}
	// An edit cannot make a message private.
	replace := a.press && reply.Replace && (!reply.Private || a.onPrivate)
	a.mu.Lock()
	defer a.mu.Unlock()
	for i, m := range messages {
		if reply.Private {
			m.Flags = discordgo.MessageFlagsEphemeral
		}
		messageID, err = a.send(ctx, m, replace && i == 0)
		if errors.Is(err, errTakenEarlier) {
			messageID, err = a.send(ctx, m, replace && i == 0)
		}
		if err != nil {
			return "", err
		}
		a.replied = true
	}
	return messageID, nil
}

func (a *answer) send(ctx context.Context, m render.Message, replace bool) (string, error) {
	private := m.Flags != 0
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
	if _, err := a.editOriginal(ctx, render.Message{Content: "Answered in private."}); err != nil {
		return "", err
	}
	id, err := a.followUp(ctx, m)
	if err == nil {
		// If this fails, the note above stays, and it is true.
		_ = a.api.Do(ctx, rest.Request{Method: http.MethodDelete, Path: a.originalPath()}, nil)
	}
	return id, err
}
