package autobackup

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/usher-bot/usher/storage"
)

const day = 24 * time.Hour

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func daily(t *testing.T, keep int) Schedule {
	s := Schedule{Store: storage.NewMemory(), Dir: t.TempDir(), Every: day, Keep: keep}
	must(t, s.Store.Update(t.Context(), "data", func(tx storage.Tx) error { return tx.Put("k", nil) }))
	return s
}

// runFor is one life of a process, and returns the last success that it told of.
func runFor(t *testing.T, s Schedule, life time.Duration) (last time.Time) {
	ctx, cancel := context.WithTimeout(t.Context(), life)
	defer cancel()
	s.Succeeded = func(at time.Time) { last = at }
	s.Run(ctx)
	return last
}

func files(s Schedule) []string {
	paths, _ := filepath.Glob(filepath.Join(s.Dir, "*"))
	return paths
}

// wantDays compares the days of January 2000, when the fake clock starts, that have a file.
func wantDays(t *testing.T, s Schedule, want string) {
	t.Helper()
	var days []string
	for _, path := range files(s) {
		days = append(days, strings.TrimPrefix(filepath.Base(path), "usher-200001")[:2])
	}
	if got := strings.Join(days, " "); got != want {
		t.Errorf("there are files of the days %q, want %q", got, want)
	}
}

func TestRestartsNeitherDelayNorMultiplyBackups(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, began := daily(t, 3), time.Now()
		var last time.Time
		for range 20 {
			last = runFor(t, s, 5*time.Hour)
		}
		wantDays(t, s, "03 04 05")
		if last.Sub(began) != 4*day {
			t.Errorf("the last success is at %v", last)
		}
	})
}

func TestOnlyItsOwnFilesAreDeleted(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, other := daily(t, 1), daily(t, 1)
		other.Dir = s.Dir
		runFor(t, s, time.Hour)
		own := files(s)[0]
		data, err := os.ReadFile(own)
		must(t, err)
		runFor(t, other, time.Hour)
		must(t, os.WriteFile(own+".copy", data, 0o600))
		must(t, os.WriteFile(filepath.Join(s.Dir, "usher-19990101-000000.000.backup"), data, 0o600))
		must(t, os.WriteFile(strings.Replace(own, "usher-2000", "usher-1998", 1), []byte("not a backup"), 0o600))
		before := files(s)
		runFor(t, s, 3*day)
		after := files(s)
		gone := slices.DeleteFunc(slices.Clone(before), func(path string) bool { return slices.Contains(after, path) })
		if !slices.Equal(gone, []string{own}) || len(after) != len(before) {
			t.Errorf("%q became %q", before, after)
		}
	})
}

func TestAnEmptiedStoreRotatesNoGoodBackupOut(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := daily(t, 1)
		runFor(t, s, time.Hour)
		must(t, s.Store.Update(t.Context(), "data", func(tx storage.Tx) error { return tx.Delete("k") }))
		runFor(t, s, 3*day)
		wantDays(t, s, "01 04")
	})
}

func TestATimeFromAWrongClockPutsNothingOff(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := daily(t, 7)
		_, err := s.update(t.Context(), time.Now().Add(400*day))
		must(t, err)
		runFor(t, s, day+time.Hour)
		wantDays(t, s, "01 02")
	})
}

func TestAFailureIsRetriedAndIsNoSuccess(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, began := daily(t, 7), time.Now()
		s.Dir = filepath.Join(s.Dir, "blocked")
		must(t, os.WriteFile(s.Dir, nil, 0o600))
		time.AfterFunc(90*time.Second, func() { _ = os.Remove(s.Dir) })
		if last := runFor(t, s, time.Hour); last.Sub(began) != 2*time.Minute {
			t.Errorf("the last success is at %v", last)
		}
		wantDays(t, s, "01")
	})
}

type readOnly struct{ storage.Store }

func (readOnly) Update(context.Context, string, func(storage.Tx) error) error {
	return errors.New("the disk is full")
}

func TestAStoreThatRefusesChangesIsStillBackedUpOnTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := daily(t, 7)
		runFor(t, s, time.Hour)
		s.Store = readOnly{s.Store}
		runFor(t, s, 2*day)
		wantDays(t, s, "01 02 03")
	})
}
