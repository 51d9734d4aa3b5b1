package permissions_test

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/usher-bot/usher/internal/testsupport/pgtest"
	perm "github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

// twoProcesses returns two Managers with their own connections to one database.
func twoProcesses(t *testing.T, server *pgtest.Server) (a, b *world) {
	url := server.NewDatabase(t)
	open := func() *world {
		store, err := storage.OpenPostgres(t.Context(), url, storage.Options{})
		must(t, err)
		t.Cleanup(func() { _ = store.Close() })
		w := newWorldOn(t, store)
		must(t, w.Load(t.Context(), home()))
		return w
	}
	return open(), open()
}

func follow(t *testing.T, w *world) {
	ctx, stop := context.WithCancel(t.Context())
	var following sync.WaitGroup
	following.Go(func() { w.Follow(ctx) })
	t.Cleanup(func() { stop(); following.Wait() })
}

// eventually polls, because a Manager announces nothing when it has caught up.
func eventually(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); !done(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

func TestSharedStore(t *testing.T) {
	server := pgtest.New(t)
	for name, test := range map[string]func(t *testing.T, a, b *world){
		"concurrent changes lose nothing":    testConcurrentChanges,
		"the guard judges what is stored":    testGuardJudgesWhatIsStored,
		"two changes cannot add up to gain":  testRacingDelegate,
		"followers obey the other's changes": testFollow,
		"an outage":                          func(t *testing.T, a, b *world) { testOutage(t, server, a, b) },
	} {
		t.Run(name, func(t *testing.T) {
			a, b := twoProcesses(t, server)
			test(t, a, b)
		})
	}
}

func testConcurrentChanges(t *testing.T, a, b *world) {
	const each = 10
	var all sync.WaitGroup
	for worker, w := range []*world{a, b, a, b} {
		all.Go(func() {
			for n := range each {
				if _, err := w.try(add(fmt.Sprintf("x.w%d.n%d * * allow", worker, n)), byOwner()); err != nil {
					t.Error(err)
				}
			}
		})
	}
	all.Wait()
	rules := a.restarted().rules(home())
	equal(t, "the rules", len(rules), 4*each)
	equal(t, "the entries", len(b.journal(home())), 4*each)
	for i, r := range rules {
		equal(t, "the number of a rule", r.ID, i+1)
	}
}

// Neither follows here, so what b has in memory is out of date.
func testGuardJudgesWhatIsStored(t *testing.T, a, b *world) {
	b.do(add(perm.ModifyNode+" * role:mod allow"), add("x.* * role:mod allow"), join("admin", "user:dee"))
	a.do(perm.Undo(3), perm.Undo(2))
	_, err := b.try(add("x.* * user:dee allow"), byDelegate())
	equal(t, "whether a former admin is refused", errors.Is(err, perm.ErrRefused), true)

	b.do(add("x.* * role:mod allow"))
	a.doIn(global(), add("* * user:dee deny"))
	_, err = b.try(add("x.* * user:ann allow"), byDelegate())
	equal(t, "whether a global deny that b had not heard of stops the delegate", errors.Is(err, perm.ErrRefused), true)
}

// Either limit may go while the other stays, and never both.
func testRacingDelegate(t *testing.T, a, b *world) {
	a.do(add("* * role:mod allow"))
	for range 5 {
		limits := []int{a.do(add("x.moderate * * allow +limit=5")).Rule.ID, a.do(add("x.moderate * role:mod allow +limit=5")).Rule.ID}
		var errs [2]error
		var both sync.WaitGroup
		for i, w := range []*world{a, b} {
			both.Go(func() { _, errs[i] = w.try(perm.RemoveRule(limits[i]), byDelegate()) })
		}
		both.Wait()
		if (errs[0] == nil) == (errs[1] == nil) || !errors.Is(errors.Join(errs[:]...), perm.ErrRefused) {
			t.Fatalf("got the errors %v, want exactly one refusal", errs)
		}
	}
}

func testFollow(t *testing.T, a, b *world) {
	ann := asker("ann", "")
	a.do(add("x.* * * allow"))
	follow(t, b)
	eventually(t, "a change made before Follow began", func() bool { return b.allows("x.moderate", ann) })
	a.doIn(global(), add("x.* * user:ann deny"))
	eventually(t, "a global deny", func() bool { return !b.allows("x.moderate", ann) })
	a.do(join("admin", "user:bob"))
	eventually(t, "a new admin", func() bool { return b.IsAdmin(t.Context(), asker("bob", "")) })
	a.overwrite(homeBucket, map[string]string{"head": `{"format":3}`})
	eventually(t, "a denial for a newer format", func() bool { return !b.allows("y.command.ping", ann) })
}

func testOutage(t *testing.T, server *pgtest.Server, a, b *world) {
	ann := asker("ann", "")
	follow(t, b)
	a.do(add("x.* * * allow"))
	eventually(t, "the first change", func() bool { return b.allows("x.moderate", ann) })

	server.Stop()
	_, err := b.try(add("x.* * * deny"), byOwner())
	allowed := b.allows("x.moderate", ann)
	server.Start()
	equal(t, "whether the store is blamed", errors.Is(err, storage.ErrUnavailable), true)
	equal(t, "the check during the outage", allowed, true)

	eventually(t, "a change to be taken", func() bool { return errorOf(a.try(add("x.* * * deny"), byOwner())) == nil })
	eventually(t, "the other to catch up", func() bool { return !b.allows("x.moderate", ann) })
}

// flaky is a shared store whose reads can fail, and whose news the test sends.
type flaky struct {
	storage.Store
	down atomic.Bool
	news chan string
}

func (s *flaky) View(ctx context.Context, bucket string, fn func(storage.Reader) error) error {
	if s.down.Load() {
		return storage.ErrUnavailable
	}
	return s.Store.View(ctx, bucket, fn)
}

func (s *flaky) Watch(ctx context.Context, _ string, changed func(string)) {
	for {
		select {
		case bucket := <-s.news:
			changed(bucket)
		case <-ctx.Done():
			return
		}
	}
}

func (*flaky) Lead(context.Context, string, func(context.Context) error) error {
	return errors.ErrUnsupported
}

func TestFollowRetriesAReloadThatFailed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		writer, ann := newWorld(t), asker("ann", "")
		store, failures := &flaky{Store: writer.store, news: make(chan string)}, new(atomic.Int32)
		reader := &world{t: t, Manager: perm.New(store, perm.Options{OnError: func(error) { failures.Add(1) }})}
		writer.do(add("x.* * * allow"))
		must(t, reader.Load(t.Context(), home()))
		follow(t, reader)

		store.down.Store(true)
		writer.do(add("x.* * * deny"))
		store.news <- homeBucket
		synctest.Wait()
		equal(t, "the failures reported", failures.Load(), 1)
		equal(t, "the check from memory", reader.allows("x.moderate", ann), true)

		store.down.Store(false)
		time.Sleep(time.Second)
		equal(t, "the check with no further news", reader.allows("x.moderate", ann), false)
	})
}
