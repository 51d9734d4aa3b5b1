package fakediscord

import (
	"slices"
)

// Guild is a server. Each change to it reaches the bots in it as an event.
type Guild struct {
	ID, Name string
	// Everyone is the @everyone role.
	Everyone *Role
	// AuditLog holds what bots do to members and messages.
	AuditLog Feed[AuditEntry]

	server   *Server
	owner    *User
	down     bool
	roles    []*Role
	channels []*Channel
	members  map[*User]*member
	bans     map[*User]string // with the reason
	bots     []*Bot
}

// Role is a role of a guild.
type Role struct {
	ID, Name string

	guild       *Guild
	position    int
	permissions Permissions
	managedBy   *Bot
}

// AddGuild makes a guild with no channels, whose only member is its owner. The
// nth guild, counted from 0, is on shard n modulo the number of shards.
func (s *Server) AddGuild(name string, owner *User) *Guild {
	defer s.lock()()
	g := &Guild{ID: s.newGuildID(), Name: name, server: s, owner: owner, members: map[*User]*member{owner: {user: owner}}}
	g.Everyone = &Role{ID: g.ID, Name: "@everyone", guild: g, permissions: DefaultPermissions}
	g.roles, g.bans = []*Role{g.Everyone}, map[*User]string{}
	s.guilds[g.ID] = g
	return g
}

// Invite adds a bot, and returns the role that Discord makes for it.
func (g *Guild) Invite(b *Bot) *Role {
	defer g.server.lock()()
	role := g.addRole(&Role{Name: b.Name, managedBy: b})
	g.join(b.User, role)
	g.bots = append(g.bots, b)
	b.guilds = append(b.guilds, g)
	b.dispatch(g, IntentGuilds, "GUILD_CREATE", g.createJSON(b))
	return role
}

// Kick removes a bot.
func (g *Guild) Kick(b *Bot) {
	defer g.server.lock()()
	g.bots = remove(g.bots, b)
	b.guilds = remove(b.guilds, g)
	delete(g.members, b.User)
	b.dispatch(g, IntentGuilds, "GUILD_DELETE", object{"id": g.ID})
}

// TransferTo gives the guild a new owner.
func (g *Guild) TransferTo(u *User) {
	defer g.server.lock()()
	g.owner = u
	g.dispatch(IntentGuilds, "GUILD_UPDATE", g.json())
}

// BeginOutage makes the guild unavailable. Changes made to it before
// [Guild.EndOutage] send no events.
func (g *Guild) BeginOutage() {
	defer g.server.lock()()
	g.dispatch(IntentGuilds, "GUILD_DELETE", object{"id": g.ID, "unavailable": true})
	g.down = true
}

// EndOutage sends the whole guild to its bots again.
func (g *Guild) EndOutage() {
	defer g.server.lock()()
	g.down = false
	for _, b := range g.bots {
		b.dispatch(g, IntentGuilds, "GUILD_CREATE", g.createJSON(b))
	}
}

// Dispatch sends any event to those of the guild's bots that hold the intent.
func (g *Guild) Dispatch(intent Intents, name string, payload any) {
	defer g.server.lock()()
	g.dispatch(intent, name, payload)
}

func (g *Guild) dispatch(intent Intents, name string, payload any) {
	for _, b := range g.bots {
		b.dispatch(g, intent, name, payload)
	}
}

// shard returns the shard that carries the guild. A nil guild stands for DMs.
func (g *Guild) shard(count int) int {
	if g == nil {
		return 0
	}
	return int(snowflake(g.ID) >> 22 % uint64(count))
}

// AddRole makes a role that ranks above all earlier ones.
func (g *Guild) AddRole(name string, permissions Permissions) *Role {
	defer g.server.lock()()
	return g.addRole(&Role{Name: name, permissions: permissions})
}

func (g *Guild) addRole(r *Role) *Role {
	r.ID, r.guild, r.position = g.server.newID(), g, g.roles[len(g.roles)-1].position+1
	g.roles = append(g.roles, r)
	g.dispatch(IntentGuilds, "GUILD_ROLE_CREATE", object{"guild_id": g.ID, "role": r.json()})
	return r
}

func (g *Guild) role(id string) *Role {
	if at := slices.IndexFunc(g.roles, func(r *Role) bool { return r.ID == id }); at >= 0 {
		return g.roles[at]
	}
	return nil
}

// Mention returns the text that mentions the role.
func (r *Role) Mention() string { return "<@&" + r.ID + ">" }

// SetPermissions replaces the role's permissions.
func (r *Role) SetPermissions(p Permissions) {
	defer r.guild.server.lock()()
	defer r.guild.watchVisibility()()
	r.permissions = p
	r.guild.dispatch(IntentGuilds, "GUILD_ROLE_UPDATE", object{"guild_id": r.guild.ID, "role": r.json()})
}

// Delete removes the role from the guild and from its holders.
func (r *Role) Delete() {
	g := r.guild
	defer g.server.lock()()
	g.roles = remove(g.roles, r)
	for _, m := range g.members {
		m.roles = remove(m.roles, r)
	}
	g.dispatch(IntentGuilds, "GUILD_ROLE_DELETE", object{"guild_id": g.ID, "role_id": r.ID})
}

func remove[T comparable](list []T, item T) []T {
	return slices.DeleteFunc(slices.Clone(list), func(other T) bool { return other == item })
}
