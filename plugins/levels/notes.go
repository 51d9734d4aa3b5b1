package levels

import (
	"maps"
	"sync"
	"time"
)

// rewardRest keeps a reward that fails from costing requests at every award.
const rewardRest = 10 * time.Minute

// rewardNotes spare most awards a look at a guild's stored rewards.
type rewardNotes struct {
	mu    sync.Mutex
	read  bool
	known []reward
	// resting has the time until which a role is not tried again.
	resting map[string]time.Time
}

// recall returns the rewards as they were last read, and reads them if it must.
func (n *rewardNotes) recall(read func() ([]reward, error)) (_ []reward, err error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if !n.read {
		n.known, err = read()
		n.read = err == nil
	}
	return n.known, err
}

// forget has the rewards read again, as this process or another may have changed them.
func (n *rewardNotes) forget(now time.Time) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.read, n.known = false, nil
	maps.DeleteFunc(n.resting, func(_ string, until time.Time) bool { return !now.Before(until) })
}

func (n *rewardNotes) rest(roleID string, now time.Time) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.resting == nil {
		n.resting = map[string]time.Time{}
	}
	n.resting[roleID] = now.Add(rewardRest)
}

func (n *rewardNotes) isResting(roleID string, now time.Time) bool {
	n.mu.Lock()
	defer n.mu.Unlock()
	return now.Before(n.resting[roleID])
}
