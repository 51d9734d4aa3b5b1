package discord

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"net/http"
	"time"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/discord/internal/directory"
	"github.com/usher-bot/usher/bot/discord/internal/render"
	"github.com/usher-bot/usher/bot/discord/internal/rest"
	"github.com/usher-bot/usher/framework"
)

// confirmedFor is how long the directory is believed, that the bot may not post
// somewhere in a guild, after Discord has said the same.
const confirmedFor = time.Minute

// destination is where a reply goes, and which message it answers and whose, if any.
type destination struct{ guildID, channelID, answering, readerID string }

// Send posts to a channel. It returns the ID of the last message that the reply
// took, which has the buttons.
func (a *Adapter) Send(ctx context.Context, channelID string, reply framework.Reply) (string, error) {
	if !rest.IsID(channelID) {
		return "", fmt.Errorf("channel %q: %w", channelID, framework.ErrNotFound)
	}
	return a.post(ctx, a.destinationOf(channelID, reply), reply)
}

func (a *Adapter) destinationOf(channelID string, reply framework.Reply) destination {
	to := destination{channelID: channelID}
	if render.MayNeedNote(reply) {
		// Discord may drop the embeds without a word, and the guild sets the size of files and the language of notes.
		if g, ok := a.directory.GuildOf(channelID); ok {
			to.guildID = g.View.ID
		}
	}
	return to
}

// Edit replaces all of a message that the bot sent. The reply must fit in one message.
func (a *Adapter) Edit(ctx context.Context, channelID, messageID string, reply framework.Reply) error {
	if err := requireIDs(channelID, messageID); err != nil {
		return err
	}
	to := a.destinationOf(channelID, reply)
	messages, err := render.Messages(reply, a.allowed(to, a.ownPermissions(to)))
	if err != nil {
		return err
	}
	if len(messages) > 1 {
		return fmt.Errorf("the reply takes %d messages, and an edit must fit in one", len(messages))
	}
	err = a.api.Do(ctx, rest.Request{
		Method: http.MethodPatch, Path: "channels/" + channelID + "/messages/" + messageID,
		Body: messages[0].Replacement(), Files: messages[0].Files,
	}, nil)
	return a.named(channelID, err)
}

// DMChannel returns the ID of the bot's DM channel with a user, which Discord
// opens if need be.
func (a *Adapter) DMChannel(ctx context.Context, userID string) (string, error) {
	if !rest.IsID(userID) {
		return "", fmt.Errorf("user %q: %w", userID, framework.ErrNotFound)
	}
	var channel identified
	err := a.api.Do(ctx, rest.Request{
		Method: http.MethodPost, Path: "users/@me/channels", Body: map[string]string{"recipient_id": userID}, Repeatable: true,
	}, &channel)
	return channel.ID, notFound(err)
}

// Delete removes a message. One that is gone already is no error.
func (a *Adapter) Delete(ctx context.Context, channelID, messageID string) error {
	return a.DeleteMessages(ctx, channelID, []string{messageID}, "")
}

// post sends a reply. Where the directory says that the bot may not, Discord is
// still asked now and then: an event may have been lost, but each refusal counts
// towards a ban, and anyone can type commands into such a channel.
func (a *Adapter) post(ctx context.Context, to destination, reply framework.Reply) (string, error) {
	bits := a.ownPermissions(to)
	foretold := !bits.Has(discordgo.PermissionSendMessages)
	if foretold {
		if at, ok := a.confirmed.Get(to.guildID); ok && time.Since(at) < confirmedFor {
			return "", a.lacking(to.guildID, to.channelID, discordgo.PermissionSendMessages, 0)
		}
		bits = directory.All
	}
	id, err := a.postAs(ctx, to, reply, bits)
	if foretold && rest.Status(err) == http.StatusForbidden {
		a.confirmed.Add(to.guildID, time.Now())
	}
	return id, a.named(to.channelID, err)
}

// named makes the error of a call for a channel wrap ErrNotFound or
// ErrMissingPermission, where it means that.
func (a *Adapter) named(channelID string, err error) error {
	if !forbidden(err) {
		return notFound(err)
	}
	var guildID string
	if g, ok := a.directory.GuildOf(channelID); ok {
		guildID = g.View.ID
	} else if c, ok := a.recall(channelID); ok {
		guildID = c.GuildID
	}
	if missing := a.ExplainError(guildID, err); errors.Is(missing, framework.ErrMissingPermission) {
		return fmt.Errorf("%w (%w)", missing, err)
	}
	return err
}

// postAs sends a reply within the permissions. Where Discord knows better, it
// tries again with less.
func (a *Adapter) postAs(ctx context.Context, to destination, reply framework.Reply, bits directory.Bits) (string, error) {
	if !bits.Has(discordgo.PermissionReadMessageHistory) {
		to.answering = ""
	}
	allowed := a.allowed(to, bits)
	messages, err := render.Messages(reply, allowed)
	if err != nil {
		return "", err
	}
	var sent identified
	for i := 0; i < len(messages); {
		m := messages[i]
		m.Nonce, m.EnforceNonce = nonce(reply.Key, to.channelID, i), true
		if i == 0 && to.answering != "" {
			m.Reference = &render.Reference{MessageID: to.answering}
		}
		err := a.api.Do(ctx, rest.Request{
			Method: http.MethodPost, Path: "channels/" + to.channelID + "/messages", Body: m, Files: m.Files, Repeatable: true,
		}, &sent)
		code := rest.Code(err)
		denied := code == discordgo.ErrCodeMissingPermissions
		switch {
		case err == nil:
			i++
		case m.Reference != nil && code == codeNeedsHistory:
			to.answering = ""
		case denied && len(m.Embeds)+len(m.Files) > 0:
			allowed.Embeds, allowed.Files = false, allowed.Files && len(m.Embeds) > 0
			if messages, err = render.Messages(reply, allowed); err != nil {
				return "", err
			}
			i = min(i, len(messages)-1) // the text may have become one file
		default:
			return "", err
		}
	}
	return sent.ID, nil
}

// ownPermissions returns all of them when the directory cannot tell, and so
// leaves the matter to Discord.
func (a *Adapter) ownPermissions(to destination) directory.Bits {
	if g, ok := a.directory.Guild(to.guildID); ok {
		if c, ok := g.Channel(to.channelID); ok {
			return a.heldIn(to.guildID, &c)
		}
	}
	return directory.All
}

func (a *Adapter) allowed(to destination, bits directory.Bits) render.Allowed {
	allowed := render.Allowed{Embeds: bits.Has(discordgo.PermissionEmbedLinks), Files: bits.Has(discordgo.PermissionAttachFiles)}
	if inbox := a.running.Load(); inbox != nil {
		allowed.Translator = inbox.Translator(framework.Message{GuildID: to.guildID, Sender: framework.Member{ID: to.readerID}})
	}
	if g, ok := a.directory.Guild(to.guildID); ok && g.Boosted {
		allowed.FileSize = math.MaxInt // Discord does not tell bots what a boost allows
	}
	return allowed
}

// nonce is the same for each sending of a reply that has a key, and otherwise new.
func nonce(key, channelID string, part int) string {
	if key == "" {
		return rest.Nonce()
	}
	sum := sha256.Sum256(fmt.Appendf(nil, "%s/%d/%s", channelID, part, key))
	return fmt.Sprintf("%x", sum[:12])
}
