package fakediscord

import "time"

type member struct {
	user     *User
	roles    []*Role
	nick     string
	timedOut time.Time
}

// Join adds a member.
func (g *Guild) Join(u *User, roles ...*Role) {
	defer g.server.lock()()
	g.join(u, roles...)
}

func (g *Guild) join(u *User, roles ...*Role) {
	g.members[u] = &member{user: u, roles: roles}
	g.dispatch(IntentMembers, "GUILD_MEMBER_ADD", g.members[u].json().with("guild_id", g.ID))
}

// Leave removes a member who is no bot.
func (g *Guild) Leave(u *User) {
	defer g.server.lock()()
	g.leave(u)
}

func (g *Guild) leave(u *User) {
	delete(g.members, u)
	g.dispatch(IntentMembers, "GUILD_MEMBER_REMOVE", object{"guild_id": g.ID, "user": u.json()})
}

// SetRoles replaces a member's roles.
func (g *Guild) SetRoles(u *User, roles ...*Role) {
	defer g.server.lock()()
	g.setRoles(u, roles)
}

func (g *Guild) setRoles(u *User, roles []*Role) {
	if u.bot != nil {
		defer g.watchVisibility()()
	}
	g.members[u].roles = roles
	g.announceMember(g.members[u])
}

func (g *Guild) announceMember(m *member) {
	for _, b := range g.bots {
		intent := IntentMembers
		if b.User == m.user {
			intent = 0 // A bot always hears about itself.
		}
		b.dispatch(g, intent, "GUILD_MEMBER_UPDATE", m.json().with("guild_id", g.ID))
	}
}

// SetNick gives a member a nickname, and tells no bot.
func (g *Guild) SetNick(u *User, nick string) {
	defer g.server.lock()()
	g.members[u].nick = nick
}
