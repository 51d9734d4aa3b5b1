package framework

import (
	"context"
	"errors"
	"math/bits"

	"github.com/usher-bot/usher/framework/internal/usererror"
	"github.com/usher-bot/usher/internal/phrase"
)

// Permission is a set of the platform's own permissions, as opposed to Usher's
// nodes. The bits are Discord's, and those without a name here work too.
type Permission uint64

// The values of Permission, under the names that Discord's settings show.
const (
	PermissionKickMembers           Permission = 1 << 1
	PermissionBanMembers            Permission = 1 << 2
	PermissionAdministrator         Permission = 1 << 3
	PermissionManageChannels        Permission = 1 << 4
	PermissionManageServer          Permission = 1 << 5
	PermissionAddReactions          Permission = 1 << 6
	PermissionViewChannel           Permission = 1 << 10
	PermissionSendMessages          Permission = 1 << 11
	PermissionManageMessages        Permission = 1 << 13
	PermissionEmbedLinks            Permission = 1 << 14
	PermissionAttachFiles           Permission = 1 << 15
	PermissionReadMessageHistory    Permission = 1 << 16
	PermissionManageNicknames       Permission = 1 << 27
	PermissionManageRoles           Permission = 1 << 28
	PermissionManageWebhooks        Permission = 1 << 29
	PermissionManageThreads         Permission = 1 << 34
	PermissionSendMessagesInThreads Permission = 1 << 38
	PermissionTimeoutMembers        Permission = 1 << 40
)

// Has reports whether p holds all of want.
func (p Permission) Has(want Permission) bool { return p&want == want }

// String returns the English names of the permissions.
func (p Permission) String() string { return p.names().String() }

// Translate is how [Scope.T] and [UserErrorf] translate a Permission among their values.
func (p Permission) Translate(translate func(singular, plural string, n int) string) string {
	return p.names().Translate(translate)
}

func (p Permission) names() phrase.List[phrase.Phrase] {
	known := map[Permission]phrase.Phrase{
		PermissionKickMembers:           phrase.New("Kick Members"),
		PermissionBanMembers:            phrase.New("Ban Members"),
		PermissionAdministrator:         phrase.New("Administrator"),
		PermissionManageChannels:        phrase.New("Manage Channels"),
		PermissionManageServer:          phrase.New("Manage Server"),
		PermissionAddReactions:          phrase.New("Add Reactions"),
		PermissionViewChannel:           phrase.New("View Channel"),
		PermissionSendMessages:          phrase.New("Send Messages"),
		PermissionManageMessages:        phrase.New("Manage Messages"),
		PermissionEmbedLinks:            phrase.New("Embed Links"),
		PermissionAttachFiles:           phrase.New("Attach Files"),
		PermissionReadMessageHistory:    phrase.New("Read Message History"),
		PermissionManageNicknames:       phrase.New("Manage Nicknames"),
		PermissionManageRoles:           phrase.New("Manage Roles"),
		PermissionManageWebhooks:        phrase.New("Manage Webhooks"),
		PermissionManageThreads:         phrase.New("Manage Threads"),
		PermissionSendMessagesInThreads: phrase.New("Send Messages in Threads"),
		PermissionTimeoutMembers:        phrase.New("Timeout Members"),
		1 << 0:                          phrase.New("Create Invite"),
		1 << 35:                         phrase.New("Create Public Threads"),
		1 << 7:                          phrase.New("View Audit Log"),
		1 << 17:                         phrase.New("Mention Everyone"),
		1 << 22:                         phrase.New("Mute Members"),
		1 << 23:                         phrase.New("Deafen Members"),
		1 << 24:                         phrase.New("Move Members"),
		1 << 30:                         phrase.New("Manage Expressions"),
		1 << 33:                         phrase.New("Manage Events"),
		1 << 51:                         phrase.New("Pin Messages"),
	}
	var names []phrase.Phrase
	for rest := p; rest != 0; rest &= rest - 1 {
		name, ok := known[rest&-rest]
		if !ok {
			name = phrase.New("permission %d", bits.TrailingZeros64(uint64(rest)))
		}
		names = append(names, name)
	}
	return phrase.Commas(names)
}

// PermissionReader is an [Adapter] whose platform has permissions of its own.
// With any other adapter, everyone counts as able to view every channel, and the
// bot as able to do everything.
//
// An empty channelID stands for the guild at large. In a thread,
// PermissionSendMessages says whether one may post there.
type PermissionReader interface {
	// MemberPermissions returns what a member may do. Where the channel is
	// hidden from the bot and so that is not known, the error is that of
	// [MissingPermission].
	MemberPermissions(ctx context.Context, guildID, channelID string, who Member) (Permission, error)
	// BotPermissions returns what the bot may do, which is nothing in a channel
	// that is hidden from it.
	BotPermissions(ctx context.Context, guildID, channelID string) (Permission, error)
}

// ErrMissingPermission is wrapped by the errors of [MissingPermission].
var ErrMissingPermission = errors.New("the bot lacks a permission")

// MissingPermission returns the error, meant for the user, which says that the bot
// lacks permissions in a channel, or in the guild at large if channelID is empty.
// Give 0 if it is not known which.
func MissingPermission(channelID string, missing Permission) error {
	switch {
	case missing == 0:
		return usererror.Wrap(ErrMissingPermission, "I am not allowed to do that here. An admin can check my permissions, and that my role is high enough.")
	case channelID == "":
		return usererror.Wrap(ErrMissingPermission, "I need the permission %s for that. An admin can give it to my role.", missing)
	}
	return usererror.Wrap(ErrMissingPermission, "I need the permission %s in <#%s> for that. An admin can give it to me.", missing, channelID)
}

// RequireBotCanPost returns an error meant for the user, which names the missing
// permission, unless the bot can post in a channel of the scope's guild. Ask it
// before promising to post there later.
func (s *Scope) RequireBotCanPost(channelID string) error {
	if s.GuildID == "" || channelID == ConsoleChannel {
		return nil
	}
	channel, err := s.Bot.adapter.Channel(s, s.GuildID, channelID)
	if err == nil {
		err = requireChat(channel)
	}
	reader, ok := s.Bot.adapter.(PermissionReader)
	if err != nil || !ok {
		return err
	}
	switch held, err := reader.BotPermissions(s, s.GuildID, channelID); {
	case err != nil:
		return err
	case !held.Has(PermissionViewChannel):
		return MissingPermission(channelID, PermissionViewChannel)
	case held.Has(PermissionSendMessages):
		return nil
	case channel.Kind == KindThread && held.Has(PermissionSendMessagesInThreads): // it is locked
		return MissingPermission(channelID, PermissionManageThreads)
	case channel.Kind == KindThread:
		return MissingPermission(channelID, PermissionSendMessagesInThreads)
	}
	return MissingPermission(channelID, PermissionSendMessages)
}

func requireChat(channel Channel) error {
	switch {
	case channel.Kind == KindCategory:
		return UserErrorf("That is a category. Choose a channel in it.")
	case channel.Forum:
		return UserErrorf("<#%s> is a forum, which takes no messages. Choose one of its posts, or a channel.", channel.ID)
	}
	return nil
}

// RequireWritable returns an error meant for the user unless both the sender and
// the bot may post in the channel by the platform's own rules. [Context.Post] asks
// this by itself.
func (c *Context) RequireWritable(channel Channel) error {
	if err := c.requireSenderCanWrite(channel); err != nil {
		return err
	}
	return c.RequireBotCanPost(channel.ID)
}

func (c *Context) requireSenderCanWrite(channel Channel) error {
	m := c.arrival.message
	switch err := requireChat(channel); {
	case err != nil:
		return err
	case channel.Hidden:
		return MissingPermission(channel.ID, PermissionViewChannel)
	case m.Operator:
		return nil // they are no member, so the platform cannot be asked
	}
	allowed, err := c.Bot.adapter.CanWrite(c, m.GuildID, channel.ID, m.Sender)
	if err == nil && !allowed {
		return UserErrorf("You cannot write in <#%s>. Choose a channel where you can.", channel.ID)
	}
	return err
}

// guildWide are the permissions that no channel can change.
const guildWide = PermissionKickMembers | PermissionBanMembers | PermissionAdministrator | PermissionManageServer |
	PermissionManageNicknames | PermissionManageRoles | PermissionTimeoutMembers

func (c *Context) requireBotPermissions(needed Permission) error {
	if needed == 0 || c.GuildID == "" {
		return nil
	}
	reader, ok := c.Bot.adapter.(PermissionReader)
	channelID := c.Message.ChannelID
	if channelID == ConsoleChannel {
		channelID = ""
	}
	for _, in := range []struct {
		channelID string
		needed    Permission
	}{{"", needed & guildWide}, {channelID, needed &^ guildWide}} {
		if !ok || in.needed == 0 {
			continue
		}
		held, err := reader.BotPermissions(c, c.GuildID, in.channelID)
		if err != nil {
			return err
		}
		if !held.Has(in.needed) {
			return MissingPermission(in.channelID, in.needed&^held)
		}
	}
	return nil
}

// NeededPermissions returns what the bot's plugins and their commands declare that it needs.
func (b *Bot) NeededPermissions() (needed Permission) {
	for _, plugin := range b.plugins {
		needed |= plugin.BotPermissions
		for _, command := range plugin.commands {
			for _, part := range command.Runnable() {
				needed |= part.BotPermissions
			}
		}
	}
	return needed
}

// CanView reports whether the platform lets the sender view a channel of this
// guild. It is false if that cannot be told. Show nobody the name of a channel
// that they cannot view, nor what happens there.
func (c *Context) CanView(channelID string) bool {
	m := c.arrival.message
	reader, ok := c.arrival.bot.adapter.(PermissionReader)
	if !ok || m.Operator || channelID == m.ChannelID && !c.arrival.absent {
		return true
	}
	held, err := reader.MemberPermissions(c, m.GuildID, channelID, m.Sender)
	return err == nil && held.Has(PermissionViewChannel)
}
