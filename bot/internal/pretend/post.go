package pretend

import (
	"errors"
	"fmt"
	"strings"

	"github.com/usher-bot/usher/framework"
)

const (
	// postsKept is how many messages can be edited, and how many values of
	// Reply.Key are remembered.
	postsKept = 1024
	// maxButtons is Discord's limit for one message.
	maxButtons = 25
)

// Post is a message that a bot sent.
type Post struct {
	framework.Reply
	Bot, ChannelID, ID string
	// Edited is true when the post takes the place of an earlier one with its ID.
	Edited bool
}

type (
	postKey struct{ bot, key string }
	origin  struct{ bot, channelID string }
)

// post shows a message to the watcher, once for each Reply.Key.
func (s *Server) post(post Post) (string, error) {
	s.posting.Lock()
	defer s.posting.Unlock()
	key := postKey{post.Bot, post.Key}
	if id, sent := s.keys.Get(key); sent {
		return id, nil
	}
	post.ID = s.NextID()
	if err := s.show(post); err != nil {
		return "", err
	}
	s.origins.Add(post.ID, origin{post.Bot, post.ChannelID})
	if post.Key != "" {
		s.keys.Add(key, post.ID)
	}
	return post.ID, nil
}

func (s *Server) edit(post Post) error {
	s.posting.Lock()
	defer s.posting.Unlock()
	if from, _ := s.origins.Get(post.ID); from != (origin{post.Bot, post.ChannelID}) {
		return fmt.Errorf("message %q of this bot in channel %s: %w", post.ID, post.ChannelID, framework.ErrNotFound)
	}
	return s.show(post)
}

func (s *Server) delete(bot, messageID string) {
	s.posting.Lock()
	defer s.posting.Unlock()
	s.origins.Remove(messageID)
	s.watcher.Deleted(bot, messageID)
}

func (s *Server) show(post Post) error {
	switch {
	case strings.TrimSpace(post.Text) == "" && len(post.Embeds)+len(post.Files)+len(post.Buttons) == 0:
		return errors.New("a reply cannot be empty")
	case len(post.Buttons) > maxButtons:
		return fmt.Errorf("a reply has %d buttons, and Discord allows %d", len(post.Buttons), maxButtons)
	}
	return s.watcher.Posted(post)
}
