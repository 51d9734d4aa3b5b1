package discord

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"slices"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/discord/internal/payload"
	"github.com/usher-bot/usher/bot/discord/internal/render"
	"github.com/usher-bot/usher/bot/discord/internal/rest"
	"github.com/usher-bot/usher/framework"
)

// maxMessages is how many messages one call reads or deletes.
const maxMessages = 100

// Message fetches a message. Its sender has no roles, and without the Message Content
// Intent it may have no text.
func (a *Adapter) Message(ctx context.Context, guildID, channelID, messageID string) (framework.Message, error) {
	if err := requireIDs(channelID, messageID); err != nil {
		return framework.Message{}, err
	}
	m, err := rest.Get[payload.Message](ctx, a.api, "channels/"+channelID+"/messages/"+messageID)
	if err != nil {
		return framework.Message{}, a.named(channelID, err)
	}
	return m.View(guildID, a.attachment), nil
}

// Messages fetches up to 100 messages from before one, or the latest if beforeID is
// empty, newest first.
func (a *Adapter) Messages(ctx context.Context, guildID, channelID, beforeID string, limit int) ([]framework.Message, error) {
	ids, path := []string{channelID}, fmt.Sprintf("channels/%s/messages?limit=%d", channelID, min(limit, maxMessages))
	if beforeID != "" {
		ids, path = append(ids, beforeID), path+"&before="+beforeID
	}
	if err := requireIDs(ids...); err != nil || limit < 1 {
		return nil, err
	}
	page, err := rest.Get[[]payload.Message](ctx, a.api, path)
	if err != nil {
		return nil, a.named(channelID, err)
	}
	// Discord does not refuse a bot that may not read the history: it shows it none.
	if c, known := a.knownChannel(guildID, channelID); known && len(page) == 0 && !a.heldIn(guildID, &c).Has(discordgo.PermissionReadMessageHistory) {
		return nil, framework.MissingPermission(channelID, framework.PermissionReadMessageHistory)
	}
	messages := make([]framework.Message, len(page))
	for i := range page {
		messages[i] = page[i].View(guildID, a.attachment)
	}
	return messages, nil
}

// DeleteMessages deletes up to 100 messages of the last two weeks. Those that are gone
// already are no error.
func (a *Adapter) DeleteMessages(ctx context.Context, channelID string, messageIDs []string, reason string) error {
	ids := slices.Compact(slices.Sorted(slices.Values(messageIDs))) // Discord refuses an ID that comes twice
	switch err := requireIDs(append([]string{channelID}, ids...)...); {
	case err != nil || len(ids) == 0:
		return err
	case len(ids) > maxMessages:
		return fmt.Errorf("cannot delete %d messages in one call; Discord takes %d", len(ids), maxMessages)
	case len(ids) > 1:
		return a.named(channelID, a.api.Do(ctx, rest.Request{
			Method: http.MethodPost, Path: "channels/" + channelID + "/messages/bulk-delete",
			Body: map[string][]string{"messages": ids}, Reason: reason, Repeatable: true,
		}, nil))
	}
	err := a.api.Do(ctx, rest.Request{Method: http.MethodDelete, Path: "channels/" + channelID + "/messages/" + ids[0], Reason: reason}, nil)
	if rest.Status(err) == http.StatusNotFound {
		return nil
	}
	return a.named(channelID, err)
}

// DeleteThread deletes a thread or a forum's post, with its messages. Discord's call
// takes any channel, so the caller makes sure that it is a thread.
func (a *Adapter) DeleteThread(ctx context.Context, threadID, reason string) error {
	if err := requireIDs(threadID); err != nil {
		return err
	}
	return a.named(threadID, a.api.Do(ctx, rest.Request{Method: http.MethodDelete, Path: "channels/" + threadID, Reason: reason}, nil))
}

// React adds the bot's reaction, an emoji as it is written in a message.
func (a *Adapter) React(ctx context.Context, channelID, messageID, emoji string) error {
	if err := requireIDs(channelID, messageID); err != nil {
		return err
	}
	if parsed, ok := render.ParseEmoji(emoji); ok {
		name := parsed.Name
		if parsed.ID != "" {
			name += ":" + parsed.ID
		}
		err := a.api.Do(ctx, rest.Request{
			Method: http.MethodPut, Path: "channels/" + channelID + "/messages/" + messageID + "/reactions/" + url.PathEscape(name) + "/@me",
		}, nil)
		if rest.Code(err) != discordgo.ErrCodeUnknownEmoji {
			return a.named(channelID, err)
		}
	}
	return framework.UserErrorf("I cannot react with %s. Choose a standard emoji, or one of a server that I am in.", framework.Code(emoji))
}
