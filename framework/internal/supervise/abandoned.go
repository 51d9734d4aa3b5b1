package supervise

import "sync"

// Go cannot end a goroutine, so these bound the memory of one handler's runs that
// go on past their time. The first keeps one guild from using up the second.
const (
	abandonedPerGuild = 64
	abandonedInAll    = 4096
)

// abandoned counts the runs of one handler that nobody waits for any more.
type abandoned struct {
	mu      sync.Mutex
	byGuild map[string]int
	total   int
}

// add counts a run until done is closed.
func (s *abandoned) add(guildID string, done <-chan struct{}) {
	s.count(guildID, 1)
	go func() {
		<-done
		s.count(guildID, -1)
	}()
}

func (s *abandoned) count(guildID string, change int) {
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

func (s *abandoned) anyIn(guildID string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.byGuild[guildID] > 0
}

func (s *abandoned) fullIn(guildID string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.byGuild[guildID] >= abandonedPerGuild || s.total >= abandonedInAll
}
