// Package filter is the plugin that deletes the messages of muted members, and
// links from those who may not post them. It is the example of a listener.
package filter

import (
	"cmp"
	"embed"
	"errors"
	"slices"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

const (
	chatNode  = "filter.chat"
	linksNode = "filter.links"
)

//go:embed locales
var catalogs embed.FS

// Plugin is the filter plugin.
type Plugin struct{}

// Manifest gives everyone both nodes, so nothing is deleted until a rule denies one.
func (Plugin) Manifest() framework.Manifest {
	return framework.Manifest{
		Name:           "filter",
		Description:    "Deletes messages and links that the rules deny",
		BotPermissions: framework.PermissionManageMessages,
		Priority:       1, // before the listeners of other plugins
		OffByDefault:   true,
		Nodes: []permissions.Node{
			{Name: chatNode, Description: "Send messages"},
			{Name: linksNode, Description: "Post links"},
		},
		Grants:   framework.ForEveryone(chatNode, linksNode),
		Catalogs: catalogs,
	}
}

// Setup registers the listener, which hears edits too, and the screen for what other
// plugins post for a member.
func (Plugin) Setup(h *framework.Host) error {
	h.Listen(framework.Listener{Handle: inspect})
	h.Screen(screen)
	return nil
}

// judge returns the decision on the message, and the node that it is about.
func judge(c *framework.Context) (permissions.Decision, string) {
	if decision := c.Check(chatNode); !decision.Allowed {
		return decision, chatNode
	}
	// The check is far cheaper than the search, and most members pass it.
	decision := c.Check(linksNode)
	decision.Allowed = decision.Allowed || !holdsLink(c.Message)
	return decision, linksNode
}

func inspect(c *framework.Context) error {
	if c.GuildID == "" {
		return nil // a bot cannot delete in DMs
	}
	decision, _ := judge(c)
	if decision.Allowed {
		return nil
	}
	c.Stop()
	if decision.Err != nil {
		// The rules could not be read, and a deletion cannot be taken back.
		return decision.Err
	}
	return errors.Join(c.Bot.Adapter().Delete(c, c.Message.ChannelID, c.Message.ID), deleteThread(c))
}

func screen(c *framework.Context) error {
	switch decision, node := judge(c); {
	case decision.Allowed:
		return nil
	case decision.Err != nil:
		return decision.Err
	case node == linksNode:
		return framework.UserErrorf("You may not post links in <#%s>, so I do not post one for you.", c.Message.ChannelID)
	}
	return framework.UserErrorf("You may not chat in <#%s>, so I do not post there for you.", c.Message.ChannelID)
}

// holdsLink reads each text by itself, lest the end of one and the start of the
// next pass for a link.
func holdsLink(m framework.Message) bool {
	return hasLink(m.Text) || slices.ContainsFunc(m.OtherText, hasLink)
}

// deleteThread deletes the thread or forum's post that a new message began, if its
// title has a link, which would outlast the message.
func deleteThread(c *framework.Context) error {
	if !c.Message.Edited.IsZero() || len(c.Message.OtherText) == 0 || !hasLink(c.Message.OtherText[0]) {
		return nil
	}
	// Such a thread shares the message's ID.
	thread, err := c.Bot.Adapter().Channel(c, c.GuildID, c.Message.ID)
	if errors.Is(err, framework.ErrNotFound) || err == nil && (thread.Kind != framework.KindThread || thread.Name != c.Message.OtherText[0]) {
		return nil
	} else if err != nil {
		return err
	}
	// Each refusal by Discord counts towards a ban of the bot, and anyone can start threads.
	if reader, ok := c.Bot.Adapter().(framework.PermissionReader); ok {
		if held, err := reader.BotPermissions(c, c.GuildID, thread.ID); err != nil || !held.Has(framework.PermissionManageThreads) {
			return cmp.Or(err, framework.MissingPermission(thread.ParentID, framework.PermissionManageThreads))
		}
	}
	return c.DeleteThread(thread.ID, c.For("").T("A link in its title"))
}
