package pretend

import (
	"context"
	"fmt"
	"slices"

	"github.com/usher-bot/usher/framework"
)

// adapter is one bot's connection to a Server.
type adapter struct {
	server *Server
	user   framework.Member
}

func (*adapter) Platform() string { return Platform }

// Run has nothing to read: whoever made the server hands messages to the inbox.
func (*adapter) Run(ctx context.Context, _ *framework.Inbox) error {
	<-ctx.Done()
	return nil
}

func (a *adapter) Mentions(string) []string {
	return []string{"<@" + a.user.ID + ">", "<@!" + a.user.ID + ">"}
}

func (a *adapter) Send(ctx context.Context, channelID string, reply framework.Reply) (string, error) {
	if err := a.reach(ctx, channelID); err != nil {
		return "", err
	}
	return a.server.post(Post{Reply: reply, Bot: a.user.Name, ChannelID: channelID})
}

func (a *adapter) Edit(ctx context.Context, channelID, messageID string, reply framework.Reply) error {
	if err := a.reach(ctx, channelID); err != nil {
		return err
	}
	return a.server.edit(Post{Reply: reply, Bot: a.user.Name, ChannelID: channelID, ID: messageID, Edited: true})
}

func (a *adapter) Delete(ctx context.Context, _, messageID string) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	a.server.delete(a.user.Name, messageID)
	return nil
}

func (a *adapter) DMChannel(_ context.Context, userID string) (string, error) {
	if member, err := a.server.FindMember("", userID); err != nil || member.ID != userID {
		return "", fmt.Errorf("user %q: %w", userID, framework.ErrNotFound)
	}
	return dmPrefix + userID, nil
}

// reach fails where a request to Discord would: after ctx has ended, and for an
// ID that is no chat's.
func (a *adapter) reach(ctx context.Context, channelID string) error {
	if _, isDM := a.server.dmPartner(channelID); !isDM {
		channel, _, err := a.server.FindChannel(channelID)
		if err != nil || channel.ID != channelID || channel.Kind == framework.KindCategory {
			return fmt.Errorf("send to channel %q: %w", channelID, framework.ErrNotFound)
		}
	}
	return ctx.Err()
}

func (a *adapter) Guilds() []string {
	var ids []string
	for _, guild := range a.server.guilds {
		ids = append(ids, guild.ID)
	}
	return ids
}

func (a *adapter) Guild(id string) (*framework.Guild, bool) { return a.server.Guild(id) }

func (a *adapter) Channel(_ context.Context, guildID, channelID string) (framework.Channel, error) {
	if guild, ok := a.server.Guild(guildID); ok {
		for _, channel := range guild.Channels {
			if channel.ID == channelID {
				return channel, nil
			}
		}
	}
	return framework.Channel{}, fmt.Errorf("channel %q: %w", channelID, framework.ErrNotFound)
}

func (a *adapter) Member(_ context.Context, guildID, userID string) (framework.Member, error) {
	if _, ok := a.server.Guild(guildID); !ok && guildID != "" {
		return framework.Member{}, fmt.Errorf("guild %q: %w", guildID, framework.ErrNotFound)
	}
	member, err := a.server.FindMember(guildID, userID)
	if i := slices.IndexFunc(a.server.bots, func(bot framework.Member) bool { return isUser(bot, userID) }); err != nil && i >= 0 {
		return a.server.bots[i], nil
	}
	return member, err
}

func (a *adapter) CanWrite(ctx context.Context, guildID, channelID string, who framework.Member) (bool, error) {
	channel, err := a.Channel(ctx, guildID, channelID)
	if err != nil || channel.Kind == framework.KindCategory {
		return false, err
	}
	held, err := a.MemberPermissions(ctx, guildID, channelID, who)
	return held.Has(framework.PermissionSendMessages), err
}

// AdminsOnly reports whether ordinary members cannot write in a channel.
func AdminsOnly(channelID string) bool { return channelID == announcementsID }

// Responder returns the function by which a bot answers in a channel.
func Responder(bot *framework.Bot, channelID string) framework.Responder {
	return func(ctx context.Context, reply framework.Reply) (string, error) {
		return bot.Adapter().Send(ctx, channelID, reply)
	}
}
