package rest

import (
	"net/http"
	"sync"
	"time"
)

const (
	// freeRefusals in a row cost nothing. Each further one closes its route for
	// another penaltyStep, up to maxPenalty.
	freeRefusals = 10
	penaltyStep  = time.Second
	maxPenalty   = 20 * time.Second
	maxStreaks   = 4096
)

// streaks slows down the calls that Discord keeps refusing, so that one channel
// where the bot lacks a permission cannot use up the refusals of the whole bot.
type streaks struct {
	mu      sync.Mutex
	lengths map[route]int
}

// penalty counts an answer, and returns how long its route should rest.
func (s *streaks) penalty(r route, status int) time.Duration {
	// Discord also restricts those who keep calling a webhook that is gone.
	refused := status == http.StatusUnauthorized || status == http.StatusForbidden || status == http.StatusNotFound && r.tokenInPath
	s.mu.Lock()
	defer s.mu.Unlock()
	// A route without a resource serves all guilds, so none may slow it for the others.
	if !refused || r.resource == "" {
		delete(s.lengths, r)
		return 0
	}
	if s.lengths == nil || len(s.lengths) >= maxStreaks {
		s.lengths = map[route]int{}
	}
	s.lengths[r]++
	return min(time.Duration(max(s.lengths[r]-freeRefusals, 0))*penaltyStep, maxPenalty)
}
