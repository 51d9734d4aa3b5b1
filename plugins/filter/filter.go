// Package filter is the plugin that deletes the messages of muted members, and
// links from those who may not post them. It is the example of a listener.
package filter

import (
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
		if decision = c.Check(linksNode); decision.Allowed || !hasLink(c.Message.Text) {
			return nil
		}
	}
	c.Stop()
	if decision.Err != nil {
		// The rules could not be read, and a deletion cannot be taken back.
		return decision.Err
	}
	return c.Bot.Adapter().Delete(c, c.Message.ChannelID, c.Message.ID)
}
