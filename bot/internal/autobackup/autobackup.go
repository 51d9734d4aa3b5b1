// Package autobackup writes backups on a schedule, and deletes its own old ones.
//
// The time of the last one is in the store, so the schedule outlasts restarts
// and is the same for all processes. So is a random mark, which goes into the
// files' names and tells them from any others, another store's included.
package autobackup

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/rs/zerolog"

	"github.com/usher-bot/usher/bot/internal/backup"
	"github.com/usher-bot/usher/storage"
)

const (
	bucket = "runtime/backup"
	key    = "schedule"
	lease  = "backup/schedule"
	// longestPause bounds the wait before a retry, and for news of another
	// process's backup or of a change of the clock.
	longestPause = time.Minute
)

// Schedule says which store to back up, where, and how often.
type Schedule struct {
	Store storage.Store
	Dir   string
	Every time.Duration
	Keep  int
	Log   zerolog.Logger
	// Succeeded is told the time of the last backup, whichever process wrote it.
	Succeeded func(time.Time)

	written time.Time // by this process, in case the store would not record it
}

type record struct {
	Mark string    `json:"mark"`
	Last time.Time `json:"last"`
}

// Run follows the schedule until ctx ends.
func (s *Schedule) Run(ctx context.Context) {
	for {
		wait, err := s.step(ctx)
		if err != nil && ctx.Err() == nil {
			wait = s.Every
			s.Log.Error().Err(err).Msg("the scheduled backup failed; trying again within a minute")
		}
		select {
		case <-time.After(min(wait, longestPause)):
		case <-ctx.Done():
		}
		if ctx.Err() != nil {
			return
		}
	}
}

// step writes a backup if one is due, and returns how long to wait.
func (s *Schedule) step(ctx context.Context) (time.Duration, error) {
	if wait, err := s.untilDue(ctx); err != nil || wait > 0 {
		return wait, err
	}
	shared, isShared := s.Store.(storage.Shared)
	if !isShared {
		return 0, s.write(ctx)
	}
	return 0, shared.Lead(ctx, lease, func(ctx context.Context) error {
		if wait, err := s.untilDue(ctx); err != nil || wait > 0 {
			return err // another process was first
		}
		return s.write(ctx)
	})
}

func (s *Schedule) untilDue(ctx context.Context) (time.Duration, error) {
	var stored record
	err := s.Store.View(ctx, bucket, func(r storage.Reader) (err error) {
		stored, err = read(r)
		return err
	})
	if err != nil {
		return 0, err
	}
	// A time in the future is from a wrong clock, and must not put backups off.
	times := slices.DeleteFunc([]time.Time{stored.Last, s.written}, func(t time.Time) bool {
		return t.IsZero() || time.Until(t) > longestPause
	})
	if len(times) == 0 {
		return 0, nil
	}
	last := slices.MaxFunc(times, time.Time.Compare)
	s.Succeeded(last)
	return time.Until(last.Add(s.Every)), nil
}

func (s *Schedule) write(ctx context.Context) error {
	mark, err := s.update(ctx, time.Time{})
	if err != nil {
		return err
	}
	began := time.Now().UTC()
	name := backup.Name(began, "-auto-"+mark)
	if err := backup.Write(ctx, s.Store, filepath.Join(s.Dir, name)); err != nil {
		return err
	}
	if s.written = began; time.Since(began) >= s.Every {
		s.written = time.Now().UTC() // or backups would follow each other with no pause
	}
	// The file is there, so this is seen through even if the process is stopping.
	recording, cancel := context.WithTimeout(context.WithoutCancel(ctx), 3*time.Second)
	defer cancel()
	if _, err := s.update(recording, s.written); err != nil {
		s.Log.Warn().Err(err).Msg("cannot record the time of the backup, so the next may come early")
	}
	if err := s.prune(name, mark); err != nil {
		s.Log.Warn().Err(err).Msg("an old backup was not deleted")
	}
	s.Log.Info().Str("file", filepath.Join(s.Dir, name)).Msg("wrote the scheduled backup")
	return nil
}

// update records last, unless it is zero, and returns the store's mark. A store
// that has its mark is only read, so one that refuses changes is still backed up.
func (s *Schedule) update(ctx context.Context, last time.Time) (mark string, err error) {
	var stored record
	err = s.Store.View(ctx, bucket, func(r storage.Reader) (err error) {
		stored, err = read(r)
		return err
	})
	if err != nil || last.IsZero() && stored.Mark != "" {
		return stored.Mark, err
	}
	if stored.Last = last; stored.Mark == "" {
		stored.Mark = strings.ToLower(rand.Text()[:8])
	}
	return stored.Mark, s.Store.Update(ctx, bucket, func(tx storage.Tx) error { return storage.Put(tx, key, stored) })
}

func read(r storage.Reader) (record, error) {
	stored, err := storage.Get[record](r, key)
	if errors.Is(err, storage.ErrNotFound) {
		err = nil
	}
	return stored, err
}

// prune deletes the oldest files with the mark, but never the one just written.
func (s *Schedule) prune(newest, mark string) error {
	own := regexp.MustCompile(`^usher-\d{8}-\d{6}\.\d{3}-auto-` + regexp.QuoteMeta(mark) + `\.backup$`)
	entries, err := os.ReadDir(s.Dir) // by name, and so by age
	if err != nil {
		return err
	}
	older := slices.DeleteFunc(entries, func(entry os.DirEntry) bool {
		name := entry.Name()
		return name == newest || !own.MatchString(name) || !entry.Type().IsRegular() || !backup.IsBackup(filepath.Join(s.Dir, name))
	})
	var faults []error
	for _, entry := range older[:max(0, len(older)-(s.Keep-1))] {
		path := filepath.Join(s.Dir, entry.Name())
		err := backup.CheckSuccessor(path, filepath.Join(s.Dir, newest))
		if err == nil {
			err = os.Remove(path)
		}
		if err != nil {
			faults = append(faults, fmt.Errorf("%s: %w", path, err))
		}
	}
	return errors.Join(faults...)
}
