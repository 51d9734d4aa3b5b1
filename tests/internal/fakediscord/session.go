package fakediscord

import (
	"encoding/json"
	"fmt"
	"iter"
	"slices"
	"strings"
)

// replayLimit is how many events a session can replay.
const replayLimit = 5000

// session is one shard's stream of events, which outlives its connections.
type session struct {
	conn          *conn // nil between connections
	version       int
	intents       Intents
	shard, shards int
	seq           int
	replay        [][]byte
	over          bool
}

func (s *session) dispatch(name string, payload any) {
	s.seq++
	data := fmt.Appendf(nil, `{"t":%q,"s":%d,"op":0,"d":%s}`, name, s.seq, encode(payload))
	s.replay = append(s.replay[max(0, len(s.replay)+1-replayLimit):], data)
	if s.conn != nil {
		s.conn.queue(frame{data: data})
	}
}

// listeners yields the sessions that get a guild's events of one intent. A nil
// guild stands for DMs, and intent 0 for events that need none.
func (b *Bot) listeners(g *Guild, intent Intents) iter.Seq[*session] {
	return func(yield func(*session) bool) {
		if g != nil && g.down {
			return
		}
		for _, s := range b.sessions {
			if !s.over && s.intents&intent == intent && g.shard(s.shards) == s.shard && !yield(s) {
				return
			}
		}
	}
}

func (b *Bot) dispatch(g *Guild, intent Intents, name string, payload any) {
	for s := range b.listeners(g, intent) {
		s.dispatch(name, payload)
	}
}

// sendMembers answers Request Guild Members.
func (c *conn) sendMembers(data json.RawMessage) {
	var p struct {
		GuildID string   `json:"guild_id"`
		Query   string   `json:"query"`
		UserIDs []string `json:"user_ids"`
		Nonce   string   `json:"nonce"`
	}
	err := json.Unmarshal(data, &p)
	g := c.bot.server.guilds[p.GuildID]
	switch {
	case err != nil || g == nil || g.members[c.bot.User] == nil:
		c.refuse(4002, "a member request of %s", data)
	case p.Query == "" && p.UserIDs == nil && c.session.intents&IntentMembers == 0:
		c.refuse(4014, "a request for all members without the members intent")
	default:
		members := g.membersWhere(func(u *User) bool {
			return strings.HasPrefix(u.Name, p.Query) && (p.UserIDs == nil || slices.Contains(p.UserIDs, u.ID))
		})
		c.session.dispatch("GUILD_MEMBERS_CHUNK", object{
			"guild_id": g.ID, "members": members, "chunk_index": 0, "chunk_count": 1, "nonce": p.Nonce,
		})
	}
}
