package storage

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"github.com/dgraph-io/badger/v4"
)

// Badger compacts its tables by itself, but not the value log, and it learns of
// the garbage there only by compacting. A large value adds just a pointer to the
// memtable, so gigabytes can pass before that happens. The store therefore
// measures the garbage itself, and forces each step.
const (
	// garbageFloor is how much garbage is never worth the work, while there is room.
	garbageFloor = 8 << 20
	// surveyEvery finds the garbage that small writes make, as by deleting.
	surveyEvery = time.Minute
	// paddingPrefix begins the keys that exist only to be dropped.
	paddingPrefix = "padding/"
)

// reclaimer is the state of reclaiming a Badger store's disk.
type reclaimer struct {
	wake chan struct{}
	// credit is how many more bytes may be written before the next survey.
	credit atomic.Int64
	// settled is set while nothing was committed since a survey that left no garbage.
	settled atomic.Bool

	mu sync.Mutex // held while reclaiming
	// squeezed is when all was last reclaimed for want of space, or nil after a commit.
	squeezed atomic.Pointer[time.Time]
}

// wrote notes a commit of size bytes.
func (r *reclaimer) wrote(size int64) {
	r.settled.Store(false)
	r.squeezed.Store(nil)
	if r.credit.Add(-size) < 0 {
		select {
		case r.wake <- struct{}{}:
		default:
		}
	}
}

// keepSmall reclaims at start, and then as writes make garbage, until ctx ends.
func (s *badgerStore) keepSmall(ctx context.Context) {
	for ctx.Err() == nil {
		if !s.reclaimer.settled.Swap(true) {
			s.reclaim(ctx, false)
		}
		select {
		case <-ctx.Done():
		case <-s.reclaimer.wake:
		case <-time.After(surveyEvery):
		}
	}
}

// makeRoom fails unless the disk can take size more bytes, if need be once all
// garbage is gone.
func (s *badgerStore) makeRoom(size int64) error {
	err := s.dir.needSpace(size)
	if err == nil {
		return nil
	}
	// A snapshot that was open last time may have held garbage, so try again in a while.
	if last := s.reclaimer.squeezed.Load(); last != nil && time.Since(*last) < surveyEvery {
		return err
	}
	s.reclaim(s.life.ctx, true)
	s.reclaimer.squeezed.Store(new(time.Now()))
	return s.dir.needSpace(size)
}

// reclaim frees the garbage that is worth it, or all of it.
func (s *badgerStore) reclaim(ctx context.Context, all bool) {
	s.reclaimer.mu.Lock()
	defer s.reclaimer.mu.Unlock()
	done, err := s.shrink(ctx, all)
	if !done {
		s.reclaimer.settled.Store(false)
	}
	// A full disk is reported by the changes that it refuses.
	if err != nil && !errors.Is(err, ErrUnavailable) && ctx.Err() == nil {
		s.log.Warn().Err(err).Msg("could not reclaim the store's disk space")
	}
}

func (s *badgerStore) shrink(ctx context.Context, all bool) (done bool, err error) {
	s.reclaimer.credit.Store(garbageFloor)
	logged, _ := s.valueLogSize()
	if !all && logged < garbageFloor {
		return true, nil
	}
	live, err := s.liveInValueLog(ctx)
	if err != nil {
		return false, err
	}
	s.reclaimer.credit.Add(live / 4)
	if !all && logged-live < garbageFloor+live/2 {
		return true, nil
	}
	goal := live + live/4 + garbageFloor/2
	if all {
		goal = 0
	}
	// The second step is the dearer, and seldom needed while the tables are few.
	for _, compact := range []func() error{s.compactNewest, s.compactAll} {
		if err := compact(); err != nil {
			return false, err
		}
		if done, err = s.rewriteLogs(ctx, live, goal); done || err != nil {
			break
		}
	}
	return done, err
}

// valueLogSize returns the bytes in all value logs, and in the largest. The log
// being written is sparse, and is measured by what it takes of the disk.
func (s *badgerStore) valueLogSize() (total, largest int64) {
	files, _ := os.ReadDir(s.dir.path)
	for _, file := range files {
		if filepath.Ext(file.Name()) != ".vlog" {
			continue
		}
		if info, err := file.Info(); err == nil {
			size := sizeOnDisk(info)
			total, largest = total+size, max(largest, size)
		}
	}
	return total, largest
}

// liveInValueLog sums the present values that are in the value log. It reads keys only.
func (s *badgerStore) liveInValueLog(ctx context.Context) (size int64, err error) {
	err = s.db.View(func(txn *badger.Txn) error {
		it := txn.NewIterator(badger.IteratorOptions{})
		defer it.Close()
		for it.Rewind(); it.Valid() && ctx.Err() == nil; it.Next() {
			if item := it.Item(); item.ValueSize() >= valueLogThreshold {
				size += item.EstimatedSize()
			}
		}
		return ctx.Err()
	})
	return size, err
}

// compactNewest finishes the value log being written, flushes the memtable and
// compacts level zero. Badger has no call for these, but enough padding does the
// first, and dropping it does the others.
func (s *badgerStore) compactNewest() error {
	s.writing.Lock()
	defer s.writing.Unlock()
	if err := s.needSpaceToCompact(func(l badger.LevelInfo) bool { return l.Level == 0 || l.IsBaseLevel }); err != nil {
		return err
	}
	padding, filler := make([]entry, valueLogEntries+1), make([]byte, valueLogThreshold)
	for i := range padding {
		padding[i] = entry{fmt.Sprint(i), filler}
	}
	if err := s.db.Update(func(txn *badger.Txn) error { return setAll(txn, paddingPrefix, padding) }); err != nil {
		return err
	}
	return s.db.DropPrefix([]byte(paddingPrefix))
}

// compactAll brings every replaced value together with what replaced it.
func (s *badgerStore) compactAll() error {
	if err := s.needSpaceToCompact(func(badger.LevelInfo) bool { return true }); err != nil {
		return err
	}
	return s.db.Flatten(1)
}

// needSpaceToCompact fails unless the disk can take a copy of the chosen levels.
func (s *badgerStore) needSpaceToCompact(chosen func(badger.LevelInfo) bool) error {
	size := int64(spaceToClose)
	for _, level := range s.db.Levels() {
		if chosen(level) {
			size += level.Size
		}
	}
	return s.dir.needSpace(size)
}

// rewriteLogs replaces value logs by their live values, the most wasteful first,
// and reports whether that brought them down to goal bytes.
func (s *badgerStore) rewriteLogs(ctx context.Context, live, goal int64) (done bool, err error) {
	for err == nil {
		logged, largest := s.valueLogSize()
		if logged <= goal {
			return true, nil
		}
		if err = ctx.Err(); err == nil {
			err = s.rewriteLog(live, largest)
		}
	}
	if errors.Is(err, badger.ErrNoRewrite) {
		return false, nil
	}
	return false, err
}

// rewriteLog takes a log only if its live values fit the disk. Commits wait
// meanwhile, so that they neither take that room nor outrun the reclaiming.
func (s *badgerStore) rewriteLog(live, largest int64) error {
	s.writing.Lock()
	defer s.writing.Unlock()
	free, err := s.dir.freeSpace(s.dir.path)
	if err != nil {
		return err
	}
	// Badger looks at the most wasteful log alone, so a higher bar would let one
	// large log shield all the smaller ones.
	garbageShare := 0.01
	if room := float64(free) - spaceToClose; room < float64(min(live, largest)) {
		garbageShare = min(max(garbageShare, 1-room/float64(largest)), 0.999)
	}
	return s.db.RunValueLogGC(garbageShare)
}
