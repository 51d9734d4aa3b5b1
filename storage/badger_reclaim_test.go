package storage

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/dgraph-io/badger/v4"
	"github.com/rs/zerolog"
)

const largeValueSize = 400 << 10

func largeValue(n int) string { return strings.Repeat(fmt.Sprintf("%08d", n), largeValueSize/8) }

// diskUsed is what the store's files hold.
func diskUsed(dir string) (size int64) {
	files, _ := os.ReadDir(dir)
	for _, file := range files {
		if info, err := file.Info(); err == nil {
			size += sizeOnDisk(info)
		}
	}
	return size
}

func awaitDiskUnder(t *testing.T, dir string, limit int64) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); diskUsed(dir) > limit; time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("the store still takes %d MiB", diskUsed(dir)>>20)
		}
	}
}

func wantValue(t *testing.T, store Store, key, want string) {
	t.Helper()
	must(t, store.View(t.Context(), "b", func(r Reader) error {
		got, err := r.Get(key)
		if string(got) != want {
			t.Errorf("%s has %d bytes that begin %.8q, want %.8q", key, len(got), got, want)
		}
		return err
	}))
}

// bloatedStore is as the first release left a store, with its settings, after
// count changes of a large value. Every twentieth is also kept under its number.
func bloatedStore(t *testing.T, count int) string {
	dir := t.TempDir()
	db, err := badger.Open(badgerOptions(dir, zerolog.Nop()).WithMemTableSize(4 << 20).WithValueLogMaxEntries(64).WithSyncWrites(false))
	must(t, err)
	for n := range count {
		writes := []entry{{"k", []byte(largeValue(n))}}
		if n%20 == 0 {
			writes = append(writes, entry{strconv.Itoa(n), writes[0].value})
		}
		must(t, db.Update(func(txn *badger.Txn) error { return setAll(txn, bucketPrefix("b"), writes) }))
	}
	must(t, db.Close())
	must(t, folder{path: dir}.setFormat(1))
	return dir
}

func wantBloatedContent(t *testing.T, store Store, count int) {
	t.Helper()
	wantValue(t, store, "k", largeValue(count-1))
	for n := 0; n < count; n += 20 {
		wantValue(t, store, strconv.Itoa(n), largeValue(n))
	}
}

func TestBadgerStaysSmallWhileALargeValueIsRewritten(t *testing.T) {
	dir := t.TempDir()
	store := mustOpenBadger(t, dir)
	must(t, put(t, store, "kept", largeValue(-1)))
	var peak int64
	for n := range 400 {
		must(t, put(t, store, "k", largeValue(n)))
		wantValue(t, store, "k", largeValue(n))
		peak = max(peak, diskUsed(dir))
	}
	wantValue(t, store, "kept", largeValue(-1))
	if t.Logf("peak: %d MiB", peak>>20); peak > 40<<20 {
		t.Error("the store passed 40 MiB")
	}
}

func TestBadgerReclaimsNothingFromUnderASnapshot(t *testing.T) {
	store := mustOpenBadger(t, t.TempDir())
	must(t, put(t, store, "k", largeValue(0)))
	must(t, store.View(t.Context(), "b", func(r Reader) error {
		for n := 1; n < 80; n++ {
			must(t, put(t, store, "k", largeValue(n)))
			if got, err := r.Get("k"); err != nil || string(got) != largeValue(0) {
				t.Fatalf("after %d changes the snapshot has %.8q, %v", n, got, err)
			}
		}
		return nil
	}))
}

// smallDisk is a disk of the given size that holds only the store.
func smallDisk(dir string, size int64) folder {
	return folder{path: dir, freeSpace: func(string) (uint64, error) { return uint64(max(size-diskUsed(dir), 0)), nil }}
}

func TestBadgerThatFilledItsDiskTakesChangesAgain(t *testing.T) {
	const count = 150
	dir := bloatedStore(t, count)
	store, err := openBadger(smallDisk(dir, diskUsed(dir)+spaceToOpen), badgerMigrations(), zerolog.Nop())
	must(t, err)
	defer store.Close()
	for n := range 50 {
		must(t, put(t, store, "new", largeValue(n)))
	}
	wantBloatedContent(t, store, count)
}

func TestBadgerFullOfLiveValuesGetsRoomByDeleting(t *testing.T) {
	store, err := openBadger(smallDisk(t.TempDir(), spaceToWrite+24<<20), badgerMigrations(), zerolog.Nop())
	must(t, err)
	defer store.Close()
	stored := 0
	for stored < 100 && put(t, store, strconv.Itoa(stored), largeValue(stored)) == nil {
		stored++
	}
	wantError(t, put(t, store, "more", largeValue(0)), ErrUnavailable, "disk is full")
	for n := 0; n < stored; n += 4 {
		must(t, store.Update(t.Context(), "b", func(tx Tx) error { return tx.Delete(strconv.Itoa(n)) }))
	}
	must(t, put(t, store, "more", largeValue(0)))
	wantValue(t, store, "1", largeValue(1))
}

func TestBadgerShrinksABloatedStoreThroughKills(t *testing.T) {
	const count, dirEnv = 200, "USHER_TEST_BLOATED_DIR"
	if dir := os.Getenv(dirEnv); dir != "" {
		mustOpenBadger(t, dir)
		fmt.Println("open")
		time.Sleep(time.Hour)
	}
	dir := bloatedStore(t, count)
	// Each kill falls later in the work that is left, until none is.
	kills := 0
	for pause := time.Duration(0); diskUsed(dir) > 24<<20 && pause < time.Minute; pause += pause/3 + time.Millisecond {
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), dirEnv+"="+dir)
		out, err := child.StdoutPipe()
		must(t, err)
		must(t, child.Start())
		if line, _ := bufio.NewReader(out).ReadString('\n'); line != "open\n" {
			t.Errorf("after %d kills the store does not open: %s", kills, line)
		}
		time.Sleep(pause)
		must(t, child.Process.Kill())
		_ = child.Wait()
		kills++
	}
	t.Logf("%d kills", kills)
	store := mustOpenBadger(t, dir)
	awaitDiskUnder(t, dir, 24<<20)
	wantBloatedContent(t, store, count)
}

func TestBadgerReplaysTheLogOfALargerMemtable(t *testing.T) {
	dir, crashed := t.TempDir(), t.TempDir()
	opts := badgerOptions(dir, zerolog.Nop()).WithMemTableSize(4 << 20).WithValueLogFileSize(1 << 20)
	db, err := badger.Open(opts)
	must(t, err)
	value := strings.Repeat("v", 30<<10)
	for n := range 130 {
		must(t, db.Update(func(txn *badger.Txn) error {
			return setAll(txn, bucketPrefix("b"), []entry{{strconv.Itoa(n), []byte(value)}})
		}))
	}
	must(t, os.CopyFS(crashed, os.DirFS(dir)))
	must(t, db.Close())
	must(t, folder{path: crashed}.setFormat(1))
	wantValue(t, mustOpenBadger(t, crashed), "129", value)
}

func TestBadgerReadsAndWritesGoOnWhileItReclaims(t *testing.T) {
	store := mustOpenBadger(t, t.TempDir())
	var workers sync.WaitGroup
	for _, bucket := range []string{"a", "b", "c"} {
		workers.Go(func() {
			for n := 0; n < 60 && !t.Failed(); n++ {
				// One key in ten is never replaced, so that there are values to move.
				err := store.Update(t.Context(), bucket, func(tx Tx) error { return tx.Put(strconv.Itoa(n/10), []byte(largeValue(n))) })
				found := 0
				err = errors.Join(err, store.Walk(t.Context(), bucket, func(_, _ string, value []byte) error {
					if found++; string(value) != largeValue(min(found*10-1, n)) {
						return fmt.Errorf("value %d begins %.8q", found, value)
					}
					return nil
				}))
				if err != nil || found != n/10+1 {
					t.Errorf("after change %d: %d values, %v", n, found, err)
				}
			}
		})
	}
	workers.Wait()
}

// With this many tables, a deletion and the value it deletes lie in different levels.
func TestBadgerReclaimsDeletedValuesBeneathManyTables(t *testing.T) {
	const small, large = 1000, 100
	dir := t.TempDir()
	store := mustOpenBadger(t, dir)
	for n := range large {
		must(t, put(t, store, fmt.Sprint(n, "/large"), largeValue(n)))
	}
	for n := range small {
		must(t, put(t, store, fmt.Sprint(n, "/small"), largeValue(n)[:30<<10]))
	}
	must(t, store.Update(t.Context(), "b", func(tx Tx) (err error) {
		for n := 1; n < large && err == nil; n++ {
			err = tx.Delete(fmt.Sprint(n, "/large"))
		}
		return err
	}))
	store.reclaimer.wake <- struct{}{} // as the minute's timer does
	awaitDiskUnder(t, dir, small*30<<10+large*largeValueSize/2)
	wantValue(t, store, "0/large", largeValue(0))
}
