package fakediscord

import (
	"fmt"
	"iter"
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
