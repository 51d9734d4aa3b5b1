package throttle

import (
	"hash/maphash"
	"maps"
	"sync"
	"time"
)

const (
	mostSnoozes = 1_000_000
	sweepEvery  = time.Minute
)

// Snoozes holds the senders that one listener does not want to hear for a while. It
// keeps hashes, as it is asked about most messages and may hold most who chat.
type Snoozes struct {
	seed maphash.Seed

	mu    sync.RWMutex
	until map[uint64]int64 // in Unix milliseconds
	swept time.Time
}

// NewSnoozes returns snoozes that hold nobody.
func NewSnoozes() *Snoozes { return &Snoozes{seed: maphash.MakeSeed(), until: map[uint64]int64{}} }

// Has reports whether a snooze is running. It keeps none of the sender's strings.
func (s *Snoozes) Has(who Sender, now func() time.Time) bool {
	s.mu.RLock()
	until, known := s.until[maphash.Comparable(s.seed, who)]
	s.mu.RUnlock()
	return known && now().UnixMilli() < until
}

// Start begins a snooze, and is false if one is running or there is no room.
func (s *Snoozes) Start(who Sender, now time.Time, length time.Duration) bool {
	key, at := maphash.Comparable(s.seed, who), now.UnixMilli()
	s.mu.Lock()
	defer s.mu.Unlock()
	if now.Sub(s.swept) >= sweepEvery {
		s.swept = now
		maps.DeleteFunc(s.until, func(_ uint64, until int64) bool { return until <= at })
	}
	if until, known := s.until[key]; at < until || !known && len(s.until) >= mostSnoozes {
		return false
	}
	s.until[key] = now.Add(length).UnixMilli()
	return true
}
