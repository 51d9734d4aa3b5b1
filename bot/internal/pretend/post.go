package pretend

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/usher-bot/usher/framework"
)

const (
	// keysKept is how many values of Reply.Key are remembered.
	keysKept = 1024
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

type postKey struct{ bot, key string }

// Responder returns the function by which a bot answers a typed message.
func Responder(bot *framework.Bot, channelID string) framework.Responder {
	return func(ctx context.Context, reply framework.Reply) (string, error) {
		return bot.Adapter().Send(ctx, channelID, reply)
	}
}

// InteractionResponder returns the function by which a bot answers a slash command,
// a form, or a component of the message with the given ID. As on Discord, that needs no
// permission. The caller deals with replies that open a form.
func (s *Server) InteractionResponder(bot, channelID, messageID string) framework.Responder {
	user := s.bots[slices.IndexFunc(s.bots, func(m framework.Member) bool { return m.Name == bot })]
	return func(ctx context.Context, reply framework.Reply) (string, error) {
		switch {
		case ctx.Err() != nil:
			return "", ctx.Err()
		case reply.Replace && messageID != "":
			return messageID, s.edit(user, Post{Reply: reply, ChannelID: channelID, ID: messageID})
		}
		return s.post(user, Post{Reply: reply, ChannelID: channelID}, reply.Private)
	}
}

// post shows a message to the watcher, once for each Reply.Key.
func (s *Server) post(bot framework.Member, post Post, private bool) (string, error) {
	s.posting.Lock()
	defer s.posting.Unlock()
	key := postKey{bot.Name, post.Key}
	if id, sent := s.keys.Get(key); sent {
		return id, nil
	}
	post.Bot, post.ID = bot.Name, s.NextID()
	if err := s.show(post); err != nil {
		return "", err
	}
	_, guildID, _ := s.FindChannel(post.ChannelID) // a DM has none
	s.remember(withContent(framework.Message{ID: post.ID, GuildID: guildID, ChannelID: post.ChannelID, Sender: bot, Sent: s.watcher.Now()}, post), private)
	if post.Key != "" {
		s.keys.Add(key, post.ID)
	}
	return post.ID, nil
}

func withContent(message framework.Message, post Post) framework.Message {
	message.Text, message.Attachments = post.Text, nil
	for _, file := range post.Files {
		message.Attachments = append(message.Attachments, Attach(file))
	}
	return message
}

func (s *Server) edit(bot framework.Member, post Post) error {
	s.posting.Lock()
	defer s.posting.Unlock()
	r := s.find(post.ChannelID, post.ID)
	if r == nil || r.message.Sender.ID != bot.ID {
		return fmt.Errorf("message %q of this bot in channel %s: %w", post.ID, post.ChannelID, framework.ErrNotFound)
	}
	post.Bot, post.Edited = bot.Name, true
	if err := s.show(post); err != nil {
		return err
	}
	r.message = withContent(r.message, post)
	r.message.Edited = s.watcher.Now()
	return nil
}

func (s *Server) delete(bot string, messageIDs ...string) {
	s.posting.Lock()
	defer s.posting.Unlock()
	s.history = slices.DeleteFunc(s.history, func(r *record) bool { return slices.Contains(messageIDs, r.message.ID) })
	s.watcher.Deleted(bot, messageIDs...)
}

func (s *Server) show(post Post) error {
	switch {
	case strings.TrimSpace(post.Text) == "" && len(post.Embeds)+len(post.Files)+len(post.Buttons)+len(post.Selects) == 0:
		return errors.New("a reply cannot be empty")
	case len(post.Buttons) > maxButtons:
		return fmt.Errorf("a reply has %d buttons, and Discord allows %d", len(post.Buttons), maxButtons)
	}
	return s.watcher.Posted(post)
}
