package discord

import (
	"context"
	"errors"
	"time"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/discord/internal/directory"
	"github.com/usher-bot/usher/bot/discord/internal/gateway"
	"github.com/usher-bot/usher/bot/discord/internal/rest"
	"github.com/usher-bot/usher/framework"
)

// maxAttachmentSize is the most that is downloaded of one attachment.
const maxAttachmentSize = 10 << 20

type messageData struct {
	ID          string                `json:"id"`
	Type        discordgo.MessageType `json:"type"`
	GuildID     string                `json:"guild_id"`
	ChannelID   string                `json:"channel_id"`
	WebhookID   string                `json:"webhook_id"`
	Author      directory.User        `json:"author"`
	Member      *directory.Member     `json:"member"`
	Content     string                `json:"content"`
	Attachments []attachmentData      `json:"attachments"`
	Sent        time.Time             `json:"timestamp"`
	Edited      time.Time             `json:"edited_timestamp"`
}

type attachmentData struct {
	Name string `json:"filename"`
	Size int64  `json:"size"`
	URL  string `json:"url"`
}

func (m *messageData) fromPerson() bool {
	return (m.Type == discordgo.MessageTypeDefault || m.Type == discordgo.MessageTypeReply) &&
		m.Author.ID != "" && !m.Author.Bot && !m.Author.System && m.WebhookID == ""
}

func (r *receiver) message(e *gateway.Event) error {
	m, err := gateway.Data[messageData](e)
	// An update that is no edit is a link's preview, or a pin.
	if err != nil || !m.fromPerson() || e.Type == "MESSAGE_UPDATE" && m.Edited.IsZero() {
		return err
	}
	sender, ok := r.sender(m.GuildID, m.Author, m.Member)
	if !ok {
		return nil
	}
	message := framework.Message{
		ID: m.ID, GuildID: m.GuildID, ChannelID: m.ChannelID, Sender: sender, Text: m.Content, Sent: m.Sent, Edited: m.Edited,
	}
	for _, file := range m.Attachments {
		message.Attachments = append(message.Attachments, r.attachment(file))
	}
	to := destination{guildID: m.GuildID, channelID: m.ChannelID, answering: m.ID}
	r.inbox.HandleMessage(message, func(ctx context.Context, reply framework.Reply) (string, error) {
		return r.post(ctx, to, reply)
	})
	return nil
}

// sender fails for a user in a guild whose roles are unknown, as a rule may deny one of them.
func (r *receiver) sender(guildID string, user directory.User, member *directory.Member) (framework.Member, bool) {
	if member == nil {
		return directory.Member{User: user}.View(), guildID == ""
	}
	member.User = user
	r.noteTimeout(guildID, *member)
	return member.View(), true
}

func (a *Adapter) attachment(file attachmentData) framework.Attachment {
	return framework.Attachment{Name: file.Name, Size: file.Size, Read: func(ctx context.Context) ([]byte, error) {
		var data []byte
		err := rest.ErrTooLarge
		if file.Size <= maxAttachmentSize {
			data, err = a.api.Download(ctx, file.URL, maxAttachmentSize)
		}
		if errors.Is(err, rest.ErrTooLarge) {
			err = framework.UserErrorf("%s is too large. The limit is %d MiB.", framework.Code(file.Name), maxAttachmentSize>>20)
		}
		return data, err
	}}
}
