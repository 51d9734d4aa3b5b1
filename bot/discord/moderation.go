package discord

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/discord/internal/rest"
	"github.com/usher-bot/usher/framework"
)

// Self returns the bot as a member of the guild.
func (a *Adapter) Self(ctx context.Context, guildID string) (framework.Member, error) {
	self, err := a.ownMember(ctx, guildID)
	return self.View(), err
}

// TimeOut silences a member until a time, at most 28 days ahead. The zero time ends that.
func (a *Adapter) TimeOut(ctx context.Context, guildID, userID string, until time.Time, reason string) error {
	var end *string
	if !until.IsZero() {
		end = new(until.UTC().Format(time.RFC3339Nano))
	}
	return a.moderate(ctx, guildID, userID, act{
		method: http.MethodPatch, collection: "members", body: map[string]*string{"communication_disabled_until": end},
		reason: reason, needs: framework.PermissionTimeoutMembers,
		outranked: framework.UserErrorf("Discord does not let me time out <@%s>. They must rank below me, and be no admin.", userID),
	})
}

// Kick removes a member from the guild.
func (a *Adapter) Kick(ctx context.Context, guildID, userID, reason string) error {
	return a.moderate(ctx, guildID, userID, act{
		method: http.MethodDelete, collection: "members", reason: reason, needs: framework.PermissionKickMembers, outranked: outrankedBy(userID),
	})
}

// Ban bans a user, who need not be a member, and deletes none of their messages.
func (a *Adapter) Ban(ctx context.Context, guildID, userID, reason string) error {
	return a.moderate(ctx, guildID, userID, act{
		method: http.MethodPut, collection: "bans", body: struct{}{}, reason: reason, needs: framework.PermissionBanMembers, outranked: outrankedBy(userID),
	})
}

// Unban lifts a ban. If there is none, the error wraps [framework.ErrNotFound].
func (a *Adapter) Unban(ctx context.Context, guildID, userID, reason string) error {
	return a.moderate(ctx, guildID, userID, act{method: http.MethodDelete, collection: "bans", reason: reason, needs: framework.PermissionBanMembers})
}

// BanReason returns the reason of a user's ban. If there is none, the error wraps
// [framework.ErrNotFound].
func (a *Adapter) BanReason(ctx context.Context, guildID, userID string) (string, error) {
	var ban struct {
		Reason string `json:"reason"`
	}
	err := a.moderate(ctx, guildID, userID, act{method: http.MethodGet, collection: "bans", needs: framework.PermissionBanMembers, result: &ban})
	return ban.Reason, err
}

// SetRole gives a member a role, or takes it.
func (a *Adapter) SetRole(ctx context.Context, guildID, userID, roleID string, held bool, reason string) error {
	if err := requireIDs(roleID); err != nil {
		return err
	}
	method := http.MethodDelete
	if held {
		method = http.MethodPut
	}
	return a.moderate(ctx, guildID, userID, act{
		method: method, collection: "members", below: "/roles/" + roleID, reason: reason, needs: framework.PermissionManageRoles,
		outranked: framework.UserErrorf("Discord does not let me give or take <@&%s>. It must rank below my highest role, and not be managed by an app.", roleID),
	})
}

func outrankedBy(userID string) error {
	return framework.UserErrorf("<@%s> does not rank below me. An admin can move my role above theirs.", userID)
}

// act is a call about one user, at guilds/ID/collection/USER and below.
type act struct {
	method, collection, below, reason string
	body, result                      any
	needs                             framework.Permission
	// outranked explains a refusal when the bot holds what the call needs, as Discord
	// gives both the same code.
	outranked error
}

func (a *Adapter) moderate(ctx context.Context, guildID, userID string, call act) error {
	if err := requireIDs(guildID, userID); err != nil {
		return err
	}
	err := a.api.Do(ctx, rest.Request{
		Method: call.method, Path: "guilds/" + guildID + "/" + call.collection + "/" + userID + call.below, Body: call.body, Reason: call.reason,
	}, call.result)
	if !forbidden(err) {
		return notFound(err)
	}
	explanation := a.ExplainError(guildID, err)
	switch held, heldErr := a.BotPermissions(ctx, guildID, ""); {
	case heldErr != nil:
	case !held.Has(call.needs):
		explanation = framework.MissingPermission("", call.needs)
	case call.outranked != nil && rest.Code(err) == discordgo.ErrCodeMissingPermissions:
		explanation = call.outranked
	}
	if !errors.Is(explanation, framework.ErrMissingPermission) {
		err = fmt.Errorf("%w: %w", framework.ErrMissingPermission, err)
	}
	return fmt.Errorf("%w (%w)", explanation, err)
}
