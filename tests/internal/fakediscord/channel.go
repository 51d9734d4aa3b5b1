package fakediscord

import "slices"

// ChannelKind is Discord's channel type.
type ChannelKind int

// The kinds of channel.
const (
	Text               ChannelKind = 0
	DM                 ChannelKind = 1
	Voice              ChannelKind = 2
	Category           ChannelKind = 4
	Announcement       ChannelKind = 5
	AnnouncementThread ChannelKind = 10
	PublicThread       ChannelKind = 11
	PrivateThread      ChannelKind = 12
	Stage              ChannelKind = 13
	Forum              ChannelKind = 15
	Media              ChannelKind = 16
)

func (k ChannelKind) isThread() bool { return k >= AnnouncementThread && k <= PrivateThread }

func (k ChannelKind) hasChat() bool { return k != Category && k != Forum && k != Media }

// Channel is a channel, category, thread or DM.
type Channel struct {
	ID, Name string
	Kind     ChannelKind
	// Guild is nil for a DM.
	Guild *Guild
	// Posts holds the messages that bots send here, interaction answers aside.
	Posts Feed[*Message]
	// Edits holds the messages that bots edit here, as they become.
	Edits Feed[*Message]
	// Deletions holds the messages that bots delete here.
	Deletions Feed[*Message]

	server     *Server
	parent     *Channel
	overwrites []overwrite
	archived   bool
	invited    []*User // to a private thread; nil admits all
	person     *User   // the two ends of a DM
	bot        *Bot
}

// AddChannel makes a channel or thread. The parent of a channel is its category
// or nil; that of a thread is its channel.
func (g *Guild) AddChannel(name string, kind ChannelKind, parent *Channel) *Channel {
	defer g.server.lock()()
	return g.addChannel(&Channel{Name: name, Kind: kind, parent: parent})
}

func (g *Guild) addChannel(c *Channel) *Channel {
	c.ID, c.Guild, c.server = g.server.newID(), g, g.server
	g.channels = append(g.channels, c)
	g.server.channels[c.ID] = c
	c.announce("CREATE")
	return c
}

// DM returns the direct-message channel between the user and a bot.
func (u *User) DM(b *Bot) *Channel {
	defer u.server.lock()()
	return b.dm(u)
}

func (b *Bot) dm(u *User) *Channel {
	if b.dms[u] == nil {
		c := &Channel{ID: b.server.newID(), Name: u.Name, Kind: DM, server: b.server, person: u, bot: b}
		b.dms[u], b.server.channels[c.ID] = c, c
	}
	return b.dms[u]
}

// Mention returns the text that mentions the channel.
func (c *Channel) Mention() string { return "<#" + c.ID + ">" }

// Overwrite sets what a role or member, named by ID, is allowed and denied here.
func (c *Channel) Overwrite(id string, allow, deny Permissions) {
	defer c.server.lock()()
	o := overwrite{ID: id, Allow: allow, Deny: deny}
	if c.server.users[id] != nil {
		o.Type = 1
	}
	c.overwrites = append(slices.DeleteFunc(c.overwrites, func(old overwrite) bool { return old.ID == id }), o)
	c.announce("UPDATE")
}

// MoveTo puts the channel into another category.
func (c *Channel) MoveTo(category *Channel) {
	defer c.server.lock()()
	c.parent = category
	c.announce("UPDATE")
}

// Archive archives a thread. A new message revives it.
func (c *Channel) Archive() {
	defer c.server.lock()()
	c.archived = true
	c.announce("UPDATE")
}

// Delete removes the channel.
func (c *Channel) Delete() {
	defer c.server.lock()()
	c.delete()
}

func (c *Channel) delete() {
	c.Guild.channels = remove(c.Guild.channels, c)
	delete(c.server.channels, c.ID)
	c.announce("DELETE")
}

func (c *Channel) announce(change string) {
	subject := "CHANNEL_"
	if c.Kind.isThread() {
		subject = "THREAD_"
	}
	for _, b := range c.Guild.bots {
		if !c.Kind.isThread() || c.visibleTo(b) {
			b.dispatch(c.Guild, IntentGuilds, subject+change, c.gatewayJSON(b))
		}
	}
}

// audience returns the bots that see the channel, and the intent that they need
// to hear its messages.
func (c *Channel) audience() ([]*Bot, Intents) {
	if c.Kind == DM {
		return []*Bot{c.bot}, IntentDirectMessages
	}
	blind := func(b *Bot) bool { return !c.visibleTo(b) }
	return slices.DeleteFunc(slices.Clone(c.Guild.bots), blind), IntentGuildMessages
}
