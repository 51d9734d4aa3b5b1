package discord

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"strings"
	"time"

	"github.com/bwmarrin/discordgo"
	lru "github.com/hashicorp/golang-lru/v2"
	"golang.org/x/time/rate"

	"github.com/usher-bot/usher/bot/discord/internal/directory"
	"github.com/usher-bot/usher/bot/discord/internal/gateway"
	"github.com/usher-bot/usher/bot/discord/internal/rest"
	"github.com/usher-bot/usher/framework"
)

// maxAttachmentSize is the most that is downloaded of one attachment.
const maxAttachmentSize = 10 << 20

// receiver passes the gateway's events to the directory and to the inbox.
type receiver struct {
	*Adapter
	inbox *framework.Inbox
	// heard are the events that plugins listen to.
	heard map[string]eventKind

	seenInteractions *lru.Cache[string, struct{}]
	openInteractions chan struct{}
	shedLog          rate.Sometimes
}

func newReceiver(a *Adapter, inbox *framework.Inbox) *receiver {
	r := &receiver{
		Adapter: a, inbox: inbox, heard: map[string]eventKind{},
		seenInteractions: newCache[string, struct{}](),
		openInteractions: make(chan struct{}, maxOpenInteractions),
		shedLog:          rate.Sometimes{Interval: time.Minute},
	}
	kinds := eventKinds()
	for _, name := range inbox.Events() {
		kind, known := kinds[name]
		if !known {
			// It is passed on all the same, as Discord may have added it.
			a.log.Warn().Str("event", name).Msg("A plugin listens to an event that Usher does not know; if it never comes, check its spelling")
		}
		r.heard[name] = kind
	}
	return r
}

// handle runs on a shard's reading goroutine, and so waits for nothing.
func (r *receiver) handle(e *gateway.Event) {
	var guildID string
	var err error
	switch e.Type {
	case "MESSAGE_CREATE", "MESSAGE_UPDATE":
		if r.inbox.Wants(e.GuildID, e.Content) {
			err = r.message(e)
		}
	case "INTERACTION_CREATE":
		err = r.interaction(e)
	default:
		guildID, err = r.updateDirectory(e)
	}
	if err != nil {
		r.log.Error().Err(err).Msg("Skipped an event that cannot be read")
	}
	if kind, ok := r.heard[e.Type]; ok {
		r.announce(e, kind, cmp.Or(guildID, e.GuildID))
	}
}

func (r *receiver) updateDirectory(e *gateway.Event) (guildID string, err error) {
	guildID, err = r.directory.Apply(e)
	switch e.Type {
	case "GUILD_CREATE":
		if _, available := r.directory.Guild(guildID); available {
			r.inbox.Preload(guildID)
		}
	case "THREAD_UPDATE", "THREAD_DELETE", "CHANNEL_UPDATE", "CHANNEL_DELETE":
		if changed, err := gateway.Data[identified](e); err == nil {
			r.fetched.Remove(changed.ID)
		}
	}
	return guildID, err
}

func (r *receiver) announce(e *gateway.Event, kind eventKind, guildID string) {
	data, err := gateway.Data[json.RawMessage](e)
	r.inbox.HandleEvent(framework.Event{
		Name: strings.Clone(e.Type), GuildID: strings.Clone(guildID),
		Decode: func() (any, error) {
			if err != nil {
				return nil, err
			}
			return kind.decode(data)
		},
	})
}

type identified struct {
	ID string `json:"id"`
}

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
