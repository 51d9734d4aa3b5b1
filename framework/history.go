package framework

import (
	"cmp"
	"context"
	"time"

	"github.com/usher-bot/usher/internal/phrase"
)

const (
	mostPurged   = 500
	mostSearched = 1000
	historyPage  = 100
	// oldestPurged is Discord's two weeks, less room for a clock that is off.
	oldestPurged = 14*24*time.Hour - 10*time.Minute
)

// MessageManager is an [Adapter] that can read, delete and react to the earlier messages
// of a channel, those of bots too. The error for a message that is gone wraps
// [ErrNotFound], and that for a refusal is one of [MissingPermission].
type MessageManager interface {
	Message(ctx context.Context, guildID, channelID, messageID string) (Message, error)
	// Messages returns up to 100 messages from before one, or the latest if beforeID is
	// empty, newest first.
	Messages(ctx context.Context, guildID, channelID, beforeID string, limit int) ([]Message, error)
	// DeleteMessages deletes 1 to 100 messages of the last two weeks.
	DeleteMessages(ctx context.Context, channelID string, messageIDs []string, reason string) error
	// DeleteThread deletes a thread or a forum's post, with its messages.
	DeleteThread(ctx context.Context, threadID, reason string) error
	// React adds the bot's reaction, an emoji as it is written in a message.
	React(ctx context.Context, channelID, messageID, emoji string) error
}

// history refuses a channel of another guild, whose rules were not asked, and in DMs
// any but the user's own.
func (s *Scope) history(channelID string) (MessageManager, error) {
	history, ok := s.Bot.adapter.(MessageManager)
	if !ok || channelID == ConsoleChannel {
		return nil, unsupported(phrase.New("earlier messages"))
	}
	if s.GuildID != "" {
		_, err := s.Bot.adapter.Channel(s, s.GuildID, channelID)
		return history, err
	}
	own, err := s.Bot.adapter.DMChannel(s, s.userID)
	if err == nil && own != channelID {
		err = notFound("That works in a server only.")
	}
	return history, err
}

// FetchMessage returns a message of a channel in this guild. The error for one that is
// gone wraps [ErrNotFound].
func (s *Scope) FetchMessage(channelID, messageID string) (Message, error) {
	history, err := s.history(channelID)
	if err != nil {
		return Message{}, err
	}
	return history.Message(s, s.GuildID, channelID, messageID)
}

// React adds the bot's reaction to a message: an emoji such as "👍", or "<:name:ID>".
func (s *Scope) React(channelID, messageID, emoji string) error {
	history, err := s.history(channelID)
	if err != nil {
		return err
	}
	return history.React(s, channelID, messageID, emoji)
}

// DeleteThread deletes a thread of this guild, or a forum's post, with its messages. It
// never deletes a channel.
func (s *Scope) DeleteThread(threadID, reason string) error {
	history, err := s.history(threadID)
	if err != nil {
		return err
	}
	if thread, err := s.Bot.adapter.Channel(s, s.GuildID, threadID); err != nil || thread.Kind != KindThread || thread.Hidden {
		return cmp.Or(err, notFound("<#%s> is no thread.", threadID))
	}
	return history.DeleteThread(s, threadID, reason)
}

// Purge deletes the latest count messages of a channel for which match is true, or
// any if it is nil, and returns how many it deleted. It takes up to 500, looks at the
// latest 1,000, and leaves those that are pinned or two weeks old.
func (s *Scope) Purge(channelID string, count int, match func(Message) bool, reason string) (deleted int, err error) {
	if count < 1 || count > mostPurged {
		return 0, UserErrorf("I can delete from 1 to %d messages at once.", mostPurged)
	}
	history, err := s.history(channelID)
	if err != nil {
		return 0, err
	}
	oldest := s.Bot.router.opts.Clock.Now().Add(-oldestPurged)
	for before, seen := "", 0; seen < mostSearched && deleted < count; seen += historyPage {
		page, err := history.Messages(s, s.GuildID, channelID, before, historyPage)
		if err != nil {
			return deleted, err
		}
		var ids []string
		for _, m := range page {
			if before = m.ID; deleted+len(ids) < count && !m.Pinned && m.Sent.After(oldest) && (match == nil || match(m)) {
				ids = append(ids, m.ID)
			}
		}
		if len(ids) > 0 {
			if err := history.DeleteMessages(s, channelID, ids, reason); err != nil {
				return deleted, err
			}
		}
		if deleted += len(ids); len(page) < historyPage || !page[len(page)-1].Sent.After(oldest) {
			break
		}
	}
	return deleted, nil
}
