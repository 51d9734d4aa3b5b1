package levels

import (
	"context"
	"errors"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/storage"
)

const (
	// mostActive bounds the members of a guild in memory, so that one transaction holds them.
	mostActive = 15_000
	// stopPatience is how long a stop waits for the store.
	stopPatience = 10 * time.Second
	// savesAtOnce share their waits for the disk, so that thousands of guilds fit in that time.
	savesAtOnce = 32
)

type guildKey struct{ platform, id string }

// tallies has a tally for each guild. The bots in a guild share it, so a message that
// they all hear counts once.
type tallies struct {
	mu     sync.RWMutex
	guilds map[guildKey]*tally
}

func (all *tallies) of(s *framework.Scope) *tally {
	key := guildKey{s.Bot.Platform(), s.GuildID}
	all.mu.RLock()
	t := all.guilds[key]
	all.mu.RUnlock()
	if t != nil {
		return t
	}
	all.mu.Lock()
	defer all.mu.Unlock()
	if all.guilds == nil {
		all.guilds = map[guildKey]*tally{}
	}
	if all.guilds[key] == nil {
		all.guilds[key] = newTally(s.GuildStorage())
	}
	return all.guilds[key]
}

func (all *tallies) saveAll() error {
	ctx, cancel := context.WithTimeout(context.Background(), stopPatience)
	defer cancel()
	all.mu.RLock()
	defer all.mu.RUnlock()
	var saves errgroup.Group
	saves.SetLimit(savesAtOnce)
	for _, t := range all.guilds {
		saves.Go(func() error { return t.save(ctx) })
	}
	return saves.Wait()
}

// tally is what a guild has in memory.
type tally struct {
	bucket storage.Bucket

	rewards rewardNotes

	// storing is held while the store is used, so that no point counts both as saved and
	// as unsaved.
	storing sync.Mutex
	unsaved map[string]int
}

func newTally(bucket storage.Bucket) *tally {
	return &tally{bucket: bucket, unsaved: map[string]int{}}
}

// award adds points in memory, and returns the member's totals.
func (t *tally) award(ctx context.Context, userID string, points int) (before, after int, err error) {
	t.storing.Lock()
	defer t.storing.Unlock()
	err = t.bucket.View(ctx, func(r storage.Reader) (err error) {
		before, err = readInt(r, pointsKey(userID))
		return err
	})
	unsaved, known := t.unsaved[userID]
	if before += unsaved; err != nil || !known && len(t.unsaved) >= mostActive {
		return before, before, err
	}
	t.unsaved[userID] += points
	return before, before + points, nil
}

// save writes all unsaved points in one transaction. It adds them to what is stored,
// which another process may have changed.
func (t *tally) save(ctx context.Context) error {
	t.storing.Lock()
	defer t.storing.Unlock()
	if len(t.unsaved) == 0 {
		return nil
	}
	err := t.bucket.Update(ctx, func(tx storage.Tx) error {
		for userID, points := range t.unsaved {
			if err := changePoints(tx, userID, func(stored int) int { return stored + points }); err != nil {
				return err
			}
		}
		return nil
	})
	// On a doubt, points are lost rather than counted twice.
	if err == nil || errors.Is(err, storage.ErrCommitUnknown) {
		t.unsaved = map[string]int{}
	}
	return err
}
