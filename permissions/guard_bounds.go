package permissions

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/usher-bot/usher/internal/duration"
	"github.com/usher-bot/usher/permissions/internal/gain"
	"github.com/usher-bot/usher/permissions/internal/record"
)

// checkBounds refuses a change that hands out more than the actor holds: in some
// part of the place, at some time, under some conditions or with other meta
// values. The rank that a group gives is bounded in the same way.
func (g *guard) checkBounds(ctx context.Context) *Error {
	var gifts []gain.Gift
	var refusal *Error
	var node typed // the first that is handed out too freely
	reach(g.targets, g.givingMoves(), func(t *target, depth int, m move) bool {
		for _, part := range g.locations(t) {
			if !part.within(m.Place) || g.exhausted() {
				continue
			}
			own := g.giftsOf(m, t, part)
			if !gain.Bounded(own, g.spend) {
				outcome := g.decideAt(ctx, t, part)
				if !outcome.allowed && g.shutsAll(outcome, t.chain[:depth+1], part, m.Place) {
					continue
				}
				if !outcome.allowed {
					refusal = lacking(t, depth, part.id())
					return false
				}
				node = cmp.Or(node, typed(t.shownName()))
			}
			gifts = append(gifts, own...)
		}
		return !g.exhausted()
	})
	if refusal != nil || g.exhausted() {
		return refusal
	}
	ranks, group := g.rankGifts()
	if node == "" && group == "" {
		return nil
	}
	terms, found := gain.Narrow(append(gifts, ranks...), g.spend)
	switch flags := g.flagsFor(terms); {
	case node == "" && found:
		return fail(ErrRefused, "you can hand out the rank of the group %s only for as long as you keep that rank: %s would pass", group, flags)
	case node == "":
		return fail(ErrRefused, "this would give the members of the group %s a rank for longer than you keep it", group)
	case !found:
		return fail(ErrRefused, "this would hand out %s for longer or in more cases than you hold it, or with other meta values", node)
	case terms.DropsMeta() && flags == "":
		return fail(ErrRefused, "you hold %s with no meta values, and can hand it out only so: leave out %s", node, typed("--meta"))
	case terms.DropsMeta():
		return fail(ErrRefused, "you can hand out %s only as you hold it yourself: %s would pass, with no %s", node, flags, typed("--meta"))
	default:
		return fail(ErrRefused, "you can hand out %s only as you hold it yourself: %s would pass", node, flags)
	}
}

// givingMoves returns by node the moves that give, leaving out those that differ
// from another only in whom they give to.
func (g *guard) givingMoves() map[string][]move {
	byNode, seen := map[string][]move{}, map[move]bool{}
	for _, m := range g.moves {
		key := m
		key.ID, key.Subject, key.who = 0, record.Subject{}, record.Subject{}
		if m.gives() && !seen[key] {
			byNode[m.Node], seen[key] = append(byNode[m.Node], m), true
		}
	}
	return byNode
}

// giftsOf sets a move against what the actor holds of t in one place, and against
// what the global rules and the blocks leave them.
func (g *guard) giftsOf(m move, t *target, place Place) []gain.Gift {
	gift := gain.Gift{Until: m.Until, When: m.When, Meta: m.Meta, Held: g.offers(g.before, g.actor, g.actor.before, t, place)}
	switch {
	case !m.Allow:
		// What lay beneath a deny keeps its own meta values. And the deny also
		// applied when a provider failed, so only built-in conditions narrow it.
		when := m.When.ToMap()
		maps.DeleteFunc(when, func(key, _ string) bool { return key != record.ChatKey && key != record.BotKey })
		gift.When, gift.AnyMeta = record.JoinPairs(when), true
	case slices.Contains(g.draft.written, m.ID):
		gift.Open = gain.OpenTerms
	case m.who != m.Subject:
		gift.Open = gain.OpenEnd
	}
	veto := gift
	veto.Held, veto.AnyMeta = g.vetoes(t, place), true
	if !g.before.hasBlocks() {
		return []gain.Gift{gift, veto}
	}
	free := veto
	free.Held = g.unblocked(place)
	return []gain.Gift{gift, veto, free}
}

// rankGifts returns a gift for each membership that ranks higher or lasts longer
// after the change, and the first group whose rank would outlast the actor's.
func (g *guard) rankGifts() (gifts []gain.Gift, excess typed) {
	before, after := priorities(g.old), priorities(g.next)
	give := func(m record.Member, open gain.Openness) {
		if after[m.Group] <= 0 {
			return
		}
		var kept record.Instant
		for name, until := range g.actor.before {
			if before[name] >= after[m.Group] {
				kept = max(kept, until)
			}
		}
		if m.Until > kept {
			held := []gain.Offer{{Allow: true, Until: kept}, {Until: record.Never}}
			gifts, excess = append(gifts, gain.Gift{Until: m.Until, Held: held, Open: open}), cmp.Or(excess, typed(m.Group))
		}
	}
	for _, s := range g.shifts {
		if s.joins {
			give(s.Member, gain.OpenEnd)
		}
	}
	for _, m := range g.next.Members {
		if after[m.Group] > before[m.Group] {
			give(m, gain.Closed)
		}
	}
	return gifts, excess
}

// flagsFor spells terms as the flags of a command.
func (g *guard) flagsFor(terms gain.Terms) typed {
	var flags []string
	if terms.Until != record.Never {
		flags = append(flags, "--for "+duration.Format(timeToOffer(terms.Until.Time().Sub(g.now.Time()))))
	}
	spell := func(flag string, pairs record.Pairs) {
		for key, value := range pairs.All() {
			pair := key + "=" + value
			if strings.Contains(pair, " ") {
				pair = strconv.Quote(pair)
			}
			flags = append(flags, flag+" "+pair)
		}
	}
	spell("--when", terms.When)
	spell("--meta", terms.Meta)
	return typed(strings.Join(flags, " "))
}

// timeToOffer returns a round length that still passes once it has been typed.
func timeToOffer(left time.Duration) time.Duration {
	switch {
	case left > 24*time.Hour:
		return (left - time.Minute).Truncate(time.Hour)
	case left >= 2*time.Minute:
		return (left - time.Minute).Truncate(time.Minute)
	}
	return max(time.Second, (left / 2).Truncate(time.Second))
}
