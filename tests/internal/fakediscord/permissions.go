package fakediscord

import (
	"slices"
	"strconv"
	"time"
)

// Permissions is a set of Discord's own permissions.
type Permissions uint64

// The permissions that this Discord enforces.
const (
	KickMembers           Permissions = 1 << 1
	BanMembers            Permissions = 1 << 2
	Administrator         Permissions = 1 << 3
	AddReactions          Permissions = 1 << 6
	ViewChannel           Permissions = 1 << 10
	SendMessages          Permissions = 1 << 11
	ManageMessages        Permissions = 1 << 13
	EmbedLinks            Permissions = 1 << 14
	AttachFiles           Permissions = 1 << 15
	ReadMessageHistory    Permissions = 1 << 16
	MentionEveryone       Permissions = 1 << 17
	Connect               Permissions = 1 << 20
	ManageRoles           Permissions = 1 << 28
	UseCommands           Permissions = 1 << 31
	ManageThreads         Permissions = 1 << 34
	SendMessagesInThreads Permissions = 1 << 38
	ModerateMembers       Permissions = 1 << 40

	// DefaultPermissions is what @everyone holds in a new guild.
	DefaultPermissions = ViewChannel | SendMessages | EmbedLinks | AttachFiles | ReadMessageHistory |
		AddReactions | MentionEveryone | Connect | UseCommands | SendMessagesInThreads

	allPermissions Permissions = 1<<53 - 1
)

// MarshalText writes the set as Discord does, as a decimal string.
func (p Permissions) MarshalText() ([]byte, error) {
	return strconv.AppendUint(nil, uint64(p), 10), nil
}

func (p Permissions) has(wanted Permissions) bool { return p&wanted == wanted }

type overwrite struct {
	ID    string      `json:"id"`
	Type  int         `json:"type"`
	Allow Permissions `json:"allow"`
	Deny  Permissions `json:"deny"`
}

func (g *Guild) permissionsOf(m *member) Permissions {
	p := g.Everyone.permissions
	for _, r := range m.roles {
		p |= r.permissions
	}
	if m.user == g.owner || p.has(Administrator) {
		return allPermissions
	}
	return p
}

// permissionsOf works out what a user may do in the channel.
func (c *Channel) permissionsOf(u *User) Permissions {
	if c.Kind == DM {
		if u == c.person || u == c.bot.User {
			return DefaultPermissions
		}
		return 0
	}
	m := c.Guild.members[u]
	if m == nil {
		return 0
	}
	p := c.Guild.permissionsOf(m)
	if p == allPermissions {
		return p
	}
	if p = c.applyOverwrites(p, m); time.Now().Before(m.timedOut) {
		p &= ViewChannel | ReadMessageHistory
	}
	if !p.has(ViewChannel) || !c.admits(u) && !p.has(ManageThreads) {
		return 0
	}
	if !p.has(c.sendPermission()) {
		p &^= EmbedLinks | AttachFiles | MentionEveryone
	}
	return p
}

func (c *Channel) applyOverwrites(p Permissions, m *member) Permissions {
	if c.Kind.isThread() {
		c = c.parent
	}
	var everyone, roles, own overwrite
	for _, o := range c.overwrites {
		switch {
		case o.ID == c.Guild.ID:
			everyone = o
		case o.ID == m.user.ID:
			own = o
		case slices.ContainsFunc(m.roles, func(r *Role) bool { return r.ID == o.ID }):
			roles.Allow |= o.Allow
			roles.Deny |= o.Deny
		}
	}
	for _, o := range []overwrite{everyone, roles, own} {
		p = p&^o.Deny | o.Allow
	}
	return p
}

func (c *Channel) sendPermission() Permissions {
	if c.Kind.isThread() {
		return SendMessagesInThreads
	}
	return SendMessages
}
