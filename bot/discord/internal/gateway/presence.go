package gateway

// Presence is the status that a bot shows.
type Presence struct {
	Since      *int64     `json:"since"`
	Activities []Activity `json:"activities"`
	Status     string     `json:"status"`
	AFK        bool       `json:"afk"`
}

// Activity holds the fields of an activity that a bot may set.
type Activity struct {
	Name  string `json:"name"`
	Type  int    `json:"type"`
	State string `json:"state,omitempty"`
	URL   string `json:"url,omitempty"`
}

// SetPresence shows p on every shard, now and in each later session. Of calls
// that come faster than Discord allows, the last one wins.
func (c *Client) SetPresence(p Presence) {
	if p.Activities == nil {
		p.Activities = []Activity{}
	}
	c.presence.Store(&p)
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, s := range c.shards {
		signal(s.presenceChanged)
	}
}

// signal wakes the receiver of a channel of capacity one, without waiting.
func signal(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}
