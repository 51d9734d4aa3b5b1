package storage

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/dgraph-io/badger/v4"
	"github.com/rs/zerolog"
)

func mustOpenBadger(t testing.TB, dir string) *badgerStore {
	t.Helper()
	store, err := OpenBadger(dir, Options{})
	must(t, err)
	t.Cleanup(func() { must(t, store.Close()) })
	return store.(*badgerStore)
}

// closedStore returns the folder of a store that holds k=value.
func closedStore(t *testing.T, value string) string {
	t.Helper()
	dir := t.TempDir()
	store := mustOpenBadger(t, dir)
	must(t, put(t, store, "k", value))
	must(t, store.Close())
	return dir
}

func TestBadgerFolderIsLockedUntilClose(t *testing.T) {
	dir := t.TempDir()
	first := mustOpenBadger(t, dir)
	_, err := OpenBadger(dir, Options{})
	wantError(t, err, ErrLocked, dir, "stop that one")
	must(t, put(t, first, "k", "v"))
	must(t, first.Close())
	wantContent(t, mustOpenBadger(t, dir), "k=v")
}

func TestBadgerFolderIsPrivate(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no file modes")
	}
	existing, parent := t.TempDir(), filepath.Join(t.TempDir(), "data")
	must(t, os.Chmod(existing, 0o755))
	mustOpenBadger(t, existing)
	mustOpenBadger(t, filepath.Join(parent, "store"))
	for _, dir := range []string{existing, parent, filepath.Join(parent, "store")} {
		info, err := os.Stat(dir)
		must(t, err)
		if info.Mode().Perm() != 0o700 {
			t.Errorf("%s has mode %v", dir, info.Mode())
		}
	}
	_, err := OpenBadger(filepath.Join(existing, formatFile), Options{})
	wantError(t, err, nil, "needs a folder")
}

func TestBadgerOnFullDisk(t *testing.T) {
	var free atomic.Uint64
	dir := folder{path: closedStore(t, "old"), freeSpace: func(string) (uint64, error) { return free.Load(), nil }}
	_, err := openBadger(dir, badgerMigrations(), zerolog.Nop())
	wantError(t, err, ErrUnavailable, "disk is full")

	free.Store(spaceToOpen)
	store, err := openBadger(dir, badgerMigrations(), zerolog.Nop())
	must(t, err)
	wantError(t, put(t, store, "k", "refused"), ErrUnavailable, "disk is full", "32 MiB free")
	wantContent(t, store, "k=old")

	free.Store(spaceToWrite + 1<<20)
	wantError(t, put(t, store, "k", strings.Repeat("v", 1<<20)), ErrUnavailable, "disk is full")
	must(t, put(t, store, "k", "new"))
	wantContent(t, store, "k=new")

	free.Store(0)
	wantError(t, store.Close(), ErrUnavailable, "disk is full", "safe")
	must(t, errors.Join(store.db.Close(), store.lock.Close()))
}

func TestBadgerMigratesOlderAndRefusesNewer(t *testing.T) {
	dir := folder{path: closedStore(t, "old"), freeSpace: freeSpace}
	runs, failure := 0, errors.New("interrupted")
	later := append(badgerMigrations(), func(db *badger.DB) error {
		if runs++; runs == 1 {
			return failure
		}
		return applyLargeCommit(db, "b", []entry{{"k", []byte("migrated")}})
	})
	_, err := openBadger(dir, later, zerolog.Nop())
	wantError(t, err, failure, "format 2")
	for range 2 {
		store, err := openBadger(dir, later, zerolog.Nop())
		must(t, err)
		wantContent(t, store, "k=migrated")
		must(t, store.Close())
	}
	if runs != 2 {
		t.Errorf("the step ran %d times, want one failure and one success", runs)
	}
	_, err = OpenBadger(dir.path, Options{})
	wantError(t, err, nil, "newer Usher", "has format 2", "up to format 1")
}

func TestBadgerFinishesInterruptedLargeCommit(t *testing.T) {
	dir := closedStore(t, "old")
	store := mustOpenBadger(t, dir)
	must(t, recordLargeCommit(store.db, "b", []entry{{"a", []byte("1")}, {"empty", []byte{}}, {"k", nil}}))
	must(t, store.Close())

	store = mustOpenBadger(t, dir)
	wantContent(t, store, "a=1", "empty=")
	must(t, put(t, store, "a", "later"))
	must(t, store.Close())
	wantContent(t, mustOpenBadger(t, dir), "a=later", "empty=")
}

// The fixture holds an entry, and a large commit that is not yet applied.
func TestBadgerFormat1StaysReadable(t *testing.T) {
	dir := t.TempDir()
	must(t, os.CopyFS(dir, os.DirFS(filepath.Join("testdata", "format1"))))
	wantContent(t, mustOpenBadger(t, dir), "k=v", "large=pending")
}

// generationKeys is too many for one Badger transaction.
const generationKeys = 8000

func writeGeneration(ctx context.Context, store Store, generation int) error {
	return store.Update(ctx, "b", func(tx Tx) (err error) {
		for i := 0; i < generationKeys && err == nil; i++ {
			err = Put(tx, strconv.Itoa(i), generation)
		}
		return err
	})
}

// readGeneration fails the test unless all keys are of one generation.
func readGeneration(t *testing.T, store Store) (generation int) {
	t.Helper()
	counts := map[int]int{}
	must(t, store.View(t.Context(), "b", func(r Reader) error {
		return Scan(r, "", func(_ string, value int) error { counts[value]++; generation = value; return nil })
	}))
	if counts[generation] != generationKeys {
		t.Errorf("a commit is torn; keys by generation: %v", counts)
	}
	return generation
}

func TestBadgerReadersNeverSeeHalfOfLargeCommit(t *testing.T) {
	const last = 5
	store, done := mustOpenBadger(t, t.TempDir()), make(chan error, 1)
	must(t, writeGeneration(t.Context(), store, 0))
	go func() {
		var err error
		for generation := 1; generation <= last && err == nil; generation++ {
			err = writeGeneration(t.Context(), store, generation)
		}
		done <- err
	}()
	for len(done) == 0 {
		readGeneration(t, store)
	}
	must(t, <-done)
}

func TestBadgerSurvivesKill(t *testing.T) {
	const writerEnv = "USHER_TEST_WRITER_DIR"
	if dir := os.Getenv(writerEnv); dir != "" {
		store := mustOpenBadger(t, dir)
		for generation := readGeneration(t, store) + 1; ; generation++ {
			must(t, writeGeneration(t.Context(), store, generation))
			fmt.Println(generation)
		}
	}
	t.Parallel()
	dir := t.TempDir()
	store := mustOpenBadger(t, dir)
	must(t, writeGeneration(t.Context(), store, 0))
	for pause := range 4 {
		must(t, store.Close())
		writer := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		writer.Env = append(os.Environ(), writerEnv+"="+dir)
		out, err := writer.StdoutPipe()
		must(t, err)
		must(t, writer.Start())
		var confirmed int
		_, err = fmt.Fscanln(bufio.NewReader(out), &confirmed)
		must(t, err)
		// Doing the writer's kind of work moves the kill along its next commit.
		for range pause * 2 {
			must(t, writeGeneration(t.Context(), NewMemory(), 0))
		}
		must(t, writer.Process.Kill())
		_ = writer.Wait()

		store = mustOpenBadger(t, dir)
		if found := readGeneration(t, store); found < confirmed {
			t.Fatalf("generation %d was confirmed, and %d is stored", confirmed, found)
		}
	}
}
