package framework

import (
	"context"
	"crypto/rand"
	"errors"

	"github.com/rs/zerolog"

	"github.com/usher-bot/usher/storage"
)

func outcomeOf(err error) Outcome {
	if err == nil {
		return OutcomeOK
	}
	if meant, ok := errors.AsType[*userError](err); ok {
		return meant.outcome
	}
	if _, ok := errors.AsType[*panicError](err); ok {
		return OutcomePanic
	}
	if errors.Is(err, errTimeout) {
		return OutcomeTimeout
	}
	return OutcomeError
}

// conclude tells the sender why what they asked for did not happen, if it did not.
func (a *arrival) conclude(log *zerolog.Logger, what string, err error) Outcome {
	outcome := outcomeOf(err)
	if outcome == OutcomeOK {
		return outcome
	}
	router := a.bot.router
	var text string
	if meant, ok := errors.AsType[*userError](err); ok {
		if outcome != OutcomeRejected && a.public() && !router.refusals.allow(a, router.opts.Clock.Now()) {
			return outcome
		}
		text = meant.text
	} else {
		reference := rand.Text()[:8]
		logFailure(log.Error().Str("reference", reference).Str("bot", a.bot.name).
			Str("guild", a.message.GuildID).Str("sender", a.message.Sender.ID), what, err)
		text = apology(err) + " Reference: " + reference
	}
	ctx, cancel := context.WithTimeout(router.ctx, router.opts.Timeout)
	defer cancel()
	if _, err := a.respond(ctx, Reply{Text: text, Private: true}); err != nil {
		log.Warn().Err(err).Str("bot", a.bot.name).Str("channel", a.message.ChannelID).Msg("cannot answer")
	}
	return outcome
}

// public reports whether a refusal lands in a chat, where many would be spam.
// Those of slash commands and buttons are private, and Discord demands them.
func (a *arrival) public() bool { return a.call == nil && !a.pressed && !a.message.Console }

func apology(err error) string {
	switch {
	case errors.Is(err, storage.ErrUnavailable):
		return "Sorry, my store is unavailable, so I cannot do that now. Try again later."
	case errors.Is(err, errTimeout):
		return "Sorry, that took too long."
	}
	return "Sorry, something went wrong."
}
