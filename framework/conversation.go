package framework

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/usher-bot/usher/framework/internal/args"
	"github.com/usher-bot/usher/framework/internal/token"
	"github.com/usher-bot/usher/framework/internal/usererror"
	"github.com/usher-bot/usher/framework/internal/waiting"
	"github.com/usher-bot/usher/internal/phrase"
)

const (
	// longestWait leaves time to answer within the 15 minutes of a slash command.
	longestWait = 10 * time.Minute
	// confirmMark begins the ID of the buttons of Confirm, which the question's ID ends.
	confirmMark = "?"
)

// ErrNoAnswer is wrapped by the error of [Context.Ask] and [Context.Confirm] when no
// answer came. That error is meant for the user.
var ErrNoAnswer = errors.New("no answer")

// question is a handler that waits for its sender.
type question struct {
	key  waiting.Key
	bot  *Bot
	turn *turn
	// confirmID is set if the answer is yes or no.
	confirmID string
	answers   chan answer
}

// answer has no arrival when the wait ended without one.
type answer struct {
	from *arrival
	yes  bool
	// last is set when a newer question or a stop ended the wait.
	last bool
}

// Ask replies with the prompt, and returns the sender's next message in this channel
// that is no command. It waits up to ten minutes, and zero means one. Meanwhile the
// sender's other commands run, and the handler's time limit stands still: it starts
// anew with the answer. The node is checked again then, and later replies answer
// that message. Listeners cannot ask.
func (c *Context) Ask(prompt string, wait time.Duration) (Message, error) {
	got, err := c.ask(Reply{Text: prompt}, "", wait)
	if err != nil {
		return Message{}, err
	}
	return got.from.message.clone(), nil
}

// Confirm is [Context.Ask] for yes or no, which the sender presses or types.
func (c *Context) Confirm(prompt string, wait time.Duration) (bool, error) {
	id, yes, no := rand.Text(), c.T("Yes"), c.T("No")
	got, err := c.ask(Reply{Text: prompt, Buttons: []Button{
		{Label: yes, Style: ButtonPrimary, ID: confirmMark + "y" + id}, {Label: no, ID: confirmMark + "n" + id},
	}}, id, wait)
	if err == nil && got.from.interaction != nil {
		_, err = c.Respond(Reply{Text: prompt + "\n" + Code(map[bool]string{true: yes, false: no}[got.yes]), Replace: true})
	}
	return got.yes && err == nil, err
}

func (c *Context) ask(prompt Reply, confirmID string, wait time.Duration) (got answer, err error) {
	a, router := c.arrival, c.Bot.router
	switch {
	case a.turn == nil || c.stop != nil:
		return got, errors.New("only the handler of a command, component or form can ask")
	case wait < 0 || wait > longestWait || checkUnit("", wait) != nil:
		return got, fmt.Errorf("a question cannot wait for %v; give it a unit, and %v at most", wait, longestWait)
	case a.turn.mayNotAsk.Load():
		// Without ErrNoAnswer, which a handler may take as the cue for its next question.
		return got, UserErrorf("I got no answer, so I have stopped waiting.")
	}
	defer router.questions.Expect(c.GuildID)()
	if _, err := a.answer(c, prompt); err != nil {
		return got, err
	}
	// An edit must not start the command again while it waits.
	router.repeats.MarkRun(a.delivery())
	q := &question{a.asked(), c.Bot, a.turn, confirmID, make(chan answer, 1)}
	if !a.turn.limit.Wait(func() { got, err = q.await(cmp.Or(wait, time.Minute)) }) {
		return got, errors.New("cannot wait for an answer: the handler's time is up, or it is waiting already")
	}
	if err != nil {
		return got, err
	}
	return got, c.continueWith(got.from)
}

func (a *arrival) asked() waiting.Key {
	return waiting.Key{Platform: a.bot.platform, Guild: a.message.GuildID, Channel: a.message.ChannelID, Sender: a.message.Sender.ID}
}

func (q *question) await(wait time.Duration) (answer, error) {
	router := q.bot.router
	watcher := q.turn.hand(nil, nil)
	replaced, err := router.questions.Add(q.key, q)
	if err != nil {
		q.turn.hand(watcher, nil)
		q.turn.mayNotAsk.Store(true)
		return answer{}, usererror.Wrap(ErrNoAnswer, "I am waiting for too many answers here. Try again in a minute.")
	}
	if replaced != nil {
		replaced.resume(answer{last: true})
	}
	defer router.opts.Clock.AfterFunc(wait, func() { q.end(answer{}) })()
	defer context.AfterFunc(router.taking, func() { q.end(answer{last: true}) })()
	q.turn.place.Leave()
	if watcher != nil {
		watcher <- OutcomeWaiting
	}
	got := <-q.answers
	if got.from == nil {
		q.turn.mayNotAsk.Store(got.last)
		return got, usererror.Wrap(ErrNoAnswer, "I got no answer, so I have stopped waiting.")
	}
	return got, nil
}

// end is resume, unless something else has ended the question.
func (q *question) end(with answer) Outcome {
	if !q.bot.router.questions.Remove(q.key, q) {
		return OutcomeIgnored
	}
	return q.resume(with)
}

// resume lets the handler go on, and waits until it ends or asks again. So what its
// sender sends next keeps its order.
func (q *question) resume(with answer) Outcome {
	outcome := make(chan Outcome, 1)
	var respond Responder
	if with.from != nil {
		respond = with.from.respond
	}
	q.turn.hand(outcome, respond)
	q.answers <- with
	return <-outcome
}

// continueWith judges the sender as they are now, which may be minutes later.
func (c *Context) continueWith(from *arrival) error {
	now := *c.arrival
	now.message.Sender, now.identified = from.message.Sender, false
	if err := now.identifyWithin(c); err != nil {
		return err
	}
	for _, own := range c.nested() {
		own.arrival = &now
	}
	if plugin := c.nested()[0].plugin; !c.Bot.runs(plugin, c.GuildID) {
		return refuse(OutcomeDenied, "The plugin %s is now off here.", Code(plugin.Name))
	}
	return c.require(c.node, phrase.New("this command"))
}

// nested returns the Context of the handler, and then those of any middleware around it.
func (c *Context) nested() []*Context {
	if c.wrapped != nil {
		c = c.wrapped
	}
	return append([]*Context{c}, c.wrappers...)
}

// answerQuestion hands a message to the handler that waits for it, if one does.
func (a *arrival) answerQuestion(line string, isCommand bool) (outcome Outcome, taken bool) {
	q := a.bot.router.questions.Get(a.asked())
	if q == nil || !a.message.Edited.IsZero() {
		return OutcomeIgnored, false
	}
	// Where the prefix is optional, an answer may look like a command, so only the prefix makes it one.
	text, mentioned := a.bot.cutMention(a.message)
	_, prefixed := token.CutPrefix(text, a.bot.Prefix(a.message.GuildID))
	if name, _ := a.cutName(line); isCommand && prefixed && len(a.bot.commands[token.Fold(name)]) > 0 {
		return OutcomeIgnored, false
	}
	yes, plain := args.ParseBool(token.WithoutStop(strings.TrimSpace(text)))
	switch {
	case q.confirmID != "" && !plain:
		return OutcomeIgnored, false
	case q.bot != a.bot:
		return OutcomeIgnored, true
	}
	a.bot.router.repeats.Claim(a.delivery())
	a.bot.router.repeats.MarkRun(a.delivery())
	from := *a // a slow listener may still be reading a
	if mentioned {
		from.message.Text = text
	}
	return q.end(answer{from: &from, yes: yes}), true
}

func (a *arrival) pressConfirm(id string) Outcome {
	if q := a.bot.router.questions.Get(a.asked()); q != nil && q.confirmID != "" && len(id) > 0 && id[1:] == q.confirmID {
		if outcome := q.end(answer{from: a, yes: id[0] == 'y'}); outcome != OutcomeIgnored {
			return outcome
		}
	}
	return a.conclude(a.bot.router.plugins[0], "button", refuse(OutcomeUsage, "This question is over, or is for someone else."))
}
