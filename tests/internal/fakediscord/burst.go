package fakediscord

// Burst holds back the bot's events while prepare runs, and then sends them one
// after another, so that the time taken to encode them does not set their pace.
// It returns their size in bytes. A burst has at most 5,000 events for a shard.
func (b *Bot) Burst(prepare func()) (size int) {
	held := map[*conn]int{} // the number of each connection's last event
	b.server.mu.Lock()
	for c := range b.conns {
		if s := c.session; s != nil && s.conn == c {
			held[c], s.conn = s.seq, nil
		}
	}
	b.server.mu.Unlock()

	prepare()

	defer b.server.lock()()
	for c, last := range held {
		s := c.session
		if !b.conns[c] || s.conn != nil {
			continue // The bot has hung up meanwhile.
		}
		s.conn = c
		for _, data := range s.replay[len(s.replay)-(s.seq-last):] {
			c.queue(frame{data: data})
			size += len(data)
		}
	}
	return size
}
