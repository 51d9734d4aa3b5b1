package fakediscord

import (
	"net/http"
	"time"
)

func (c *call) unknown(code int, what string) *apiError {
	err := fail(http.StatusNotFound, code, "Unknown "+what)
	err.innocent = c.Method == http.MethodGet
	return err
}

func missingAccess() *apiError { return fail(http.StatusForbidden, 50001, "Missing Access") }

func inGuild(h func(*call, *Guild) (any, *apiError)) handler {
	return func(c *call) (any, *apiError) {
		g := c.server.guilds[c.PathValue("guild")]
		if g == nil || g.members[c.bot.User] == nil {
			return nil, c.unknown(10004, "Guild")
		}
		return h(c, g)
	}
}

func inChannel(h func(*call, *Channel) (any, *apiError)) handler {
	return func(c *call) (any, *apiError) {
		ch := c.server.channels[c.PathValue("channel")]
		if ch == nil {
			return nil, c.unknown(10003, "Channel")
		}
		if !ch.permissionsOf(c.bot.User).has(ViewChannel) {
			return nil, missingAccess()
		}
		return h(c, ch)
	}
}

func getGateway(c *call) (any, *apiError) {
	left, settings := c.bot.identifiesLeft(), c.bot.settings
	return object{
		"url": c.server.socketURL(c.bot, "identify"), "shards": settings.Shards,
		"session_start_limit": object{
			"total": dailyIdentifies, "remaining": left, "max_concurrency": settings.MaxConcurrency,
			"reset_after": time.Until(settings.BudgetResets).Milliseconds() + 1,
		},
	}, nil
}

func getApplication(c *call) (any, *apiError) {
	b := c.bot
	app := object{
		"id": b.AppID, "name": b.Name, "description": "", "icon": nil, "verify_key": "", "flags": b.flags(),
		"bot": b.json(), "bot_public": true, "bot_require_code_grant": false, "owner": b.Owner.json(), "team": nil,
		"approximate_guild_count": len(b.guilds),
	}
	if team := b.settings.Team; len(team) > 0 {
		members := each(team, func(u *User) object {
			return object{"user": u.json(), "team_id": b.Owner.ID, "membership_state": 2, "role": "admin"}
		})
		app["team"] = object{"id": b.Owner.ID, "name": "Team", "icon": nil, "owner_user_id": team[0].ID, "members": members}
	}
	return app, nil
}

// flags returns the application flags that show the portal's intent switches.
func (b *Bot) flags() int {
	flags := 0
	for intent, flag := range map[Intents]int{IntentPresences: 1 << 13, IntentMembers: 1 << 15, IntentMessageContent: 1 << 19} {
		if b.settings.Privileged&intent != 0 {
			flags |= flag
		}
	}
	return flags
}

func getUser(c *call) (any, *apiError) {
	if c.PathValue("user") == "@me" {
		return c.bot.json(), nil
	}
	if u := c.server.users[c.PathValue("user")]; u != nil {
		return u.json(), nil
	}
	return nil, c.unknown(10013, "User")
}

func getChannel(_ *call, ch *Channel) (any, *apiError) { return ch.json(), nil }

func getMember(c *call, g *Guild) (any, *apiError) {
	if m := g.members[c.server.users[c.PathValue("user")]]; m != nil {
		return m.json(), nil
	}
	return nil, c.unknown(10007, "Member")
}
