package pretend

import (
	"cmp"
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
	framework.Interactive
	framework.Moderator
	framework.MessageManager
}

const (
	everything = ^framework.Permission(0)
	botPowers  = everything &^ framework.PermissionAdministrator
	reading    = framework.PermissionViewChannel | framework.PermissionReadMessageHistory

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
	var held, gained framework.Permission
	channel, _ := a.Channel(ctx, guildID, channelID) // none for the guild at large
	for _, role := range guild.Roles {
		if role.ID == guild.ID || slices.Contains(who.Roles, role.ID) {
			held, gained = held|role.Permissions, gained|a.server.allowedIn(channel, role.ID)
		}
	}
	switch standing := a.server.Standing(guildID, who.ID); {
	case who.ID == guild.OwnerID || held.Has(framework.PermissionAdministrator):
		return everything, nil
	case standing.Pending || !standing.TimedOutUntil.IsZero():
		return held & reading, nil
	case AdminsOnly(channelID):
		return held&^framework.PermissionSendMessages | gained, nil
	}
	return held | gained, nil
}

type overwrite struct{ channelID, roleID string }

// AllowRole sets the permissions that a role gains in a channel, and in what lies below it.
func (s *Server) AllowRole(channelID, roleID string, allowed framework.Permission) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.allowed[overwrite{channelID, roleID}] = allowed
}

func (s *Server) allowedIn(channel framework.Channel, roleID string) framework.Permission {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.allowed[overwrite{channel.ID, roleID}] | s.allowed[overwrite{channel.ParentID, roleID}]
}

func (a *adapter) BotPermissions(ctx context.Context, guildID, channelID string) (framework.Permission, error) {
	if _, err := a.guildOf(ctx, guildID, channelID); err != nil {
		return 0, err
	}
	channel, _ := a.Channel(ctx, guildID, channelID) // none for the guild at large
	s := a.server
	s.mu.Lock()
	defer s.mu.Unlock()
	held := botPowers &^ s.denied[guildID] &^ s.denied[channel.ParentID] &^ s.denied[channelID]
	switch {
	case channelID != "" && !held.Has(framework.PermissionViewChannel):
		return 0, nil
	case channel.Kind != framework.KindThread:
		return held, nil
	case held.Has(framework.PermissionSendMessagesInThreads):
		return held | framework.PermissionSendMessages, nil
	}
	return held &^ framework.PermissionSendMessages, nil
}

// DenyBots sets the permissions that the bots lack in a guild or channel.
func (s *Server) DenyBots(placeID string, denied framework.Permission) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.denied[placeID] = denied
}

// need refuses a request for which the bot lacks permissions.
func (a *adapter) need(ctx context.Context, guildID, channelID string, needed framework.Permission) error {
	held, err := a.BotPermissions(ctx, guildID, channelID)
	if err == nil && !held.Has(needed) {
		err = framework.MissingPermission(channelID, needed&^held)
	}
	return cmp.Or(ctx.Err(), err)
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
