package framework

import (
	"context"
	"slices"
)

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
	case !a.bot.router.seen.claim(a.bot, a.message):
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
