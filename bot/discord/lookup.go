package discord

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/usher-bot/usher/bot/discord/internal/directory"
	"github.com/usher-bot/usher/bot/discord/internal/rest"
	"github.com/usher-bot/usher/framework"
)

const (
	// fetchedFor is how long a channel that the gateway did not send is remembered.
	fetchedFor    = time.Minute
	maxNameLength = 32
	maxNamesakes  = 25
)

type fetchedChannel struct {
	directory.Channel
	GuildID string `json:"guild_id"`
	at      time.Time
	// viewerID is a member who could view it at that time, by an interaction's word.
	viewerID string
}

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
// such as an archived thread, is fetched. One that Discord keeps from the bot is
// Hidden. The error for one that is gone, or is known to be in another guild,
// wraps [framework.ErrNotFound].
func (a *Adapter) Channel(ctx context.Context, guildID, channelID string) (framework.Channel, error) {
	c, err := a.channel(ctx, guildID, channelID)
	return c.View(), err
}

func (a *Adapter) channel(ctx context.Context, guildID, channelID string) (directory.Channel, error) {
	if c, ok := a.knownChannel(guildID, channelID); ok {
		return c, nil
	}
	c, ok := a.recall(channelID)
	if !ok {
		var err error
		c, err = fetch[fetchedChannel](ctx, a, "channels/", channelID)
		if forbidden(err) {
			c = fetchedChannel{Channel: directory.HiddenThread(channelID)}
			if g, ok := a.directory.GuildOf(channelID); ok {
				c.GuildID = g.View.ID
			}
		} else if err != nil {
			return directory.Channel{}, err
		}
		c.at = time.Now()
		a.fetched.Add(channelID, c)
	}
	// A refusal does not say whose the channel is.
	if mayBeHere := c.GuildID == guildID || c.GuildID == "" && c.Hidden(); guildID == "" || !mayBeHere {
		return directory.Channel{}, framework.ErrNotFound
	}
	return c.Channel, nil
}

// knownChannel is channel without a request.
func (a *Adapter) knownChannel(guildID, channelID string) (directory.Channel, bool) {
	if g, ok := a.directory.Guild(guildID); ok {
		if c, ok := g.Channel(channelID); ok {
			if c.Hidden() && c.ParentID == "" {
				noted, _ := a.recall(channelID)
				c.ParentID = noted.ParentID // or its category's rules would be lost
			}
			return c, true
		}
	}
	c, ok := a.recall(channelID)
	return c.Channel, ok && guildID != "" && c.GuildID == guildID
}

func (a *Adapter) recall(channelID string) (fetchedChannel, bool) {
	if c, ok := a.fetched.Get(channelID); ok && time.Since(c.at) <= fetchedFor {
		return c, true
	}
	return fetchedChannel{}, false
}

// noteChannel remembers the place of a channel that an interaction tells of.
// Members can use commands where the bot can neither see nor fetch, as in private
// threads and hidden channels.
func (a *Adapter) noteChannel(guildID string, c directory.Channel, viewerID string) {
	if guildID == "" || c.ParentID == "" {
		return
	}
	if known, _ := a.knownChannel(guildID, c.ID); c.IsThread() || known.Hidden() {
		a.fetched.Add(c.ID, fetchedChannel{Channel: c, GuildID: guildID, at: time.Now(), viewerID: viewerID})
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

// SearchMembers returns up to 25 members whose user name, display name or
// nickname is name, in any letter case. Discord promises to search only user
// names and nicknames.
func (a *Adapter) SearchMembers(ctx context.Context, guildID, name string) ([]framework.Member, error) {
	if !rest.IsID(guildID) || strings.TrimSpace(name) == "" || utf8.RuneCountInString(name) > maxNameLength {
		return nil, nil
	}
	// Discord matches the starts of names, so the whole name may be any of its matches.
	found, err := rest.Get[[]directory.Member](ctx, a.api, "guilds/"+guildID+"/members/search?limit=1000&query="+url.QueryEscape(name))
	var named []framework.Member
	for _, m := range found {
		names := []string{m.User.Username, m.User.GlobalName, m.Nick}
		if len(named) < maxNamesakes && slices.ContainsFunc(names, func(own string) bool { return strings.EqualFold(own, name) }) {
			a.noteTimeout(guildID, m)
			named = append(named, m.View())
		}
	}
	return named, notFound(err)
}

// fetch gets one item of a collection.
func fetch[T any](ctx context.Context, a *Adapter, collection, id string) (T, error) {
	if !rest.IsID(id) {
		var none T
		return none, framework.ErrNotFound
	}
	item, err := rest.Get[T](ctx, a.api, collection+id)
	return item, notFound(err)
}

// notFound makes a 404 wrap ErrNotFound. It goes by the status, as servers that
// stand in for Discord may give no error code.
func notFound(err error) error {
	if rest.Status(err) == http.StatusNotFound {
		return fmt.Errorf("%w: %w", framework.ErrNotFound, err)
	}
	return err
}

// requireIDs keeps out of a path what is no ID.
func requireIDs(ids ...string) error {
	for _, id := range ids {
		if !rest.IsID(id) {
			return fmt.Errorf("%q is no ID: %w", id, framework.ErrNotFound)
		}
	}
	return nil
}
