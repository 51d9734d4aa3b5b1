package directory

import (
	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/framework"
)

const (
	// obfuscatedFlag marks a channel that the bot cannot view. Its name and its
	// overwrites are made up.
	obfuscatedFlag                       = 1 << 17
	mediaChannel   discordgo.ChannelType = 16
)

// Channel is a channel, category or thread.
type Channel struct {
	ID         string                `json:"id"`
	Name       string                `json:"name"`
	ParentID   string                `json:"parent_id"`
	Type       discordgo.ChannelType `json:"type"`
	Flags      int                   `json:"flags"`
	Overwrites []overwrite           `json:"permission_overwrites"`
	Thread     struct {
		Archived bool `json:"archived"`
		Locked   bool `json:"locked"`
	} `json:"thread_metadata"`
}

type overwrite struct {
	ID    string                            `json:"id"`
	Type  discordgo.PermissionOverwriteType `json:"type"`
	Allow Bits                              `json:"allow"`
	Deny  Bits                              `json:"deny"`
}

// IsThread reports whether the channel is a thread or a forum's post.
func (c Channel) IsThread() bool {
	return c.Type == discordgo.ChannelTypeGuildNewsThread ||
		c.Type == discordgo.ChannelTypeGuildPublicThread || c.Type == discordgo.ChannelTypeGuildPrivateThread
}

// HasChat reports whether messages can be posted in the channel itself.
func (c Channel) HasChat() bool {
	return c.IsThread() || c.isVoice() || c.Type == discordgo.ChannelTypeGuildText || c.Type == discordgo.ChannelTypeGuildNews
}

func (c Channel) isVoice() bool {
	return c.Type == discordgo.ChannelTypeGuildVoice || c.Type == discordgo.ChannelTypeGuildStageVoice
}

// View returns the channel as the framework sees one.
func (c Channel) View() framework.Channel {
	view := framework.Channel{ID: c.ID, Name: c.Name, ParentID: c.ParentID}
	if c.Hidden() {
		view.Name, view.Hidden = "", true
	}
	switch {
	case c.Type == discordgo.ChannelTypeGuildForum || c.Type == mediaChannel:
		view.Forum = true
	case c.IsThread():
		view.Kind = framework.KindThread
	case c.Type == discordgo.ChannelTypeGuildCategory:
		view.Kind = framework.KindCategory
	}
	return view
}

// HiddenThread stands for a channel that Discord refuses to show. The gateway
// tells of all of a guild's channels but threads, so in that guild it can only be one.
func HiddenThread(id string) Channel {
	return Channel{ID: id, Type: discordgo.ChannelTypeGuildPrivateThread, Flags: obfuscatedFlag}
}

// Hidden reports whether Discord keeps the channel from the bot.
func (c Channel) Hidden() bool { return c.Flags&obfuscatedFlag != 0 }

// Hides reports whether a channel is hidden, or is a thread of one that is.
func (g *Guild) Hides(c Channel) bool {
	if c.IsThread() && !c.Hidden() {
		c, _ = g.Channel(c.ParentID)
	}
	return c.Hidden()
}
