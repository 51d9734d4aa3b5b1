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
	f := filter{h.Permissions(), framework.NewSettings(h, tidyDomains)}
	h.Listen(framework.Listener{Handle: f.inspect, Enforces: []string{chatNode, linksNode}})
	h.Screen(f.screen)
	return nil
}

type filter struct {
	manager  *permissions.Manager
	settings *framework.Settings[settings]
}

// judge returns the node for want of which the message may not stay, if there is one.
func (f filter) judge(c *framework.Context) (lacking string, err error) {
	for _, node := range [...]string{chatNode, linksNode} {
		// The check is far cheaper than the search, and most members pass it.
		if c.Check(node).Allowed || node == linksNode && !f.holdsLink(c) {
			continue
		}
		if denied, err := f.deniedOnPurpose(c, node); denied || err != nil {
			return node, err
		}
	}
	return "", nil
}

func (f filter) inspect(c *framework.Context) error {
	if c.GuildID == "" {
		return nil // a bot cannot delete in DMs
	}
	lacking, err := f.judge(c)
	if lacking == "" {
		return nil
	}
	c.Stop()
	if err != nil {
		return err // the rules could not be read, and a deletion cannot be taken back
	}
	return errors.Join(c.Bot.Adapter().Delete(c, c.Message.ChannelID, c.Message.ID), f.deleteThread(c))
}

func (f filter) screen(c *framework.Context) error {
	switch lacking, err := f.judge(c); {
	case lacking == "" || err != nil:
		return err
	case lacking == linksNode:
		return framework.UserErrorf("You may not post links in <#%s>, so I do not post one for you.", c.Message.ChannelID)
	}
	return framework.UserErrorf("You may not chat in <#%s>, so I do not post there for you.", c.Message.ChannelID)
}

// holdsLink reads each text by itself, lest the end of one and the start of the
// next pass for a link.
func (f filter) holdsLink(c *framework.Context) bool {
	return f.hasLink(c, c.Message.Text) || slices.ContainsFunc(c.Message.OtherText, func(text string) bool { return f.hasLink(c, text) })
}

func (f filter) hasLink(c *framework.Context, text string) bool {
	return hasLink(text) && hasLink(f.settings.Get(&c.Scope).withoutAllowed(text, c.GuildID))
}

// deleteThread deletes the thread or forum's post that a new message began, if its
// title has a link, which would outlast the message.
func (f filter) deleteThread(c *framework.Context) error {
	if !c.Message.Edited.IsZero() || len(c.Message.OtherText) == 0 || !f.hasLink(c, c.Message.OtherText[0]) {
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
