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

// fetchedFor is how long a channel that the gateway did not send is remembered.
const fetchedFor = time.Minute

type fetchedChannel struct {
	directory.Channel
	GuildID string `json:"guild_id"`
	at      time.Time
}

type memberKey struct{ guildID, userID string }

// Mentions returns the mentions of the bot and, in a guild, of its own role.
// The slice is shared, and must not be altered.
func (a *Adapter) Mentions(guildID string) []string { return a.directory.Mentions(guildID) }

// Guilds returns the IDs of the guilds on this process's shards, but for those in an outage.
func (a *Adapter) Guilds() []string { return a.directory.IDs() }

// Guild returns one of [Adapter.Guilds].
func (a *Adapter) Guild(id string) (*framework.Guild, bool) {
	g, ok := a.directory.Guild(id)
	if !ok {
		return nil, false
	}
	return &g.View, true
}

// Channel returns a channel of the guild. One that the gateway has not told of,
// such as an archived thread, is fetched. The error for one that is gone, hidden
// from the bot or in another guild wraps [framework.ErrNotFound].
func (a *Adapter) Channel(ctx context.Context, guildID, channelID string) (framework.Channel, error) {
	c, err := a.channel(ctx, guildID, channelID)
	return c.View(), err
}

func (a *Adapter) channel(ctx context.Context, guildID, channelID string) (directory.Channel, error) {
	if g, ok := a.directory.Guild(guildID); ok {
		if c, ok := g.Channel(channelID); ok {
			return c, nil
		}
	}
	c, ok := a.fetched.Get(channelID)
	if !ok || time.Since(c.at) > fetchedFor {
		var err error
		if c, err = fetch[fetchedChannel](ctx, a, "channels/", channelID); err != nil {
			return directory.Channel{}, err
		}
		c.at = time.Now()
		a.fetched.Add(channelID, c)
	}
	if guildID == "" || c.GuildID != guildID {
		return directory.Channel{}, framework.ErrNotFound
	}
	return c.Channel, nil
}

// noteThread remembers a thread that an interaction tells of. Members can use
// commands in threads that the bot can neither see nor fetch, such as private ones.
func (a *Adapter) noteThread(guildID string, c directory.Channel) {
	if guildID != "" && c.IsThread() && c.ParentID != "" {
		a.fetched.Add(c.ID, fetchedChannel{Channel: c, GuildID: guildID, at: time.Now()})
	}
}

// Member fetches a member of the guild, or a user if guildID is empty. The
// error for one who is not there wraps [framework.ErrNotFound].
func (a *Adapter) Member(ctx context.Context, guildID, userID string) (framework.Member, error) {
	m, err := a.member(ctx, guildID, userID)
	return m.View(), err
}

func (a *Adapter) member(ctx context.Context, guildID, userID string) (directory.Member, error) {
	if guildID == "" {
		user, err := fetch[directory.User](ctx, a, "users/", userID)
		return directory.Member{User: user}, err
	}
	if !rest.IsID(guildID) {
		return directory.Member{}, framework.ErrNotFound
	}
	m, err := fetch[directory.Member](ctx, a, "guilds/"+guildID+"/members/", userID)
	if err == nil {
		a.noteTimeout(guildID, m)
	}
	return m, err
}

// fetch gets one item of a collection. What the bot may not see is not found.
func fetch[T any](ctx context.Context, a *Adapter, collection, id string) (T, error) {
	if !rest.IsID(id) {
		var none T
		return none, framework.ErrNotFound
	}
	item, err := rest.Get[T](ctx, a.api, collection+id)
	if status := rest.Status(err); status == http.StatusNotFound || status == http.StatusForbidden {
		err = fmt.Errorf("%w: %w", framework.ErrNotFound, err)
	}
	return item, err
}

// noteTimeout remembers what a framework.Member has no field for.
func (a *Adapter) noteTimeout(guildID string, m directory.Member) {
	if key := (memberKey{guildID, m.User.ID}); time.Now().Before(m.TimeoutUntil) {
		a.timeouts.Add(key, m.TimeoutUntil)
	} else {
		a.timeouts.Remove(key)
	}
}

// CanWrite reports whether Discord lets a member post in a channel.
func (a *Adapter) CanWrite(ctx context.Context, guildID, channelID string, who framework.Member) (bool, error) {
	c, err := a.channel(ctx, guildID, channelID)
	if err != nil || !c.HasChat() {
		return false, err
	}
	until, _ := a.timeouts.Get(memberKey{guildID, who.ID})
	bits, err := a.permissions(ctx, guildID, &c, directory.Member{User: directory.User{ID: who.ID}, Roles: who.Roles, TimeoutUntil: until})
	return bits.Has(discordgo.PermissionSendMessages), err
}

// Permissions returns what Discord lets a member do in a channel, or in the guild
// at large if channelID is empty, as a set of discordgo's Permission bits. It
// fetches the member, and allows for overwrites, timeouts, and private and locked
// threads. In a thread, PermissionSendMessages says whether they may post there.
func (a *Adapter) Permissions(ctx context.Context, guildID, channelID, userID string) (int64, error) {
	var place *directory.Channel
	if channelID != "" {
		c, err := a.channel(ctx, guildID, channelID)
		if err != nil {
			return 0, err
		}
		place = &c
	}
	m, err := a.member(ctx, guildID, userID)
	if err != nil {
		return 0, err
	}
	bits, err := a.permissions(ctx, guildID, place, m)
	return int64(bits), err
}

func (a *Adapter) permissions(ctx context.Context, guildID string, c *directory.Channel, m directory.Member) (directory.Bits, error) {
	g, ok := a.directory.Guild(guildID)
	if !ok {
		return 0, fmt.Errorf("guild %s: %w", guildID, framework.ErrNotFound)
	}
	bits := g.Permissions(m, c, time.Now())
	if bits == 0 || c == nil || c.Type != discordgo.ChannelTypeGuildPrivateThread || bits.Has(discordgo.PermissionManageThreads) {
		return bits, nil
	}
	switch _, err := fetch[struct{}](ctx, a, "channels/"+c.ID+"/thread-members/", m.User.ID); {
	case errors.Is(err, framework.ErrNotFound):
		return 0, nil
	case err != nil:
		return 0, err
	}
	return bits, nil
}
