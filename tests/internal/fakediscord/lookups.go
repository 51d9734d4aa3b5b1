package fakediscord

import (
	"cmp"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"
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
	b := cmp.Or(c.bot.settings.ApplicationOf, c.bot)
	app := object{
		"id": b.AppID, "name": b.Name, "description": "", "icon": nil, "verify_key": "", "flags": b.flags(),
		"bot": b.json(), "bot_public": true, "bot_require_code_grant": false, "owner": b.Owner.json(), "team": nil,
		"approximate_guild_count": len(b.guilds),
	}
	if scopes := b.settings.InstallScopes; scopes != nil {
		app["integration_types_config"] = object{"0": object{"oauth2_install_params": object{"scopes": scopes, "permissions": "0"}}}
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

// getOwnGuilds pages forwards only.
func getOwnGuilds(c *call) (any, *apiError) {
	query := c.URL.Query()
	limit, _ := strconv.Atoi(cmp.Or(query.Get("limit"), "200"))
	if limit < 1 || limit > 200 {
		return nil, invalidForm("limit is not 1 to 200")
	}
	found := slices.DeleteFunc(slices.Clone(c.bot.guilds), func(g *Guild) bool { return snowflake(g.ID) <= snowflake(query.Get("after")) })
	slices.SortFunc(found, func(a, b *Guild) int { return cmp.Compare(snowflake(a.ID), snowflake(b.ID)) })
	return each(found[:min(len(found), limit)], func(g *Guild) object {
		return object{
			"id": g.ID, "name": g.Name, "icon": nil, "banner": nil, "owner": false, "features": []string{},
			"permissions": g.permissionsOf(g.members[c.bot.User]),
		}
	}), nil
}

func getChannel(_ *call, ch *Channel) (any, *apiError) { return ch.json(), nil }

func getMember(c *call, g *Guild) (any, *apiError) {
	if m := g.members[c.server.users[c.PathValue("user")]]; m != nil {
		return m.json(), nil
	}
	return nil, c.unknown(10007, "Member")
}

func searchMembers(c *call, g *Guild) (any, *apiError) {
	query := strings.ToLower(c.URL.Query().Get("query"))
	limit, _ := strconv.Atoi(cmp.Or(c.URL.Query().Get("limit"), "1"))
	var f form
	f.length("query", query, 1, 100)
	f.require(limit >= 1 && limit <= 1000, "limit %d", limit)
	if err := f.err(); err != nil {
		return nil, err
	}
	found := slices.DeleteFunc(slices.Collect(maps.Values(g.members)), func(m *member) bool {
		return !strings.HasPrefix(strings.ToLower(m.user.Name), query) && !strings.HasPrefix(strings.ToLower(m.nick), query)
	})
	slices.SortFunc(found, func(a, b *member) int { return cmp.Compare(a.user.ID, b.user.ID) })
	return each(found[:min(len(found), limit)], (*member).json), nil
}
