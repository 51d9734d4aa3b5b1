// Package filter is the plugin that deletes the messages of muted members, and
// links from those who may not post them. It is the example of a listener.
package filter

import (
	"cmp"
	"errors"
	"slices"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/discord"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

const (
	chatNode  = "filter.chat"
	linksNode = "filter.links"
)

// Plugin is the filter plugin.
type Plugin struct{}

// Manifest gives everyone both nodes, so nothing is deleted until a rule denies one.
func (Plugin) Manifest() framework.Manifest {
	return framework.Manifest{
		Name:         "filter",
		Description:  "Deletes messages and links that the rules deny",
		Priority:     1, // before the listeners of other plugins
		OffByDefault: true,
		Nodes: []permissions.Node{
			{Name: chatNode, Description: "Send messages"},
			{Name: linksNode, Description: "Post links"},
		},
		Grants: framework.ForEveryone(chatNode, linksNode),
	}
}

// Setup registers the listener, which hears edits too.
func (Plugin) Setup(h *framework.Host) error {
	h.Listen(framework.Listener{Handle: inspect})
	return nil
}

func inspect(c *framework.Context) error {
	if c.GuildID == "" {
		return nil // a bot cannot delete in DMs
	}
	decision := c.Check(chatNode)
	if decision.Allowed {
		// The check is far cheaper than the search, and most members pass it.
		if decision = c.Check(linksNode); decision.Allowed || !holdsLink(c.Message) {
			return nil
		}
	}
	c.Stop()
	if decision.Err != nil {
		// The rules could not be read, and a deletion cannot be taken back.
		return decision.Err
	}
	return errors.Join(c.Bot.Adapter().Delete(c, c.Message.ChannelID, c.Message.ID), deleteThread(c))
}

// holdsLink reads each text by itself, lest the end of one and the start of the
// next pass for a link.
func holdsLink(m framework.Message) bool {
	return hasLink(m.Text) || slices.ContainsFunc(m.OtherText, hasLink)
}

// deleteThread deletes the thread or forum's post that a new message began, if its
// title has a link, which would outlast the message.
func deleteThread(c *framework.Context) error {
	adapter, onDiscord := discord.From(c.Bot)
	if !onDiscord || !c.Message.Edited.IsZero() || len(c.Message.OtherText) == 0 || !hasLink(c.Message.OtherText[0]) {
		return nil
	}
	// Such a thread shares the message's ID.
	thread, err := adapter.Channel(c, c.GuildID, c.Message.ID)
	if errors.Is(err, framework.ErrNotFound) || err == nil && (thread.Kind != framework.KindThread || thread.Name != c.Message.OtherText[0]) {
		return nil
	} else if err != nil {
		return err
	}
	if held, err := adapter.BotPermissions(c, c.GuildID, thread.ID); err != nil || !held.Has(framework.PermissionManageThreads) {
		return cmp.Or(err, framework.MissingPermission(thread.ParentID, framework.PermissionManageThreads))
	}
	_, err = adapter.Session().ChannelDelete(thread.ID, discordgo.WithContext(c))
	return err
}
