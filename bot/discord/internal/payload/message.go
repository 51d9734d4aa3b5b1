// Package payload reads the messages, interactions and events that Discord sends,
// and gives them the framework's form.
package payload

import (
	"time"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/discord/internal/directory"
	"github.com/usher-bot/usher/bot/discord/internal/render"
	"github.com/usher-bot/usher/framework"
)

// Message is a message, from the gateway or from a call.
type Message struct {
	ID        string                `json:"id"`
	Type      discordgo.MessageType `json:"type"`
	GuildID   string                `json:"guild_id"`
	ChannelID string                `json:"channel_id"`
	WebhookID string                `json:"webhook_id"`
	Author    directory.User        `json:"author"`
	Member    *directory.Member     `json:"member"`
	Content   *string               `json:"content"`
	Sent      time.Time             `json:"timestamp"`
	Edited    time.Time             `json:"edited_timestamp"`
	Pinned    bool                  `json:"pinned"`
	Reactions []reactionCount       `json:"reactions"`
	// Referenced is nil if it is deleted, or if Discord did not look it up.
	Referenced *Message `json:"referenced_message"`
	Extras
}

type reactionCount struct {
	Count int          `json:"count"`
	Emoji render.Emoji `json:"emoji"`
}

// Attachment is a file of a message or interaction.
type Attachment struct {
	Name        string `json:"filename"`
	Description string `json:"description"`
	Size        int64  `json:"size"`
	URL         string `json:"url"`
}

// Opener makes an attachment readable.
type Opener func(Attachment) framework.Attachment

// NamesThread reports a notice whose content is the name that its author gave a thread.
func (m *Message) NamesThread() bool {
	return m.GuildID != "" && (m.Type == discordgo.MessageTypeThreadCreated || m.Type == discordgo.MessageTypeChannelNameChange)
}

// FromPerson reports whether a person wrote the message.
func (m *Message) FromPerson() bool {
	return (m.Type == discordgo.MessageTypeDefault || m.Type == discordgo.MessageTypeReply || m.NamesThread()) &&
		m.Author.ID != "" && !m.Author.Bot && !m.Author.System && m.WebhookID == ""
}

// View returns the message as the framework sees one. Only the gateway names a
// message's guild, so the caller does.
func (m *Message) View(guildID string, open Opener) framework.Message {
	var sender directory.Member
	if m.Member != nil {
		sender = *m.Member
	}
	sender.User = m.Author
	sender.User.Bot = m.Author.Bot || m.WebhookID != ""
	view := framework.Message{
		ID: m.ID, GuildID: guildID, ChannelID: m.ChannelID, Sender: sender.View(),
		OtherText: m.texts(), Sent: m.Sent, Edited: m.Edited, Pinned: m.Pinned,
	}
	switch {
	case m.Content == nil:
	case m.NamesThread():
		view.OtherText = append(view.OtherText, *m.Content)
	default:
		view.Text = *m.Content
	}
	for _, file := range m.Attachments {
		view.Attachments = append(view.Attachments, open(file))
	}
	if len(m.Reactions) > 0 {
		view.Reactions = map[string]int{}
	}
	for _, reaction := range m.Reactions {
		view.Reactions[reaction.Emoji.String()] = reaction.Count
	}
	if m.Referenced != nil && m.Type == discordgo.MessageTypeReply {
		view.ReplyTo = new(m.Referenced.View(guildID, open))
	}
	return view
}
