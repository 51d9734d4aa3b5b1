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
	// Deleted reports whether a bot deleted a message.
	Deleted bool
	// Errors are the lines logged as errors, such as the cause of an apology or the
	// failure of a timer or listener. A panic also fails the test.
	Errors []string

	t      testing.TB
	action string
	shown  []string // the replies, rendered at the time they were sent
	panics []string
}

// Reply is a message that a bot sent.
type Reply struct {
	framework.Reply
	// Bot is the sender's name in the config.
	Bot           string
	ChannelID, ID string
	// Edited is true when the reply took the place of the earlier one with its ID.
	Edited bool
}

// Text returns the replies as the console shows them, each on a new line:
// mentions as names, embeds behind a bar, buttons as [Label].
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

// deliver hands an action to each inbox in turn, and waits for all that it causes.
func (s *Server) deliver(action string, inboxes []*framework.Inbox, hand func(*framework.Inbox) <-chan framework.Outcome) Result {
	s.t.Helper()
	outcome := framework.OutcomeIgnored
	for _, inbox := range inboxes {
		if got := <-hand(inbox); outcome == framework.OutcomeIgnored {
			outcome = got
		}
	}
	return s.collect(action, outcome)
}

func (s *Server) collect(action string, outcome framework.Outcome) Result {
	s.t.Helper()
	s.mu.Lock()
	defer s.mu.Unlock()
	result := s.unread
	result.t, result.action, result.Outcome = s.t, action, outcome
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
	s.buttons.Add(post)
	s.unread.Replies = append(s.unread.Replies, Reply(post))
	s.unread.shown = append(s.unread.shown, s.pretend.Names().Render(post.Reply, s.Now()))
	return nil
}

func (s *Server) deleted(_, messageID string) {
	s.buttons.Remove(messageID)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.unread.Deleted = true
}
