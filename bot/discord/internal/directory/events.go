package directory

import (
	"maps"
	"slices"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/discord/internal/gateway"
)

type readyData struct {
	User   User `json:"user"`
	Guilds []struct {
		ID string `json:"id"`
	} `json:"guilds"`
}

type guildData struct {
	ID          string    `json:"id"`
	Name        string    `json:"name"`
	OwnerID     string    `json:"owner_id"`
	Unavailable bool      `json:"unavailable"`
	BoostLevel  int       `json:"premium_tier"`
	Roles       []role    `json:"roles"`
	Channels    []Channel `json:"channels"`
	Threads     []Channel `json:"threads"`
	Members     []Member  `json:"members"`
}

type roleData struct {
	Role   *role  `json:"role"`
	RoleID string `json:"role_id"`
}

type threadListData struct {
	ParentIDs []string  `json:"channel_ids"`
	Threads   []Channel `json:"threads"`
}

type threadMembersData struct {
	ID         string   `json:"id"`
	RemovedIDs []string `json:"removed_member_ids"`
}

// Apply brings the directory up to date with an event of any type. It returns
// the guild's ID for the events that have it as "id".
func (d *Directory) Apply(e *gateway.Event) (guildID string, err error) {
	switch e.Type {
	case "READY":
		return "", apply(e, func(data readyData) { d.startSession(e.Shard, data) })
	case "GUILD_CREATE", "GUILD_UPDATE", "GUILD_DELETE":
		err = apply(e, func(data guildData) {
			guildID = data.ID
			d.applyGuild(e, data)
		})
		return guildID, err
	case "GUILD_ROLE_CREATE", "GUILD_ROLE_UPDATE", "GUILD_ROLE_DELETE":
		err = applyTo(d, e, func(g *Guild, data roleData) { g.changeRole(data, d.account()) })
	case "CHANNEL_CREATE", "CHANNEL_UPDATE", "THREAD_CREATE", "THREAD_UPDATE":
		err = applyTo(d, e, (*Guild).putChannel)
	case "CHANNEL_DELETE", "THREAD_DELETE":
		err = applyTo(d, e, (*Guild).deleteChannel)
	case "THREAD_LIST_SYNC":
		err = applyTo(d, e, (*Guild).syncThreads)
	case "THREAD_MEMBERS_UPDATE":
		err = apply(e, func(data threadMembersData) {
			if slices.Contains(data.RemovedIDs, d.Self().ID) {
				d.change(e.GuildID, func(g *Guild) { g.leaveThread(data.ID) })
			}
		})
	case "GUILD_MEMBER_UPDATE":
		err = applyTo(d, e, func(g *Guild, m Member) {
			if m.User.ID == d.Self().ID {
				g.Self = &m
			}
		})
	}
	return "", err
}

func apply[T any](e *gateway.Event, use func(T)) error {
	data, err := gateway.Data[T](e)
	if err == nil {
		use(data)
	}
	return err
}

func applyTo[T any](d *Directory, e *gateway.Event, alter func(*Guild, T)) error {
	return apply(e, func(data T) { d.change(e.GuildID, func(g *Guild) { alter(g, data) }) })
}

// startSession forgets the shard's guilds that the bot left while it was away.
func (d *Directory) startSession(shard int, ready readyData) {
	current := make(map[string]bool, len(ready.Guilds))
	for _, g := range ready.Guilds {
		current[g.ID] = true
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	d.self = account{ready.User, userMentions(ready.User.ID)}
	maps.DeleteFunc(d.guilds, func(id string, g *Guild) bool { return g.shard == shard && !current[id] })
	maps.DeleteFunc(d.awaited, func(_ string, on int) bool { return on == shard })
	for id := range current {
		d.await(id, shard)
	}
}

func (d *Directory) applyGuild(e *gateway.Event, data guildData) {
	self := d.account()
	describe := func(g *Guild) {
		g.View.ID, g.View.Name, g.View.OwnerID = data.ID, data.Name, data.OwnerID
		g.Boosted = data.BoostLevel > 0
		if data.Roles != nil {
			g.setRoles(data.Roles, self)
		}
	}
	switch {
	case e.Type == "GUILD_DELETE" || data.Unavailable:
		// An outage ends with a GUILD_CREATE, which brings everything back.
		d.remove(data.ID, e.Shard, data.Unavailable)
	case e.Type == "GUILD_UPDATE":
		d.change(data.ID, describe)
	default:
		g := &Guild{shard: e.Shard, Mentions: self.mentions}
		describe(g)
		g.setChannels(slices.Concat(data.Channels, data.Threads))
		if i := slices.IndexFunc(data.Members, func(m Member) bool { return m.User.ID == self.ID }); i >= 0 {
			g.Self = new(data.Members[i])
		}
		d.put(g)
	}
}

func (g *Guild) changeRole(data roleData, self account) {
	roles := slices.DeleteFunc(g.roles(self), func(r role) bool { return r.ID == data.RoleID || data.Role != nil && r.ID == data.Role.ID })
	if data.Role != nil {
		roles = append(roles, *data.Role)
	}
	g.setRoles(roles, self)
}

// putChannel drops a thread once it is archived, as those are without number.
func (g *Guild) putChannel(c Channel) {
	channels := slices.Clone(g.channels)
	switch i := slices.IndexFunc(channels, func(old Channel) bool { return old.ID == c.ID }); {
	case c.Thread.Archived:
		g.deleteChannel(c)
		return
	case i >= 0:
		channels[i] = c
	default:
		channels = append(channels, c)
	}
	if c.Hidden() {
		// No event will tell of its threads any more.
		channels = without(channels, func(other Channel) bool { return other.IsThread() && other.ParentID == c.ID })
	}
	g.setChannels(channels)
}

func (g *Guild) deleteChannel(gone Channel) {
	channels := without(g.channels, func(c Channel) bool { return c.ID == gone.ID || c.IsThread() && c.ParentID == gone.ID })
	for i := range channels {
		if channels[i].ParentID == gone.ID {
			channels[i].ParentID = ""
		}
	}
	g.setChannels(channels)
}

// leaveThread forgets a private thread, as no event will tell of its end.
func (g *Guild) leaveThread(id string) {
	g.setChannels(without(g.channels, func(c Channel) bool { return c.ID == id && c.Type == discordgo.ChannelTypeGuildPrivateThread }))
}

func (g *Guild) syncThreads(data threadListData) {
	kept := without(g.channels, func(c Channel) bool {
		return c.IsThread() && (data.ParentIDs == nil || slices.Contains(data.ParentIDs, c.ParentID))
	})
	g.setChannels(append(kept, data.Threads...))
}

// without returns a copy of items that lacks those to drop.
func without[T any](items []T, drop func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), drop)
}
