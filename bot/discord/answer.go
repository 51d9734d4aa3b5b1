package discord

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/discord/internal/payload"
	"github.com/usher-bot/usher/bot/discord/internal/render"
	"github.com/usher-bot/usher/bot/discord/internal/rest"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/internal/phrase"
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
	// press says that the interaction came from a message, which an answer can replace.
	press bool
	// submitted marks a modal's values, which no modal can answer.
	submitted bool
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

func newAnswer(api *rest.Client, in *payload.Interaction, t phrase.Translator) *answer {
	return &answer{
		api:          api,
		callbackPath: "interactions/" + in.ID + "/" + in.Token + "/callback?with_response=true",
		webhookPath:  "webhooks/" + in.ApplicationID + "/" + in.Token,
		press:        in.IsUse() && in.Message != nil,
		submitted:    in.Type == discordgo.InteractionModalSubmit,
		onPrivate:    in.Message != nil && in.Message.Flags&discordgo.MessageFlagsEphemeral != 0,
		// The bot's Embed Links and Attach Files do not bind an interaction's answers.
		allowed: render.Allowed{Embeds: true, Files: true, FileSize: in.FileSize, Translator: t},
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
	case a.press && outcome == framework.OutcomeOK, outcome == framework.OutcomeWaiting:
		return a.acknowledge()
	}
	return a.tell(lastWord(outcome))
}

// tell answers in private, where no handler does.
func (a *answer) tell(text phrase.Phrase) error {
	ctx, cancel := context.WithTimeout(context.Background(), ownCallTimeout)
	defer cancel()
	_, err := a.respond(ctx, framework.Reply{Text: text.Translate(a.allowed.Translator), Private: true})
	return err
}

func lastWord(outcome framework.Outcome) phrase.Phrase {
	switch outcome {
	case framework.OutcomeOK:
		return phrase.New("Done.")
	case framework.OutcomeIgnored:
		return phrase.New("That is not available here.")
	case framework.OutcomeShed:
		return phrase.New("I am too busy right now. Try again in a moment.")
	case framework.OutcomeDenied, framework.OutcomeUsage, framework.OutcomeCooldown:
		return phrase.New("That did not run. Wait a few seconds before you try again.")
	default:
		return phrase.New("Sorry, that did not work.")
	}
}

// respond is the interaction's framework.Responder.
func (a *answer) respond(ctx context.Context, reply framework.Reply) (messageID string, err error) {
	if reply.Form != nil {
		return "", a.openForm(ctx, reply.Form)
	}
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
			m.Flags |= discordgo.MessageFlagsEphemeral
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

// openForm works only as the first response.
func (a *answer) openForm(ctx context.Context, form *framework.Form) error {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.stage != unanswered || a.submitted {
		return framework.ErrNoForm
	}
	_, err := a.first(ctx, answered, discordgo.InteractionResponseModal, render.NewModal(form, a.allowed.Translator), nil)
	if errors.Is(err, errTakenEarlier) {
		return framework.ErrNoForm
	}
	a.replied = err == nil
	return err
}
