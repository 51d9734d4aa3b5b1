package framework

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/usher-bot/usher/permissions"
)

// Bot is one account on one platform, with its own list of plugins.
type Bot struct {
	name     string
	platform string
	adapter  Adapter
	router   *Router
	plugins  []*loadedPlugin       // by priority
	commands map[string][]*Command // by folded name or alias, then by priority

	ownersFixed bool
	owners      atomic.Pointer[[]string]
}

// Name returns the bot's name in the config.
func (b *Bot) Name() string { return b.name }

// Platform returns the name of the bot's platform, such as "discord".
func (b *Bot) Platform() string { return b.platform }

// Adapter returns the bot's connection to its platform, which knows its guilds.
func (b *Bot) Adapter() Adapter { return b.adapter }

// Commands returns the top-level commands of the bot's plugins, built-ins first
// and then by priority. Several may share a name.
func (b *Bot) Commands() []*Command {
	var all []*Command
	for _, plugin := range b.plugins {
		all = append(all, plugin.commands...)
	}
	return all
}

// Request describes a member in a channel, category or thread for a permission
// check. An empty channelID is no place in particular, and an empty guildID a DM.
func (b *Bot) Request(ctx context.Context, guildID, channelID string, who Member) (permissions.Request, error) {
	request := permissions.Request{
		Scope: b.ruleScope(guildID),
		Bot:   b.name,
		User:  who.ID,
		Owner: b.ownedBy(who.ID),
	}
	if guildID == "" {
		return request, nil
	}
	guild, err := b.guild(guildID)
	if err != nil {
		return permissions.Request{}, err
	}
	guild.describe(who, &request)
	if request.Place, err = b.place(ctx, guildID, channelID); err != nil {
		return permissions.Request{}, err
	}
	return request, nil
}

func (b *Bot) place(ctx context.Context, guildID, id string) (permissions.Place, error) {
	var place permissions.Place
	for depth := 0; id != "" && id != ConsoleChannel && depth < 3; depth++ {
		if place.Channel != "" {
			place.Category = id
			break
		}
		channel, err := b.adapter.Channel(ctx, guildID, id)
		if err != nil {
			return place, fmt.Errorf("look up channel %s: %w", id, err)
		}
		switch channel.Kind {
		case KindThread:
			if channel.Hidden && channel.ParentID == "" {
				// Without its channel, the denies that hold there would be passed over.
				return place, MissingPermission(id, PermissionViewChannel)
			}
			place.Thread = id
		case KindChannel:
			place.Channel = id
		case KindCategory:
			place.Category = id
		}
		id = channel.ParentID
	}
	return place, nil
}

func (b *Bot) guild(id string) (*Guild, error) {
	guild, ok := b.adapter.Guild(id)
	switch {
	case ok:
		return guild, nil
	case id == "":
		return nil, notFound("Roles and channels exist in a server only.")
	}
	return nil, notFound("I cannot see this server's roles and channels yet. Try again in a moment.")
}

func (b *Bot) ruleScope(guildID string) permissions.Scope {
	return permissions.Scope{Platform: b.platform, Guild: guildID}
}

func (b *Bot) ownedBy(userID string) bool {
	return userID != "" && slices.Contains(*b.owners.Load(), userID)
}

func (b *Bot) loads(plugin *loadedPlugin) bool { return slices.Contains(b.plugins, plugin) }
