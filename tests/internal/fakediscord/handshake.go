package fakediscord

import (
	"crypto/rand"
	"encoding/json"
	"maps"
	"strings"
	"time"
)

const dailyIdentifies = 1000

type identifyPayload struct {
	Token      string          `json:"token"`
	Intents    *Intents        `json:"intents"`
	Shard      []int           `json:"shard"`
	Presence   json.RawMessage `json:"presence"`
	Properties struct {
		OS string `json:"os"`
		// OldOS is deprecated, and all that discordgo sends.
		OldOS string `json:"$os"`
	} `json:"properties"`
}

func (c *conn) identify(data json.RawMessage) {
	b, p := c.bot, identifyPayload{Shard: []int{0, 1}}
	if json.Unmarshal(data, &p) != nil || p.Properties.OS+p.Properties.OldOS == "" {
		c.refuse(4002, "a malformed identify")
		return
	}
	c.record(Event{Kind: Identified})
	switch {
	case !b.accepts(p.Token):
		c.refuse(4004, "an identify with a bad token")
	case p.Intents == nil || *p.Intents&^knownIntents != 0:
		c.refuse(4013, "missing or unknown intents")
	case len(p.Shard) != 2 || p.Shard[0] < 0 || p.Shard[0] >= p.Shard[1]:
		c.refuse(4010, "shard %v", p.Shard)
	case !b.spendIdentify():
		b.revoked = true
		c.refuse(4004, "the daily identifies are spent, so the token is reset")
	case !b.takeIdentifyTurn(p.Shard[0], c.opened):
		c.refuse(opInvalidSession, "shard %d identified too soon", p.Shard[0])
	case *p.Intents&privilegedIntents&^b.settings.Privileged != 0:
		c.refuse(4014, "intents %b hold a privileged one that is off", *p.Intents)
	case len(b.guildsOn(p.Shard[0], p.Shard[1])) > b.settings.GuildsPerShard:
		c.refuse(4011, "too many guilds on shard %v", p.Shard)
	case c.resuming:
		c.refuse(opInvalidSession, "an identify at resume_gateway_url")
	case !c.failAt(AtReady):
		c.open(p)
	}
}

func (b *Bot) accepts(token string) bool {
	return !b.revoked && strings.TrimPrefix(token, "Bot ") == b.Token
}

func (b *Bot) identifiesLeft() int {
	if s := &b.settings; time.Now().After(s.BudgetResets) {
		s.IdentifiesLeft, s.BudgetResets = dailyIdentifies, time.Now().Add(24*time.Hour)
	}
	return b.settings.IdentifiesLeft
}

func (b *Bot) spendIdentify() bool {
	if b.identifiesLeft() == 0 {
		return false
	}
	b.settings.IdentifiesLeft--
	return true
}

// takeIdentifyTurn counts a turn from the opening of its connection, so that an
// identify that a busy machine reads late does not make the next seem early.
func (b *Bot) takeIdentifyTurn(shard int, opened time.Time) bool {
	key := shard % b.settings.MaxConcurrency
	if time.Since(b.identified[key]) < b.settings.IdentifyInterval {
		return false
	}
	b.identified[key] = opened
	return true
}

func (b *Bot) guildsOn(shard, count int) []*Guild {
	var guilds []*Guild
	for _, g := range b.guilds {
		if g.shard(count) == shard {
			guilds = append(guilds, g)
		}
	}
	return guilds
}

func (c *conn) open(p identifyPayload) {
	b, id := c.bot, rand.Text()
	s := &session{conn: c, version: c.version, intents: *p.Intents, shard: p.Shard[0], shards: p.Shard[1]}
	maps.DeleteFunc(b.sessions, func(_ string, old *session) bool { return old.conn == nil && old.shard == s.shard })
	c.session, b.sessions[id] = s, s
	guilds := b.guildsOn(s.shard, s.shards)
	s.dispatch("READY", object{
		"v": c.version, "user": b.json(), "session_id": id, "shard": p.Shard,
		"resume_gateway_url": b.server.socketURL(b, "resume"),
		"application":        object{"id": b.AppID, "flags": b.flags()},
		"guilds":             each(guilds, func(g *Guild) object { return object{"id": g.ID, "unavailable": true} }),
	})
	for _, g := range guilds {
		if !g.down && s.intents&IntentGuilds != 0 {
			s.dispatch("GUILD_CREATE", b.takeGuild(g))
		}
	}
	c.record(Event{Kind: Ready})
	// discordgo's identify always has a presence, in an obsolete form.
	if p.Properties.OldOS == "" && len(p.Presence) > 0 && string(p.Presence) != "null" {
		c.setPresence(p.Presence)
	}
}

func (c *conn) resume(data json.RawMessage) {
	var p struct {
		Token     string `json:"token"`
		SessionID string `json:"session_id"`
		Seq       *int   `json:"seq"`
	}
	if json.Unmarshal(data, &p) != nil || p.Seq == nil {
		c.refuse(4002, "a malformed resume")
		return
	}
	switch s := c.bot.sessions[p.SessionID]; {
	case !c.bot.accepts(p.Token):
		c.refuse(4004, "a resume with a bad token")
	case !c.resuming && !c.bot.settings.SilentResumeHost:
		c.refuse(opInvalidSession, "a resume that is not at resume_gateway_url")
	case s == nil || s.over:
		c.refuse(opInvalidSession, "a resume of a session that is over")
	case s.version != c.version:
		c.refuse(opInvalidSession, "a resume with another gateway version")
	case *p.Seq > s.seq:
		c.refuse(4007, "a resume from %d, of %d events", *p.Seq, s.seq)
	case s.seq-*p.Seq > len(s.replay):
		InvalidSession(false)(c)
	case !c.failAt(AtReady):
		c.replay(s, *p.Seq)
	}
}

func (c *conn) replay(s *session, after int) {
	c.session, s.conn = s, c
	for _, data := range s.replay[len(s.replay)-(s.seq-after):] {
		c.queue(frame{data: data})
	}
	s.dispatch("RESUMED", object{})
	c.record(Event{Kind: Resumed})
}
