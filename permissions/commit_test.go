package permissions_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/usher-bot/usher/internal/testsupport/pgtest"
	perm "github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

//nolint:gochecknoglobals // Test flags must exist before the tests start.
var long = flag.Bool("long", false, "also count the bytes of changes to a guild at every limit, which takes minutes")

// meter is a store that counts the bytes of the keys and values that pass.
type meter struct {
	storage.Store
	read, written int
}

type meteredTx struct {
	storage.Tx
	*meter
}

func (m *meter) Update(ctx context.Context, bucket string, fn func(storage.Tx) error) error {
	return m.Store.Update(ctx, bucket, func(tx storage.Tx) error { return fn(meteredTx{tx, m}) })
}

func (tx meteredTx) Get(key string) ([]byte, error) {
	value, err := tx.Tx.Get(key)
	tx.read += len(value)
	return value, err
}

func (tx meteredTx) Put(key string, value []byte) error {
	tx.written += len(key) + len(value)
	return tx.Tx.Put(key, value)
}

func (tx meteredTx) Delete(key string) error {
	tx.written += len(key)
	return tx.Tx.Delete(key)
}

// The average is taken from one rewrite of the records to the next.
func TestAChangeWritesInProportionToItself(t *testing.T) {
	files := map[string][]byte{"300 rules": benchFile(300), "5,000 rules": benchFile(perm.MaxRules)}
	if *long {
		files["every limit"] = largestGuild()
	}
	for name, file := range files {
		t.Run(name, func(t *testing.T) {
			store := &meter{Store: storage.NewMemory()}
			w := newWorldOn(t, store)
			w.do(perm.Import(file))
			store.read, store.written = 0, 0
			count := 0
			for rewritten := false; !rewritten; count++ {
				w.do(perm.EditRule(1+count%7, func(r *perm.Rule) { r.Allow = !r.Allow }))
				must(t, store.View(t.Context(), homeBucket, func(r storage.Reader) error {
					head, err := storage.Get[struct{ Patches int }](r, "head")
					rewritten = head.Patches == 0
					return err
				}))
				if count%100 == 1 {
					equal(t, "whether a restart finds the same", w.restarted().export(home()) == w.export(home()), true)
				}
			}
			t.Logf("%d changes wrote %d bytes each, and read %d", count, store.written/count, store.read/count)
			if store.written/count >= 8000 || store.read/count >= 8000 {
				t.Error("that is over 8 KB")
			}
		})
	}
}

func TestWhatHasEndedLeavesTheStoreByAPatch(t *testing.T) {
	w := newWorld(t)
	w.do(perm.Import(benchFile(300)), rank("admin", 0), create("red", 1), joinFor("red", "user:ann", "1h"), add("x.* * * deny 1h"))
	w.wait(2 * time.Hour)
	w.do(joinFor("red", "user:ann", "5h"), add("x.* * * deny 5h"))
	w.wait(-2 * time.Hour)
	equal(t, "the export after a restart", w.restarted().export(home()), w.export(home()))
	equal(t, "the rules", len(w.restarted().rules(home())), 301)
}

func TestDelegatesLeaveTheJournalsLastTenthAndItsRecentEntries(t *testing.T) {
	const month = 30 * 24 * time.Hour
	w := newWorld(t)
	w.do(add("* * role:mod allow"))
	toggle := func(n int) perm.Change { return add("x.moderate * role:low " + []string{"allow", "deny"}[n%2]) }
	for n := 2; n <= 900; n++ {
		must(t, errorOf(w.try(toggle(n), byDelegate())))
	}
	dry := byDelegate()
	dry.DryRun = true
	w.refuses(toggle(901), byDelegate(), perm.ErrLimit, "last 30 days")
	w.refuses(toggle(901), dry, perm.ErrLimit, "last 30 days")

	w.wait(month - time.Millisecond)
	for n := 901; n <= 1000; n++ {
		w.do(toggle(n))
	}
	equal(t, "the entries once an admin has used the rest", len(w.journal(home())), 1000)
	w.refuses(toggle(1001), byDelegate(), perm.ErrLimit, "last 30 days")
	w.wait(time.Millisecond)
	must(t, errorOf(w.try(toggle(1001), byDelegate())))
	equal(t, "the oldest entry, once the first is 30 days old", w.journal(home())[999].ID, 2)
}

func TestADelegateCannotWipeTheJournalWithLargeChanges(t *testing.T) {
	w := newWorld(t)
	w.do(add("* * role:mod allow"))
	// An entry of 14 MiB stands for the imports that have filled the journal.
	entry := w.dump()[homeBucket+" journal/000000000001"]
	padding := strings.Repeat(" ", 14<<20)
	w.overwrite(homeBucket, map[string]string{
		"journal/000000000001": padding + entry,
		"head":                 strings.Replace(w.dump()[homeBucket+" head"], fmt.Sprint(`"journal_bytes":`, len(entry)), fmt.Sprint(`"journal_bytes":`, len(padding+entry)), 1),
	})
	var file []byte
	for n := range 1000 {
		file = append(file, ruleFile(fmt.Sprintf("x.%0198d", n), "role:low", "deny")...)
	}
	must(t, errorOf(w.try(perm.Import(file), byDelegate())))
	w.refuses(perm.Undo(0), byDelegate(), perm.ErrLimit, "16 MiB")
	w.wait(30 * 24 * time.Hour)
	must(t, errorOf(w.try(perm.Undo(0), byDelegate())))
}

// unsure is a store that loses the answer to its next commit.
type unsure struct {
	storage.Store
	armed, down        atomic.Bool
	commits, staysDown bool
}

func (s *unsure) View(ctx context.Context, bucket string, fn func(storage.Reader) error) error {
	if s.down.Load() {
		return storage.ErrUnavailable
	}
	return s.Store.View(ctx, bucket, fn)
}

func (s *unsure) Update(ctx context.Context, bucket string, fn func(storage.Tx) error) error {
	if s.down.Load() {
		return storage.ErrUnavailable
	}
	if !s.armed.Swap(false) {
		return s.Store.Update(ctx, bucket, fn)
	}
	_ = s.Store.Update(ctx, bucket, func(tx storage.Tx) error {
		if err := fn(tx); err != nil || s.commits {
			return err
		}
		return errors.New("rolled back")
	})
	s.down.Store(s.staysDown)
	return storage.ErrCommitUnknown
}

func TestMemoryComesToMatchACommitOfUnknownFate(t *testing.T) {
	for _, c := range [][2]bool{{true, true}, {true, false}, {false, true}, {false, false}} {
		synctest.Test(t, func(t *testing.T) {
			store := &unsure{Store: storage.NewMemory(), commits: c[0], staysDown: c[1]}
			w, ann := newWorldOn(t, store), asker("ann", "")
			w.do(add("x.* * * allow"))
			store.armed.Store(true)
			_, err := w.try(add("x.* * * deny"), byOwner())
			if foundOut := store.commits && !store.staysDown; foundOut != (err == nil) || !foundOut && !errors.Is(err, storage.ErrCommitUnknown) {
				t.Fatalf("%v: the error is %v", c, err)
			}
			if store.staysDown {
				equal(t, "the check from memory", w.allows("x.moderate", ann), true)
				synctest.Wait()
				store.down.Store(false)
				time.Sleep(time.Second)
				w.allows("x.moderate", ann) // with no Follow, a use of the scope starts the read
				synctest.Wait()
			}
			equal(t, fmt.Sprint(c, ": the check"), w.allows("x.moderate", ann), !store.commits)
		})
	}
}

func openPostgres(t testing.TB, address string) storage.Store {
	t.Helper()
	store, err := storage.OpenPostgres(t.Context(), address, storage.Options{})
	must(t, err)
	t.Cleanup(func() { _ = store.Close() })
	return store
}

// The standby is a copy of the database, which misses one commit, takes another
// under the same number, and is then put in the primary's place.
func TestAFailoverThatLosesACommit(t *testing.T) {
	server, ann := pgtest.New(t), asker("ann", "")
	primary := server.NewDatabase(t)
	name := strings.TrimPrefix(got(url.Parse(primary)).Path, "/")
	change := func(address string, c perm.Change) {
		w := newWorldOn(t, openPostgres(t, address))
		w.do(c)
		must(t, w.store.Close())
	}
	change(primary, add("y.* * * allow"))
	pgtest.Exec(t, server.URL(), "CREATE DATABASE standby TEMPLATE "+name)
	change(strings.Replace(primary, name, "standby", 1), add("y.beta * * deny"))

	writer, follower := newWorldOn(t, openPostgres(t, primary)), newWorldOn(t, openPostgres(t, primary))
	equal(t, "the entry that will be lost", writer.do(add("x.* * * allow")).Entry, 2)
	follow(t, follower)
	equal(t, "the check before the failover", follower.allows("x.moderate", ann), true)
	pgtest.Exec(t, server.URL(), "DROP DATABASE "+name+" WITH (FORCE)")
	pgtest.Exec(t, server.URL(), "ALTER DATABASE standby RENAME TO "+name)

	eventually(t, "the new rule to be obeyed", func() bool { return !follower.allows("y.beta", ann) })
	equal(t, "whether the lost rule is obeyed", follower.allows("x.moderate", ann), false)

	// One that has heard nothing must not build on what was lost.
	eventually(t, "a change to be taken", func() bool { return errorOf(writer.try(add("z.* * * deny"), byOwner())) == nil })
	want := []perm.Rule{numbered(1, "y.* * * allow"), numbered(2, "y.beta * * deny"), numbered(3, "z.* * * deny")}
	equal(t, "the rules in memory", writer.rules(home()), want)
	equal(t, "the rules in the store", writer.restarted().rules(home()), want)
}
