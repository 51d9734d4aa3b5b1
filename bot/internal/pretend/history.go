package pretend

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/usher-bot/usher/framework"
)

const (
	// messagesKept is how many of the latest messages the server remembers.
	messagesKept = 4096

	// As on Discord.
	pageSize      = 100
	oldestDeleted = 14 * 24 * time.Hour
	mostEmoji     = 20
)

// record is a message in the history.
type record struct {
	message framework.Message
	// private is true for an answer that one person sees, which no history shows.
	private  bool
	reactors map[string][]string // by emoji
}

// remember and the other unexported methods of the history need the lock posting.
func (s *Server) remember(message framework.Message, private bool) {
	message.Console, message.Operator, message.Locale = false, false, ""
	if message.ReplyTo != nil {
		replied := *message.ReplyTo
		replied.ReplyTo, message.ReplyTo = nil, &replied
	}
	if known := s.find(message.ChannelID, message.ID); known != nil {
		known.message = message
		return
	}
	s.history = append(s.history[max(0, len(s.history)+1-messagesKept):], &record{message, private, map[string][]string{}})
}

func (s *Server) find(channelID, messageID string) *record {
	for _, r := range slices.Backward(s.history) {
		if r.message.ID == messageID && r.message.ChannelID == channelID {
			return r
		}
	}
	return nil
}

func (r *record) fetched() framework.Message {
	message := r.message
	message.Reactions = map[string]int{}
	for emoji, users := range r.reactors {
		message.Reactions[emoji] = len(users)
	}
	return message
}

// Remember adds a person's message to the history, or an edit of it.
func (s *Server) Remember(message framework.Message) {
	s.posting.Lock()
	defer s.posting.Unlock()
	s.remember(message, false)
}

// Fetch returns a message of a channel.
func (s *Server) Fetch(channelID, messageID string) (framework.Message, error) {
	s.posting.Lock()
	defer s.posting.Unlock()
	if r := s.find(channelID, messageID); r != nil && !r.private {
		return r.fetched(), nil
	}
	return framework.Message{}, noMessage(channelID, messageID)
}

func noMessage(channelID, messageID string) error {
	return fmt.Errorf("message %q in channel %s: %w", messageID, channelID, framework.ErrNotFound)
}

// History returns the messages of a channel, oldest first.
func (s *Server) History(channelID string) []framework.Message {
	s.posting.Lock()
	defer s.posting.Unlock()
	var messages []framework.Message
	for _, r := range s.history {
		if r.message.ChannelID == channelID && !r.private {
			messages = append(messages, r.fetched())
		}
	}
	return messages
}

// React adds a user's reaction to a message, or removes it. To repeat either does nothing.
func (s *Server) React(channelID, messageID, userID, emoji string, add bool) error {
	if !isEmoji(emoji) {
		return fmt.Errorf("%q is no emoji; give one such as ⭐ or <:name:123>", emoji)
	}
	s.posting.Lock()
	defer s.posting.Unlock()
	r := s.find(channelID, messageID)
	if r == nil || r.private {
		return noMessage(channelID, messageID)
	}
	users := r.reactors[emoji]
	event := payload{GuildID: r.message.GuildID, UserID: userID, ChannelID: channelID, MessageID: messageID, Emoji: emojiOf(emoji)}
	switch {
	case add == slices.Contains(users, userID):
	case !add:
		if r.reactors[emoji] = slices.DeleteFunc(users, func(id string) bool { return id == userID }); len(users) == 1 {
			delete(r.reactors, emoji)
		}
		s.announce(reactionRemove, event)
	case len(users) == 0 && len(r.reactors) == mostEmoji:
		return fmt.Errorf("a message takes %d kinds of reaction", mostEmoji)
	default:
		if r.reactors[emoji] = append(users, userID); event.GuildID != "" {
			event.Member = s.memberPayload(event.GuildID, userID)
		}
		s.announce(reactionAdd, event)
	}
	return nil
}

// isEmoji is lenient: it catches a name, such as :star:, given in place of the emoji.
func isEmoji(text string) bool {
	return customEmoji.MatchString(text) || len(text) <= 64 && !strings.ContainsAny(text, " :") &&
		strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII && !unicode.IsLetter(r) })
}

func (a *adapter) Message(ctx context.Context, _, channelID, messageID string) (framework.Message, error) {
	if err := a.reach(ctx, channelID, framework.PermissionReadMessageHistory); err != nil {
		return framework.Message{}, err
	}
	return a.server.Fetch(channelID, messageID)
}

func (a *adapter) Messages(ctx context.Context, _, channelID, beforeID string, limit int) ([]framework.Message, error) {
	if err := a.reach(ctx, channelID, framework.PermissionReadMessageHistory); err != nil {
		return nil, err
	}
	if limit < 1 || limit > pageSize {
		return nil, fmt.Errorf("a page has 1 to %d messages, not %d", pageSize, limit)
	}
	// IDs grow with time, and that of a deleted message still marks its place.
	page := slices.DeleteFunc(a.server.History(channelID), func(m framework.Message) bool {
		return beforeID != "" && (len(m.ID) > len(beforeID) || len(m.ID) == len(beforeID) && m.ID >= beforeID)
	})
	slices.Reverse(page)
	return page[:min(len(page), limit)], nil
}

func (a *adapter) DeleteMessages(ctx context.Context, channelID string, messageIDs []string, reason string) error {
	if err := a.reach(ctx, channelID, framework.PermissionManageMessages); err != nil {
		return err
	}
	if _, isDM := a.server.dmPartner(channelID); isDM {
		return framework.MissingPermission("", 0)
	}
	if n := len(messageIDs); n < 1 || n > pageSize || len(slices.Compact(slices.Sorted(slices.Values(messageIDs)))) != n {
		return fmt.Errorf("one request deletes 1 to %d different messages", pageSize)
	}
	var found []string
	for _, id := range messageIDs {
		if message, err := a.server.Fetch(channelID, id); err != nil {
			continue
		} else if a.server.watcher.Now().Sub(message.Sent) > oldestDeleted {
			return fmt.Errorf("message %s is more than two weeks old, so it cannot be deleted in bulk", id)
		}
		found = append(found, id)
	}
	if len(found) > 0 {
		a.server.delete(a.user.Name, found...)
		a.audit(reason, "purged %d in %s", len(found), a.server.ChannelName(channelID))
	}
	return nil
}

func (a *adapter) DeleteThread(ctx context.Context, threadID, reason string) error {
	if err := a.reach(ctx, threadID, framework.PermissionManageThreads); err != nil {
		return err
	}
	thread, guildID, err := a.server.FindChannel(threadID)
	if err != nil || thread.Kind != framework.KindThread {
		return fmt.Errorf("thread %q: %w", threadID, framework.ErrNotFound)
	}
	var ids []string
	for _, message := range a.server.History(threadID) {
		ids = append(ids, message.ID)
	}
	a.server.changeGuild(guildID, func(g *framework.Guild) {
		g.Channels = slices.DeleteFunc(g.Channels, func(c framework.Channel) bool { return c == thread })
	})
	a.server.delete(a.user.Name, ids...)
	a.audit(reason, "deleted the thread #%s", thread.Name)
	return nil
}

func (a *adapter) React(ctx context.Context, channelID, messageID, emoji string) error {
	needed := framework.PermissionReadMessageHistory
	if message, _ := a.server.Fetch(channelID, messageID); message.Reactions[emoji] == 0 {
		needed |= framework.PermissionAddReactions
	}
	if err := a.reach(ctx, channelID, needed); err != nil {
		return err
	}
	err := a.server.React(channelID, messageID, a.user.ID, emoji, true)
	if reacted := a.server.watcher.Reacted; err == nil && reacted != nil {
		reacted(a.user.Name, emoji)
	}
	return err
}
