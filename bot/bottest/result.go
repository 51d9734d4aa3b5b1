package bottest

import (
	"strings"
	"testing"

	"github.com/usher-bot/usher/bot/internal/pretend"
	"github.com/usher-bot/usher/framework"
)

// Result is what the bots did in answer to one action.
type Result struct {
	// Replies are the messages sent or edited since the last Result, in any channel,
	// in order.
	Replies []Reply
	// Outcome is that of the first bot that did not ignore the action. It is
	// empty after [Server.Advance].
	Outcome framework.Outcome
	// MessageID is that of the member's own message, after Say, Reply or Edit.
	MessageID string
	// Form is the form that the action opened, if any, which [Chat.Submit] fills in.
	Form *framework.Form
	// Audit has what the bots added to Discord's audit log, each with its reason after a
	// colon, if there is one: "timed out @bob for 10m: spam", "ended the timeout of @bob",
	// "kicked @bob", "banned @bob", "unbanned @bob", "gave @Regulars to @bob",
	// "took @Regulars from @bob", "purged 3 in #general" or "deleted the thread #chess".
	Audit []string
	// Deleted reports whether a bot deleted a message.
	Deleted bool
	// Errors are the lines logged as errors, such as the cause of an apology or the
	// failure of a timer or listener. A panic also fails the test.
	Errors []string

	t      testing.TB
	server *Server
	action string
	shown  []string // the replies, rendered at the time they were sent, and then any form
	panics []string
}

// Reply is a message that a bot sent.
type Reply struct {
	framework.Reply
	// Bot is the sender's name in the config.
	Bot           string
	ChannelID, ID string
	// Place names the channel, as "#general", or the DMs of a member, as "@alice".
	Place string
	// Edited is true when the reply took the place of the earlier one with its ID.
	Edited bool
}

// Text returns the replies as the console shows them, each on a new line:
// mentions as names, embeds behind a bar, buttons as [Label], and a form as
// [form Title] above its fields.
func (r Result) Text() string { return strings.Join(r.shown, "\n") }

// Want fails the test unless Text is exactly text. The empty text means no reply.
func (r Result) Want(text string) {
	r.t.Helper()
	if r.Text() != text {
		r.t.Errorf("the answer to %s (%s)\n got: %q\nwant: %q", r.action, r.Outcome, r.Text(), text)
	}
}

// WantContains fails the test unless Text contains each of the parts.
func (r Result) WantContains(parts ...string) {
	r.t.Helper()
	for _, part := range parts {
		if !strings.Contains(r.Text(), part) {
			r.t.Errorf("the answer to %s (%s) lacks %q:\n%s", r.action, r.Outcome, part, r.Text())
		}
	}
}

// WantIn is WantContains for the replies in one place: a channel, such as "#games", or
// the DMs of a member, such as "@bob". With no parts, it wants no reply there.
func (r Result) WantIn(place string, parts ...string) {
	r.t.Helper()
	channelID := r.server.placeID(place)
	var there, all []string
	for i, reply := range r.Replies {
		if all = append(all, "["+reply.Place+"] "+r.shown[i]); reply.ChannelID == channelID {
			there = append(there, r.shown[i])
		}
	}
	if len(parts) == 0 && len(there) > 0 {
		r.t.Errorf("the answer to %s (%s) has a reply in %s:\n%s", r.action, r.Outcome, place, strings.Join(all, "\n"))
	}
	for _, part := range parts {
		if len(there) == 0 || !strings.Contains(strings.Join(there, "\n"), part) {
			r.t.Errorf("the answer to %s (%s) lacks %q in %s:\n%s", r.action, r.Outcome, part, place, strings.Join(all, "\n"))
		}
	}
}

// deliver hands an action to each inbox in turn, and waits for all that it causes.
func (s *Server) deliver(action string, inboxes []*framework.Inbox, hand func(*framework.Inbox) <-chan framework.Outcome) Result {
	s.t.Helper()
	return s.collect(action, handEach(inboxes, framework.OutcomeIgnored, hand))
}

// handEach returns the first outcome, from the one given on, that is not OutcomeIgnored.
func handEach(inboxes []*framework.Inbox, outcome framework.Outcome, hand func(*framework.Inbox) <-chan framework.Outcome) framework.Outcome {
	for _, inbox := range inboxes {
		if got := <-hand(inbox); outcome == framework.OutcomeIgnored {
			outcome = got
		}
	}
	return outcome
}

// collect first gives the bots the events that have happened, such as the leaving of a
// member whom one has kicked.
func (s *Server) collect(action string, outcome framework.Outcome) Result {
	s.t.Helper()
	s.must(s.pretend.Settle(func(event framework.Event) {
		outcome = handEach(s.router.Inboxes(), outcome, func(in *framework.Inbox) <-chan framework.Outcome { return in.HandleEvent(event) })
	}))
	s.mu.Lock()
	defer s.mu.Unlock()
	result := s.unread
	result.t, result.server, result.action, result.Outcome = s.t, s, action, outcome
	if result.Form != nil {
		result.shown = append(result.shown, s.pretend.Names().Render(framework.Reply{Form: result.Form}, s.Now()))
	}
	s.unread = Result{}
	for _, line := range result.panics {
		s.t.Errorf("bottest: after %s, %s", action, line)
	}
	return result
}

func (s *Server) posted(post pretend.Post) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.sendFault != nil {
		return s.sendFault
	}
	s.components.Add(post)
	place := strings.Replace(s.pretend.ChannelName(post.ChannelID), "dm with ", "@", 1)
	s.unread.Replies = append(s.unread.Replies, Reply{post.Reply, post.Bot, post.ChannelID, post.ID, place, post.Edited})
	s.unread.shown = append(s.unread.shown, s.pretend.Names().Render(post.Reply, s.Now()))
	return nil
}

func (s *Server) deleted(_ string, messageIDs ...string) {
	s.components.Remove(messageIDs...)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.unread.Deleted = true
}

func (s *Server) audited(_, entry string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.unread.Audit = append(s.unread.Audit, entry)
}
