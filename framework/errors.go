package framework

import (
	"context"
	"crypto/rand"
	"errors"

	"github.com/rs/zerolog"

	"github.com/usher-bot/usher/framework/internal/supervise"
	"github.com/usher-bot/usher/framework/internal/throttle"
	"github.com/usher-bot/usher/framework/internal/usererror"
	"github.com/usher-bot/usher/internal/phrase"
	"github.com/usher-bot/usher/storage"
)

// ErrPass is what a command returns to pass the call on to the next plugin that
// answers to the same name.
var ErrPass = errors.New("passed on to the next plugin")

// UserErrorf returns an error whose text is shown to the sender, even when it is
// wrapped. Any other error gets them an apology, and goes to the log. The format is
// translated as that of [Scope.T] is.
func UserErrorf(format string, args ...any) error {
	return usererror.New(usererror.Rejected, format, args...)
}

func refuse(outcome Outcome, msgid string, args ...any) error {
	return usererror.New(usererror.Kind(outcome), msgid, args...)
}

func notFound(msgid string, args ...any) error { return usererror.Wrap(ErrNotFound, msgid, args...) }

func unsupported(what phrase.Phrase) error {
	return usererror.Wrap(errors.ErrUnsupported, "This bot's chat platform does not offer %s.", what)
}

// worded translates a refusal at once, for one that leaves through another plugin,
// whose catalogs lack it.
func (s *Scope) worded(err error) error {
	meant, ok := usererror.As(err)
	if !ok {
		return err
	}
	return meant.Saying(s.T("%s", meant), err)
}

func outcomeOf(err error) Outcome {
	if err == nil {
		return OutcomeOK
	}
	if meant, ok := usererror.As(err); ok {
		return Outcome(meant.Kind)
	}
	if _, ok := errors.AsType[*supervise.PanicError](err); ok {
		return OutcomePanic
	}
	if errors.Is(err, supervise.ErrTimeout) {
		return OutcomeTimeout
	}
	return OutcomeError
}

// conclude tells the sender why what they asked for did not happen, if it did not.
func (a *arrival) conclude(plugin *loadedPlugin, what string, err error) Outcome {
	log := &plugin.log
	err = a.explained(log, err)
	outcome := outcomeOf(err)
	if outcome == OutcomeOK {
		return outcome
	}
	router := a.bot.router
	ctx, cancel := context.WithTimeout(router.ctx, router.opts.Timeout)
	defer cancel()
	var text phrase.Worder
	if meant, ok := usererror.As(err); ok {
		sender := throttle.Sender{Platform: a.bot.platform, Guild: a.message.GuildID, ID: a.message.Sender.ID}
		if a.silenced(ctx) || outcome != OutcomeRejected && a.public() && !router.refusals.Allow(sender, router.opts.Clock.Now()) {
			return outcome
		}
		text = meant
	} else {
		reference := rand.Text()[:8]
		supervise.LogFailure(log.Error().Str("reference", reference).Str("bot", a.bot.name).
			Str("guild", a.message.GuildID).Str("sender", a.message.Sender.ID), what, err)
		text = phrase.New("%s Reference: %s", apology(err), reference)
	}
	c := a.context(ctx, plugin, "")
	reply := Reply{Text: text.Translate(c.translator(plugin)), Private: true}
	if a.turn != nil && a.turn.retry.Load() != nil {
		reply.Buttons = []Button{*a.turn.retry.Load()}
	}
	if _, err := c.Respond(reply); err != nil {
		log.Warn().Err(err).Str("bot", a.bot.name).Str("channel", a.message.ChannelID).Msg("cannot answer")
	}
	return outcome
}

// explained returns err in the adapter's words for the user, if it has any.
func (a *arrival) explained(log *zerolog.Logger, err error) error {
	explainer, ok := a.bot.adapter.(ErrorExplainer)
	if !ok || outcomeOf(err) != OutcomeError {
		return err
	}
	explanation := explainer.ExplainError(a.message.GuildID, err)
	if explanation == nil {
		return err
	}
	log.Warn().Err(err).Str("bot", a.bot.name).Str("guild", a.message.GuildID).Msg("the platform refused a request")
	return explanation
}

// silenced reports whether a block keeps the bot from answering what was typed. An
// interaction is answered all the same, in private, as the platform demands it.
func (a *arrival) silenced(ctx context.Context) bool {
	if a.call != nil || a.interaction != nil {
		return false
	}
	known := *a // a slow listener may still be reading a
	return known.identifyWithin(ctx) == nil && a.bot.router.opts.Permissions.IsBlocked(ctx, &known.request)
}

// public reports whether a refusal lands in a chat, where many would be spam.
// Those of slash commands and buttons are private, and Discord demands them.
func (a *arrival) public() bool { return a.call == nil && a.interaction == nil && !a.message.Console }

func apology(err error) phrase.Phrase {
	switch {
	case errors.Is(err, storage.ErrCommitUnknown):
		return phrase.New("I lost touch with my store just as I saved that, so it may or may not be saved. Look before you try again.")
	case errors.Is(err, storage.ErrUnavailable):
		return phrase.New("Sorry, my store is unavailable, so I cannot do that now. Try again later.")
	case errors.Is(err, supervise.ErrTimeout):
		return phrase.New("Sorry, that took too long.")
	}
	return phrase.New("Sorry, something went wrong.")
}
