package discord

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/discord/internal/directory"
	"github.com/usher-bot/usher/bot/discord/internal/rest"
	"github.com/usher-bot/usher/framework"
)

type memberKey struct{ guildID, userID string }

// noteTimeout remembers what a framework.Member has no field for.
func (a *Adapter) noteTimeout(guildID string, m directory.Member) {
	if key := (memberKey{guildID, m.User.ID}); time.Now().Before(m.TimeoutUntil) {
		a.timeouts.Add(key, m.TimeoutUntil)
	} else {
		a.timeouts.Remove(key)
	}
}

// CanWrite reports whether Discord lets a member post in a channel, with errors
// as for [Adapter.MemberPermissions].
func (a *Adapter) CanWrite(ctx context.Context, guildID, channelID string, who framework.Member) (bool, error) {
	c, err := a.channel(ctx, guildID, channelID)
	if err != nil || !c.HasChat() {
		return false, err
	}
	held, err := a.MemberPermissions(ctx, guildID, channelID, who)
	return held.Has(framework.PermissionSendMessages), err
}

// MemberPermissions returns what Discord lets a member do in a channel, or in the
// guild at large if channelID is empty. In a channel that is hidden from the bot
// that is known only of admins, and for others the error wraps
// [framework.ErrMissingPermission].
func (a *Adapter) MemberPermissions(ctx context.Context, guildID, channelID string, who framework.Member) (framework.Permission, error) {
	until, _ := a.timeouts.Get(memberKey{guildID, who.ID})
	bits, err := a.permissions(ctx, guildID, channelID, directory.Member{User: directory.User{ID: who.ID}, Roles: who.Roles, TimeoutUntil: until})
	return bits.View(), err
}

// BotPermissions returns what Discord lets the bot do in a channel, or in the
// guild at large if channelID is empty.
func (a *Adapter) BotPermissions(ctx context.Context, guildID, channelID string) (framework.Permission, error) {
	self, err := a.ownMember(ctx, guildID)
	if err != nil {
		return 0, err
	}
	bits, err := a.permissions(ctx, guildID, channelID, self)
	if errors.Is(err, framework.ErrMissingPermission) {
		return 0, nil
	}
	return bits.View(), err
}

func (a *Adapter) ownMember(ctx context.Context, guildID string) (directory.Member, error) {
	if g, ok := a.directory.Guild(guildID); ok && g.Self != nil {
		return *g.Self, nil
	}
	return a.member(ctx, guildID, a.directory.Self().ID)
}

// Permissions is [Adapter.MemberPermissions] for a member whom it fetches, as a
// set of discordgo's Permission bits. It allows for overwrites, timeouts, and
// private and locked threads. In a thread, PermissionSendMessages says whether
// they may post there.
func (a *Adapter) Permissions(ctx context.Context, guildID, channelID, userID string) (int64, error) {
	m, err := a.member(ctx, guildID, userID)
	if err != nil {
		return 0, err
	}
	bits, err := a.permissions(ctx, guildID, channelID, m)
	return int64(bits), err
}

func (a *Adapter) permissions(ctx context.Context, guildID, channelID string, m directory.Member) (directory.Bits, error) {
	g, ok := a.directory.Guild(guildID)
	if !ok {
		return 0, fmt.Errorf("guild %s: %w", guildID, framework.ErrNotFound)
	}
	if channelID == "" {
		return g.Permissions(m, nil, time.Now()), nil
	}
	c, err := a.channel(ctx, guildID, channelID)
	if err != nil {
		return 0, err
	}
	bits, isBot := g.Permissions(m, &c, time.Now()), m.User.ID == a.directory.Self().ID
	// A thread whose channel is not known may be another guild's, where its admins are none.
	if g.Hides(c) && (isBot || bits == 0 || c.IsThread() && c.ParentID == "") {
		return 0, framework.MissingPermission(c.ID, framework.PermissionViewChannel)
	}
	if bits == 0 || c.Type != discordgo.ChannelTypeGuildPrivateThread || bits.Has(discordgo.PermissionManageThreads) {
		return bits, nil
	}
	if _, told := g.Channel(c.ID); told && isBot {
		return bits, nil // the gateway tells only of the private threads that the bot is in
	}
	if noted, ok := a.recall(c.ID); ok && noted.viewerID != "" && noted.viewerID == m.User.ID && time.Since(noted.at) < firstAnswerWithin {
		return bits, nil // the bot may be unable to ask
	}
	switch _, err := fetch[struct{}](ctx, a, "channels/"+c.ID+"/thread-members/", m.User.ID); {
	case errors.Is(err, framework.ErrNotFound):
		return 0, nil
	case rest.Status(err) == http.StatusForbidden:
		return 0, framework.MissingPermission(c.ID, framework.PermissionViewChannel)
	case err != nil:
		return 0, err
	}
	return bits, nil
}
