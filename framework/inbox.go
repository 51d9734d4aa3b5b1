package framework

import (
	"context"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/usher-bot/usher/framework/internal/lanes"
	"github.com/usher-bot/usher/framework/internal/supervise"
	"github.com/usher-bot/usher/framework/internal/token"
)

// Inbox is where an adapter hands in what happens to its bot. The Handle methods
// never block: they queue the work, and return a channel that gets its outcome
// once it has ended. The caller need not read it.
type Inbox struct{ bot *Bot }

// Bot returns the bot whose inbox this is.
func (in *Inbox) Bot() *Bot { return in.bot }

// Wants reports whether a message could be a command or an answer, or has a listener. It is
// cheap and keeps neither string, so that an adapter can drop chatter undecoded.
func (in *Inbox) Wants(guildID, text string) bool {
	return in.bot.isSpokenTo(guildID, text) || slices.ContainsFunc(in.bot.plugins, func(p *loadedPlugin) bool {
		return len(p.listeners) > 0 && in.bot.runs(p, guildID)
	})
}

// WantsNew is [Inbox.Wants] for a message that is no edit, and is false more often: it
// knows which listeners would pass over this sender. Edits are all needed, to tell a
// fresh one from one that is delivered again.
func (in *Inbox) WantsNew(guildID, senderID, text string) bool {
	return in.bot.isSpokenTo(guildID, text) || slices.ContainsFunc(in.bot.plugins, func(p *loadedPlugin) bool {
		return slices.ContainsFunc(p.listeners, func(l *listener) bool { return l.hears(in.bot, p, guildID, senderID) })
	})
}

// isSpokenTo reports whether a message could be a command or an answer.
func (b *Bot) isSpokenTo(guildID, text string) bool {
	text, mentioned := b.cutMention(Message{GuildID: guildID, Text: text})
	if mentioned || guildID == "" || b.router.questions.AnyIn(guildID) {
		return true
	}
	_, prefixed := token.CutPrefix(text, b.Prefix(guildID))
	return prefixed
}

// HandleMessage queues a new or edited message.
func (in *Inbox) HandleMessage(m Message, respond Responder) <-chan Outcome {
	return in.queue(m, respond, (*arrival).handleMessage)
}

// HandleCall queues a slash command.
func (in *Inbox) HandleCall(call Call, respond Responder) <-chan Outcome {
	return in.queue(call.Message, respond, func(a *arrival) Outcome { return a.handleCall(&call) })
}

// HandlePress queues a press of the button with the given [Button.ID]. The
// message gives the press's ID and place, and who pressed.
func (in *Inbox) HandlePress(m Message, buttonID string, respond Responder) <-chan Outcome {
	return in.HandleInteraction(Interaction{Message: m, ID: buttonID}, respond)
}

// HandleInteraction queues the use of a button, select menu or form.
func (in *Inbox) HandleInteraction(used Interaction, respond Responder) <-chan Outcome {
	return in.queue(used.Message, respond, func(a *arrival) Outcome { return a.handleInteraction(&used) })
}

// HandleEvent queues an event for the plugins that listen to it. The events of
// one guild reach each plugin in order.
func (in *Inbox) HandleEvent(event Event) <-chan Outcome { return in.bot.handleEvent(event) }

// Complete returns up to 25 values for one option of a slash command that is
// being typed, or none if the sender may not run the command. It blocks for two
// seconds at most.
func (in *Inbox) Complete(ctx context.Context, call Call, option string) []Choice {
	a := &arrival{bot: in.bot, message: call.Message, call: &call, direct: true, respond: noReplies}
	return a.complete(ctx, option)
}

// Events returns the names of the events that the bot's plugins listen to, sorted.
func (in *Inbox) Events() []string {
	var names []string
	for _, plugin := range in.bot.plugins {
		names = slices.AppendSeq(names, maps.Keys(plugin.events))
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// Translator returns the look-up for an adapter's own English texts, in the language of a
// message's sender, or of its guild if it has none. It is nil for English.
func (in *Inbox) Translator(m Message) func(singular, plural string, n int) string {
	s := Scope{Bot: in.bot, GuildID: m.GuildID, userID: m.Sender.ID, locale: m.Locale}
	return s.translator(in.bot.router.plugins[0])
}

// SetOwners names the bot's owners, unless the config has.
func (in *Inbox) SetOwners(userIDs []string) {
	if !in.bot.ownersFixed {
		owners := slices.Clone(userIDs)
		in.bot.owners.Store(&owners)
	}
}

// Preload has a guild's rules read in the background, so that its first command
// need not wait on the store. Adapters call it as each guild becomes available.
func (in *Inbox) Preload(guildID string) { in.bot.router.preloader.Add(in.bot.ruleScope(guildID)) }

// Unload frees the memory of a guild's rules, unless a bot is still in it.
// Adapters call it once they have left the guild.
func (in *Inbox) Unload(guildID string) {
	if !slices.ContainsFunc(in.bot.router.bots, func(b *Bot) bool {
		_, serves := b.adapter.Guild(guildID)
		return serves && b.platform == in.bot.platform
	}) {
		in.bot.router.opts.Permissions.Unload(in.bot.ruleScope(guildID))
	}
}

func (in *Inbox) queue(m Message, respond Responder, handle func(*arrival) Outcome) <-chan Outcome {
	outcome := make(chan Outcome, 1)
	a := &arrival{bot: in.bot, message: m, respond: respond, at: time.Now(), turn: &turn{watcher: outcome}}
	// The bots of a platform share lanes, as either may be the one to run a built-in.
	key := lanes.Key{Origin: in.bot.platform, Guild: m.GuildID, Sender: m.Sender.ID, Channel: m.ChannelID}
	work := func(place *lanes.Place) {
		supervise.GrowStack(false)
		a.turn.place = place
		ended := handle(a)
		if watcher := a.turn.hand(nil, nil); watcher != nil {
			watcher <- ended
		}
	}
	if !in.bot.router.submit(in.bot.router.queue, key, work) {
		outcome <- OutcomeShed
	}
	return outcome
}

// turn is an arrival's hold on its lane, on its time limit, and on whoever waits for
// its outcome. A handler that asks a question gives them up until the answer.
type turn struct {
	place *lanes.Place
	limit supervise.Limit
	// respond replaces the arrival's once a question has been answered.
	respond atomic.Pointer[Responder]
	// retry is a button to send with the arrival's error.
	retry atomic.Pointer[Button]
	// mayNotAsk keeps two handlers from ending each other's questions, each waiting for
	// the other, and keeps one from holding up a stop.
	mayNotAsk atomic.Bool

	mu      sync.Mutex
	watcher chan<- Outcome
}

// hand gives the turn's outcome to another watcher, and returns the last.
func (t *turn) hand(to chan<- Outcome, respond Responder) (from chan<- Outcome) {
	if respond != nil {
		t.respond.Store(new(respond))
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	from, t.watcher = t.watcher, to
	return from
}
