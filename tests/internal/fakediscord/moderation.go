package fakediscord

import (
	"net/http"
	"net/url"
	"slices"
	"time"
	"unicode/utf8"
)

const longestTimeout = 28 * 24 * time.Hour

// AuditEntry is one thing that a bot did to a member or to messages.
type AuditEntry struct {
	// Action is timeout, end timeout, kick, ban, unban, give role, take role, delete,
	// bulk delete or delete thread.
	Action string
	// Target is the ID of the user or, for a deletion, of the channel.
	Target string
	Reason string
}

// checkReason takes 512 characters at most, URL-encoded.
func (c *call) checkReason() *apiError {
	header := c.Header.Get("X-Audit-Log-Reason")
	reason, err := url.PathUnescape(header)
	var f form
	f.require(err == nil && utf8.ValidString(reason) && utf8.RuneCountInString(header) == len(header), "the reason %q is not URL-encoded", header)
	f.atMost("characters in the reason", utf8.RuneCountInString(reason), 512)
	c.reason = reason
	return f.err()
}

func (c *call) audit(g *Guild, action, target string) {
	if g != nil {
		g.AuditLog.Add(AuditEntry{action, target, c.reason})
	}
}

// rank is the position of the member's highest role. The owner is above all roles.
func (g *Guild) rank(m *member) int {
	if m.user == g.owner {
		return g.roles[len(g.roles)-1].position + 1
	}
	highest := 0
	for _, r := range m.roles {
		highest = max(highest, r.position)
	}
	return highest
}

// holding guards a route that needs a permission in the guild at large.
func holding(needed Permissions, h func(*call, *Guild) (any, *apiError)) handler {
	return inGuild(func(c *call, g *Guild) (any, *apiError) {
		if !g.permissionsOf(g.members[c.bot.User]).has(needed) {
			return nil, missingPermissions("one of the guild")
		}
		return h(c, g)
	})
}

func (c *call) outranks(g *Guild, rank int) *apiError {
	if g.rank(g.members[c.bot.User]) <= rank {
		return missingPermissions("a higher role")
	}
	return nil
}

// lowerMember returns the member in the path, who must rank below the bot.
func (c *call) lowerMember(g *Guild) (*member, *apiError) {
	m := g.members[c.server.users[c.PathValue("user")]]
	if m == nil {
		return nil, c.unknown(10007, "Member")
	}
	return m, c.outranks(g, g.rank(m))
}

// timeOutMember is the only change of a member that this Discord knows.
func timeOutMember(c *call, g *Guild) (any, *apiError) {
	var body map[string]*time.Time
	if err := c.decode(&body); err != nil {
		return nil, err
	}
	until, given := body["communication_disabled_until"]
	m, err := c.lowerMember(g)
	switch {
	case err != nil:
		return nil, err
	case !given || until != nil && time.Until(*until) > longestTimeout:
		return nil, invalidForm("communication_disabled_until is missing, or more than 28 days away")
	case g.permissionsOf(m).has(Administrator):
		return nil, missingPermissions("an administrator cannot be timed out")
	}
	m.timedOut = valueOr(until, time.Time{})
	g.announceMember(m)
	c.audit(g, map[bool]string{true: "timeout", false: "end timeout"}[until != nil], m.user.ID)
	return m.json(), nil
}

func kickMember(c *call, g *Guild) (any, *apiError) {
	m, err := c.lowerMember(g)
	if err == nil {
		g.leave(m.user)
		c.audit(g, "kick", m.user.ID)
	}
	return nil, err
}

func banUser(c *call, g *Guild) (any, *apiError) {
	u := c.server.users[c.PathValue("user")]
	if u == nil {
		return nil, c.unknown(10013, "User")
	}
	if m := g.members[u]; m != nil {
		if err := c.outranks(g, g.rank(m)); err != nil {
			return nil, err
		}
		g.leave(u)
	}
	g.bans[u] = c.reason
	c.audit(g, "ban", u.ID)
	return nil, nil
}

func getBan(c *call, g *Guild) (any, *apiError) {
	u := c.server.users[c.PathValue("user")]
	switch reason, banned := g.bans[u]; {
	case !banned:
		return nil, c.unknown(10026, "Ban")
	case reason == "":
		return object{"user": u.json(), "reason": nil}, nil
	default:
		return object{"user": u.json(), "reason": reason}, nil
	}
}

func unbanUser(c *call, g *Guild) (any, *apiError) {
	if _, err := getBan(c, g); err != nil {
		return nil, err
	}
	delete(g.bans, c.server.users[c.PathValue("user")])
	c.audit(g, "unban", c.PathValue("user"))
	return nil, nil
}

// setRole goes by the rank of the role, not by that of the member.
func setRole(c *call, g *Guild) (any, *apiError) {
	m, role := g.members[c.server.users[c.PathValue("user")]], g.role(c.PathValue("role"))
	switch {
	case m == nil:
		return nil, c.unknown(10007, "Member")
	case role == nil:
		return nil, c.unknown(10011, "Role")
	case role == g.Everyone || role.managedBy != nil:
		return nil, missingPermissions("nobody gives or takes this role")
	}
	if err := c.outranks(g, role.position); err != nil {
		return nil, err
	}
	roles, action := remove(m.roles, role), "take role"
	if c.Method == http.MethodPut {
		roles, action = append(roles, role), "give role"
	}
	g.setRoles(m.user, roles)
	c.audit(g, action, m.user.ID)
	return nil, nil
}

// Holds reports whether the user is a member with the role.
func (u *User) Holds(r *Role) bool {
	defer u.server.lock()()
	m := r.guild.members[u]
	return m != nil && slices.Contains(m.roles, r)
}
