package framework

import "sync"

// Go cannot end a goroutine, so these bound the memory of one handler's runs that
// go on past their time. The first keeps one guild from using up the second.
const (
	stragglersPerGuild = 64
	stragglersInAll    = 4096
)

// stragglers counts the runs of one handler that nobody waits for any more.
type stragglers struct {
	mu      sync.Mutex
	byGuild map[string]int
	total   int
}

// add counts a run until done is closed.
func (s *stragglers) add(guildID string, done <-chan struct{}) {
	s.count(guildID, 1)
	go func() {
		<-done
		s.count(guildID, -1)
	}()
}

func (s *stragglers) count(guildID string, change int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.byGuild == nil {
		s.byGuild = map[string]int{}
	}
	s.total += change
	if s.byGuild[guildID] += change; s.byGuild[guildID] == 0 {
		delete(s.byGuild, guildID)
	}
}

func (s *stragglers) anyIn(guildID string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.byGuild[guildID] > 0
}

func (s *stragglers) fullIn(guildID string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.byGuild[guildID] >= stragglersPerGuild || s.total >= stragglersInAll
}
