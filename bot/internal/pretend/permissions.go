package pretend

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/usher-bot/usher/framework"
)

// Adapter is all that a bot's connection to a Server can do.
type Adapter interface {
	framework.Adapter
	framework.PermissionReader
	framework.MemberSearcher
}

const (
	everything = ^framework.Permission(0)

	chatting = framework.PermissionViewChannel | framework.PermissionReadMessageHistory | framework.PermissionAddReactions |
		framework.PermissionSendMessages | framework.PermissionSendMessagesInThreads |
		framework.PermissionEmbedLinks | framework.PermissionAttachFiles
	moderating = framework.PermissionKickMembers | framework.PermissionBanMembers | framework.PermissionTimeoutMembers |
		framework.PermissionManageMessages | framework.PermissionManageThreads | framework.PermissionManageNicknames
)

func (a *adapter) MemberPermissions(ctx context.Context, guildID, channelID string, who framework.Member) (framework.Permission, error) {
	guild, err := a.guildOf(ctx, guildID, channelID)
	if err != nil {
		return 0, err
	}
	var held framework.Permission
	for _, role := range guild.Roles {
		if role.ID == guild.ID || slices.Contains(who.Roles, role.ID) {
			held |= role.Permissions
		}
	}
	switch {
	case who.ID == guild.OwnerID || held.Has(framework.PermissionAdministrator):
		return everything, nil
	case AdminsOnly(channelID):
		return held &^ framework.PermissionSendMessages, nil
	}
	return held, nil
}

func (a *adapter) BotPermissions(ctx context.Context, guildID, channelID string) (framework.Permission, error) {
	if _, err := a.guildOf(ctx, guildID, channelID); err != nil {
		return 0, err
	}
	return everything &^ framework.PermissionAdministrator, nil
}

// guildOf returns a guild, provided that it has the channel, if one is given.
func (a *adapter) guildOf(ctx context.Context, guildID, channelID string) (guild *framework.Guild, err error) {
	guild, ok := a.server.Guild(guildID)
	if !ok {
		return nil, fmt.Errorf("guild %q: %w", guildID, framework.ErrNotFound)
	}
	if channelID != "" {
		_, err = a.Channel(ctx, guildID, channelID)
	}
	return guild, err
}

func (a *adapter) SearchMembers(ctx context.Context, guildID, name string) ([]framework.Member, error) {
	if _, err := a.guildOf(ctx, guildID, ""); err != nil {
		return nil, err
	}
	return slices.DeleteFunc(append(a.server.Members(guildID), a.server.bots...), func(member framework.Member) bool {
		return !strings.EqualFold(member.Name, name)
	}), nil
}
