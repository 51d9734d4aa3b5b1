package framework

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/usher-bot/usher/framework/internal/repeats"
	"github.com/usher-bot/usher/framework/internal/supervise"
	"github.com/usher-bot/usher/framework/internal/token"
	"github.com/usher-bot/usher/permissions"
)

// arrival is one message, slash command or press on its way through one bot.
// Handlers share it, and nothing that they read changes once one has started.
type arrival struct {
	bot         *Bot
	message     Message
	call        *Call        // set for a slash command
	interaction *Interaction // set for a component or form
	// turn is nil where no adapter waits for an outcome, as for a completer.
	turn    *turn
	respond Responder
	at      time.Time
	// direct is true when the sender spoke to this bot alone.
	direct bool
	// absent is true when the sender has sent nothing, and a plugin acts for them.
	absent bool
	// forAll is true when this bot answers for all that were addressed.
	forAll bool

	request    permissions.Request
	identified bool
}

// identify works out who is asking, and where. It waits until a handler needs
// it, as an unknown thread costs a request to the platform.
func (a *arrival) identify() error {
	if a.identified {
		return nil
	}
	ctx, cancel := supervise.WithTimeout(a.bot.router.ctx, a.bot.router.opts.Timeout)
	defer cancel()
	return a.identifyWithin(ctx)
}

func (a *arrival) identifyWithin(ctx context.Context) error {
	m := &a.message
	if a.identified {
		return nil
	}
	if m.Sender.ID == "" {
		// To the permission manager, no user means the guild itself.
		return refuse(OutcomeDenied, "I cannot tell who sent that.")
	}
	request, err := a.bot.Request(ctx, m.GuildID, m.ChannelID, m.Sender)
	if err != nil {
		return err
	}
	request.Owner = request.Owner || m.Operator ||
		a.forAll && slices.ContainsFunc(a.addressed(), func(b *Bot) bool { return b.ownedBy(m.Sender.ID) })
	a.request, a.identified = request, true
	return nil
}

func (a *arrival) findMember(ctx context.Context, text string) (Member, error) {
	id := token.MentionedID(text, "<@!", "<@")
	var sentAlong map[string]Member
	if a.call != nil {
		sentAlong = a.call.Members
	} else if a.interaction != nil {
		sentAlong = a.interaction.Members
	}
	if member, ok := sentAlong[id]; ok {
		return member, nil
	}
	return a.bot.FindMember(ctx, a.message.GuildID, text)
}

// findUser also finds someone who is no member, by mention or ID.
func (a *arrival) findUser(ctx context.Context, text string) (User, error) {
	member, err := a.findMember(ctx, text)
	if errors.Is(err, ErrNotFound) {
		if user, userErr := a.bot.adapter.Member(ctx, "", token.MentionedID(text, "<@!", "<@")); !errors.Is(userErr, ErrNotFound) {
			return User{Member: user}, userErr
		}
	}
	return User{Member: member, InGuild: a.message.GuildID != ""}, err
}

// answer replies to the arrival, or to the sender's latest answer to a question.
func (a *arrival) answer(ctx context.Context, reply Reply) (string, error) {
	if a.turn != nil {
		if respond := a.turn.respond.Load(); respond != nil {
			return (*respond)(ctx, reply)
		}
	}
	return a.respond(ctx, reply)
}

// addressed returns the bots that the sender spoke to.
func (a *arrival) addressed() []*Bot {
	if a.direct {
		return []*Bot{a.bot}
	}
	return slices.DeleteFunc(slices.Clone(a.bot.router.bots), func(b *Bot) bool {
		if b == a.bot {
			return false
		}
		_, shares := b.adapter.Guild(a.message.GuildID)
		return b.platform != a.bot.platform || !shares && a.message.GuildID != ""
	})
}

// claim returns the arrival with which this bot answers for all that were
// addressed, or nil if another was first. Which is first is chance, so the
// answer must not depend on it.
func (a *arrival) claim() *arrival {
	switch {
	case a.direct || len(a.bot.router.bots) == 1:
		return a
	case !a.bot.router.repeats.Claim(a.delivery()):
		return nil
	case a.message.Console:
		return a
	}
	// A copy, as a slow listener may still be reading a.
	claimed := *a
	claimed.forAll, claimed.identified, claimed.respond = true, false, a.respondThroughAny
	return &claimed
}

// respondThroughAny falls back on the other bots, as admins often let each
// write in some channels only.
func (a *arrival) respondThroughAny(ctx context.Context, reply Reply) (string, error) {
	id, err := a.respond(ctx, reply)
	for _, other := range a.addressed() {
		if err != nil && other != a.bot && ctx.Err() == nil {
			id, err = other.adapter.Send(ctx, a.message.ChannelID, reply)
		}
	}
	return id, err
}

// delivery is the message as the filter of repeats sees it.
func (a *arrival) delivery() repeats.Message {
	m := &a.message
	return repeats.Message{Platform: a.bot.platform, Bot: a.bot.name, ID: m.ID, Text: m.allText(), Sent: m.Sent, Edited: m.Edited}
}

func (a *arrival) isNew() bool {
	return a.bot.router.repeats.IsNew(a.delivery(), a.bot.router.opts.Clock.Now())
}
