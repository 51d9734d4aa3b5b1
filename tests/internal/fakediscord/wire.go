package fakediscord

import (
	"encoding/json"
	"time"
)

// object is a JSON object on its way to a bot.
type object map[string]any

func (o object) with(key string, value any) object {
	o[key] = value
	return o
}

func (o object) without(keys ...string) object {
	for _, key := range keys {
		delete(o, key)
	}
	return o
}

func encode(v any) []byte {
	if encoded, ok := v.(json.RawMessage); ok && len(encoded) > 0 {
		return encoded
	}
	data, err := json.Marshal(v)
	if err != nil {
		panic("fakediscord: " + err.Error())
	}
	return data
}

// each maps a list, and never returns nil, which JSON would spell null.
func each[T, U any](list []T, convert func(T) U) []U {
	out := make([]U, len(list))
	for i, item := range list {
		out[i] = convert(item)
	}
	return out
}

const longAgo = "2024-03-01T12:00:00.000000+00:00"

// timestamp returns a time as Discord writes it, and nil for the zero time.
func timestamp(t time.Time) any {
	if t.IsZero() {
		return nil
	}
	return t.UTC().Format("2006-01-02T15:04:05.000000-07:00")
}

func (u *User) json() object {
	o := object{
		"id": u.ID, "username": u.Name, "global_name": nil, "discriminator": "0",
		"avatar": "8342729096ea3675442027381ff50dfe", "avatar_decoration_data": nil,
		"public_flags": 0, "flags": 0, "primary_guild": nil, "collectibles": nil,
	}
	if u.bot != nil {
		o["bot"] = true
	}
	return o
}

func (m *member) json() object {
	o := object{
		"user": m.user.json(), "roles": each(m.roles, func(r *Role) string { return r.ID }),
		"nick": nil, "avatar": nil, "banner": nil, "joined_at": longAgo, "premium_since": nil,
		"deaf": false, "mute": false, "pending": false, "flags": 0,
		"communication_disabled_until": timestamp(m.timedOut),
	}
	if m.nick != "" {
		o["nick"] = m.nick
	}
	return o
}

func (r *Role) json() object {
	o := object{
		"id": r.ID, "name": r.Name, "position": r.position, "permissions": r.permissions,
		"color": 0, "colors": object{"primary_color": 0, "secondary_color": nil, "tertiary_color": nil},
		"hoist": false, "icon": nil, "unicode_emoji": nil, "flags": 0,
		"managed": r.managedBy != nil, "mentionable": true,
	}
	if r.managedBy != nil {
		o["tags"] = object{"bot_id": r.managedBy.ID}
	}
	return o
}

func (c *Channel) json() object {
	o := object{"id": c.ID, "type": c.Kind, "flags": 0, "last_message_id": nil}
	if c.Kind == DM {
		return o.with("recipients", []object{c.person.json()})
	}
	o["guild_id"], o["name"], o["parent_id"], o["rate_limit_per_user"] = c.Guild.ID, c.Name, nil, 0
	if c.parent != nil {
		o["parent_id"] = c.parent.ID
	}
	if !c.Kind.isThread() {
		o["position"], o["topic"], o["nsfw"] = 0, nil, false
		return o.with("permission_overwrites", append([]overwrite{}, c.overwrites...))
	}
	o["owner_id"], o["message_count"], o["member_count"], o["total_message_sent"] = c.Guild.owner.ID, 0, 1, 0
	return o.with("thread_metadata", object{
		"archived": c.archived, "locked": false, "archive_timestamp": longAgo, "auto_archive_duration": 1440,
	})
}

func (g *Guild) json() object {
	return object{
		"id": g.ID, "name": g.Name, "owner_id": g.owner.ID, "roles": each(g.roles, (*Role).json),
		"icon": nil, "splash": nil, "banner": nil, "description": nil, "system_channel_id": nil,
		"emojis": []object{}, "stickers": []object{}, "features": []string{},
		"afk_channel_id": nil, "afk_timeout": 300, "verification_level": 0, "mfa_level": 0,
		"nsfw_level": 0, "premium_tier": 0, "preferred_locale": "en-US",
	}
}

// createJSON is the guild as GUILD_CREATE carries it: without archived threads,
// and with no member but the bot.
func (g *Guild) createJSON(b *Bot) object {
	channels, threads := []object{}, []object{}
	for _, c := range g.channels {
		switch {
		case !c.Kind.isThread():
			channels = append(channels, c.gatewayJSON(b).without("guild_id"))
		case !c.archived && c.visibleTo(b):
			threads = append(threads, c.json())
		}
	}
	o := g.json()
	o["channels"], o["threads"], o["members"] = channels, threads, []object{g.members[b.User].json()}
	o["joined_at"], o["large"], o["unavailable"], o["member_count"] = longAgo, false, false, len(g.members)
	o["voice_states"], o["presences"] = []object{}, []object{}
	return o
}

// json is the message as REST returns it.
func (m *Message) json() object {
	s := m.Channel.server
	o := object{
		"id": m.ID, "channel_id": m.Channel.ID, "type": m.kind, "author": m.Author.json(),
		"content": m.Content, "timestamp": timestamp(m.Sent), "edited_timestamp": timestamp(m.edited),
		"tts": false, "pinned": m.pinned, "flags": m.flags,
		"mention_everyone": m.Pings.Everyone, "mention_roles": append([]string{}, m.Pings.Roles...),
		"mentions":    each(m.Pings.Users, func(id string) object { return s.users[id].json() }),
		"attachments": each(m.Files, s.fileJSON),
		"embeds":      append([]Embed{}, m.Embeds...),
		"components":  append([]Component{}, m.Components...),
	}
	if m.nonce != "" {
		o["nonce"] = m.nonce
	}
	if m.webhookID != "" {
		o["webhook_id"] = m.webhookID
	}
	if m.ReplyTo != nil {
		o["message_reference"] = object{"type": 0, "message_id": m.ReplyTo.ID, "channel_id": m.Channel.ID}
		o["referenced_message"] = m.ReplyTo.json().without("referenced_message")
	}
	return m.addExtras(o)
}

// eventJSON is the message as the gateway carries it.
func (m *Message) eventJSON(withContent bool) object {
	o := m.json().with("channel_type", m.Channel.Kind)
	if g := m.Channel.Guild; g != nil {
		o["guild_id"] = g.ID
		if author := g.members[m.Author]; author != nil && m.webhookID == "" {
			o["member"] = author.json().without("user")
		}
	}
	if !withContent {
		o.withoutContent()
	}
	return o
}

func (o object) withoutContent() {
	o["content"], o["embeds"], o["attachments"], o["components"] = "", []object{}, []object{}, []object{}
	o.without("poll", "message_snapshots")
}
