package discord

import (
	"context"
	"errors"

	"github.com/usher-bot/usher/bot/discord/internal/directory"
	"github.com/usher-bot/usher/bot/discord/internal/gateway"
	"github.com/usher-bot/usher/bot/discord/internal/payload"
	"github.com/usher-bot/usher/bot/discord/internal/rest"
	"github.com/usher-bot/usher/framework"
)

const (
	// maxAttachmentSize is the most that is downloaded of one attachment.
	maxAttachmentSize = 10 << 20
	// maxTitleFetches is how many posts may wait for their titles at once.
	maxTitleFetches = 64
)

func (r *receiver) message(e *gateway.Event) error {
	m, err := gateway.Data[payload.Message](e)
	// An update that is no edit is a link's preview, or a pin. The router drops
	// those that carry the time of an old edit.
	updated := e.Type == "MESSAGE_UPDATE"
	if err != nil || !m.FromPerson() || updated && (m.Edited.IsZero() || m.Content == nil || m.NamesThread()) {
		return err
	}
	if _, ok := r.sender(m.GuildID, m.Author, m.Member); !ok {
		return nil
	}
	message := m.View(m.GuildID, r.attachment)
	// A forum's post shares its ID with its first message. An edit does not get the
	// title, which someone else may have changed since.
	if m.ID == m.ChannelID && !updated {
		r.deliverPost(message)
	} else {
		r.deliver(message)
	}
	return nil
}

func (r *receiver) deliver(message framework.Message) {
	to := destination{guildID: message.GuildID, channelID: message.ChannelID, answering: message.ID, readerID: message.Sender.ID}
	r.inbox.HandleMessage(message, func(ctx context.Context, reply framework.Reply) (string, error) {
		return r.post(ctx, to, reply)
	})
}

// deliverPost adds the title to the first message of a forum's post. It is fetched
// if the message has come before its thread.
func (r *receiver) deliverPost(message framework.Message) {
	deliver := func(post directory.Channel) {
		if title := post.View().Name; title != "" {
			message.OtherText = append([]string{title}, message.OtherText...)
		}
		r.deliver(message)
	}
	if post, known := r.knownChannel(message.GuildID, message.ChannelID); known {
		deliver(post)
		return
	}
	select {
	case r.titleFetches <- struct{}{}:
		go func() {
			defer func() { <-r.titleFetches }()
			ctx, cancel := context.WithTimeout(context.Background(), ownCallTimeout)
			defer cancel()
			post, _ := r.channel(ctx, message.GuildID, message.ChannelID) // the router asks again, and stops the message if that fails
			deliver(post)
		}()
	default:
		r.deliver(message)
	}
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

func (a *Adapter) attachment(file payload.Attachment) framework.Attachment {
	return framework.Attachment{Name: file.Name, Size: file.Size, URL: file.URL, Read: func(ctx context.Context) ([]byte, error) {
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
