package fakediscord

import "slices"

const obfuscatedFlag = 1 << 17

// AddPrivateThread makes a thread that only its members, and those who may manage
// threads, can view.
func (c *Channel) AddPrivateThread(name string, members ...*User) *Channel {
	defer c.server.lock()()
	return c.Guild.addChannel(&Channel{Name: name, Kind: PrivateThread, parent: c, invited: append([]*User{}, members...)})
}

func (c *Channel) admits(u *User) bool { return c.invited == nil || slices.Contains(c.invited, u) }

func (c *Channel) visibleTo(b *Bot) bool { return c.permissionsOf(b.User).has(ViewChannel) }

// gatewayJSON is the channel as the gateway tells a bot of it: obfuscated, if the
// bot cannot view it.
func (c *Channel) gatewayJSON(b *Bot) object {
	o := c.json()
	if !c.visibleTo(b) {
		o["name"], o["flags"], o["parent_id"] = "___hidden___", obfuscatedFlag, nil
		o["permission_overwrites"] = []overwrite{{ID: c.Guild.ID, Deny: ViewChannel}}
	}
	return o
}

// watchVisibility returns a function that tells each bot of the channels that it
// has gained or lost meanwhile.
func (g *Guild) watchVisibility() (tell func()) {
	var checks []func()
	for _, b := range g.bots {
		for _, c := range g.channels {
			was := c.visibleTo(b)
			checks = append(checks, func() {
				if !c.Kind.isThread() && c.visibleTo(b) != was {
					b.dispatch(g, IntentGuilds, "CHANNEL_UPDATE", c.gatewayJSON(b))
				}
			})
		}
	}
	return func() {
		for _, check := range checks {
			check()
		}
	}
}

func getThreadMember(c *call, ch *Channel) (any, *apiError) {
	u := c.server.users[c.PathValue("user")]
	if u == nil || !ch.admits(u) {
		return nil, c.unknown(10007, "Member")
	}
	return object{"id": ch.ID, "user_id": u.ID, "join_timestamp": longAgo, "flags": 0}, nil
}
