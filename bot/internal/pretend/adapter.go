package pretend

import (
	"context"
	"fmt"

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

func (*adapter) ShowsComponents() bool { return true }

func (a *adapter) Send(ctx context.Context, channelID string, reply framework.Reply) (string, error) {
	if reply.Form != nil {
		return "", framework.ErrNoForm
	}
	needed := framework.PermissionSendMessages
	if len(reply.Files) > 0 {
		needed |= framework.PermissionAttachFiles
	}
	if err := a.reach(ctx, channelID, needed); err != nil {
		return "", err
	}
	if user, isDM := a.server.dmPartner(channelID); isDM && !a.server.sharesGuild(user.ID) {
		return "", fmt.Errorf("%s shares no server with the bot, and so takes no DMs", user.Name)
	}
	return a.server.post(a.user, Post{Reply: reply, ChannelID: channelID}, false)
}

func (a *adapter) Edit(ctx context.Context, channelID, messageID string, reply framework.Reply) error {
	if err := a.reach(ctx, channelID, 0); err != nil {
		return err
	}
	return a.server.edit(a.user, Post{Reply: reply, ChannelID: channelID, ID: messageID})
}

// Delete takes a message that the server does not know, as its history is short.
func (a *adapter) Delete(ctx context.Context, channelID, messageID string) error {
	err := ctx.Err()
	if message, unknown := a.server.Fetch(channelID, messageID); unknown == nil && message.Sender.ID != a.user.ID {
		err = a.reach(ctx, channelID, framework.PermissionManageMessages)
	}
	if err == nil {
		a.server.delete(a.user.Name, messageID)
	}
	return err
}

func (a *adapter) DMChannel(_ context.Context, userID string) (string, error) {
	if member, err := a.server.FindMember("", userID); err != nil || member.ID != userID {
		return "", fmt.Errorf("user %q: %w", userID, framework.ErrNotFound)
	}
	return dmPrefix + userID, nil
}

// reach fails where a request to Discord would: after ctx has ended, for an ID that
// is no chat's, and where the bot lacks a permission.
func (a *adapter) reach(ctx context.Context, channelID string, needed framework.Permission) error {
	if _, isDM := a.server.dmPartner(channelID); isDM {
		return ctx.Err()
	}
	channel, guildID, err := a.server.FindChannel(channelID)
	if err != nil || channel.ID != channelID || channel.Kind == framework.KindCategory {
		return fmt.Errorf("send to channel %q: %w", channelID, framework.ErrNotFound)
	}
	if err := a.need(ctx, guildID, channelID, framework.PermissionViewChannel); err != nil {
		return err
	}
	return a.need(ctx, guildID, channelID, needed)
}

func (a *adapter) Guilds() []string {
	var ids []string
	for _, guild := range a.server.guilds() {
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
	return a.server.FindAnyone(guildID, userID)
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
