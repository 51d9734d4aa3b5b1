package permissions_test

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"sync"
	"testing"

	perm "github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

const homeBucket = "permissions/chat/home"

// fullDisk is a store whose transactions fail when they are about to commit.
type fullDisk struct {
	storage.Store
	full bool
}

func (s *fullDisk) Update(ctx context.Context, bucket string, fn func(storage.Tx) error) error {
	return s.Store.Update(ctx, bucket, func(tx storage.Tx) error {
		if err := fn(tx); err != nil || !s.full {
			return err
		}
		return storage.ErrUnavailable
	})
}

func TestChecksGoOnWhileChangesAreRefused(t *testing.T) {
	store := &fullDisk{Store: openBadger(t, t.TempDir())}
	w := newWorldOn(t, store)
	w.do(add("x.* * * allow"))
	wantRefusal := func() {
		t.Helper()
		_, err := w.try(add("x.moderate * * deny"), byOwner())
		equal(t, "whether the store is blamed", errors.Is(err, storage.ErrUnavailable), true)
		equal(t, "the check", w.allows("x.moderate", asker("ann", "")), true)
	}
	store.full = true
	wantRefusal()
	store.full = false
	equal(t, "the next entry", w.do(add("y.* * * deny")).Entry, 2)
	must(t, store.Close())
	wantRefusal()

	req := asker("ann", "")
	req.Scope.Guild = "unloaded"
	d := w.Check(t.Context(), "y.command.ping", req)
	equal(t, "whether a guild that is not loaded is denied", !d.Allowed && errors.Is(d.Err, storage.ErrUnavailable), true)
}

// overwrite puts values in a bucket, and deletes the keys whose value is "".
func (w *world) overwrite(bucket string, values map[string]string) {
	must(w.t, w.store.Update(w.t.Context(), bucket, func(tx storage.Tx) (err error) {
		for key, value := range values {
			if err = errors.Join(err, tx.Delete(key)); value != "" {
				err = errors.Join(err, tx.Put(key, []byte(value)))
			}
		}
		return err
	}))
}

func TestAGuildThatCannotBeReadIsDenied(t *testing.T) {
	for name, c := range map[string]struct{ bucket, key, value, text string }{
		"a newer format":  {homeBucket, "head", `{"format":3,"revision":1}`, "format 3"},
		"a damaged head":  {homeBucket, "head", `{"form`, "restore a backup"},
		"no head":         {homeBucket, "head", "", "restore a backup"},
		"no records":      {homeBucket, "records", "", "restore a backup"},
		"a cut record":    {homeBucket, "records", "r\t1\ty.*\t\t*\tdeny\t\t\t", "damaged"},
		"a strange value": {homeBucket, "records", "r\t1\ty.*\t\t*\tmaybe\t\t\t\n", "damaged"},
		"the global set":  {"permissions/chat/", "records", "x\n", "damaged"},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			w.do(add("x.* * * deny"))
			w.doIn(global(), add("x.* * * deny"))
			sound := w.dump()[c.bucket+" "+c.key]
			w.overwrite(c.bucket, map[string]string{c.key: c.value})
			w = w.restarted()

			req, stored := asker("ann", ""), w.dump()
			req.Admin = true
			d := w.Check(t.Context(), "y.command.ping", req)
			if d.Allowed || !strings.Contains(fmt.Sprint(d.Err), c.text) {
				t.Errorf("got %+v, want a denial with %q", d, c.text)
			}
			_, err := w.try(add("y.* * * allow"), byOwner())
			equal(t, "whether a change fails", err != nil, true)
			equal(t, "the store", w.dump(), stored)

			w.overwrite(c.bucket, map[string]string{c.key: sound})
			equal(t, "the check once it is mended", w.allows("y.command.ping", req), true)
		})
	}
}

// Every later version must read these values.
func TestStoredFormat(t *testing.T) {
	records := "g\tred\t3\tTeam Red\n" + "m\tred\tuser:ann\t1893459600000\n" +
		"r\t1\tx.*\tgames\tgroup:red\tallow\t\tbot=main\x1fchat=guild\tlimit=5\n"
	entry := `{"time":1893456000000,"user":"owner"}` + "\n=>\n" + records
	values := map[string]string{
		"head":    fmt.Sprintf(`{"format":1,"revision":1,"last_rule":1,"dropped":0,"journal_bytes":%d}`, len(entry)),
		"records": records, "journal/000000000001": entry,
	}
	read := newWorld(t)
	read.overwrite(homeBucket, values)
	equal(t, "the rules", read.rules(home()), []perm.Rule{numbered(1, "x.* games group:red allow ?bot=main ?chat=guild +limit=5")})
	equal(t, "the check", read.allows("x.moderate", asker("ann", "games")), true)

	written := newWorld(t)
	written.do(perm.Import([]byte(read.export(home()))))
	dump := written.dump()
	head := fmt.Sprintf(`^{"format":2,"revision":1,"last_rule":1,"dropped":0,"journal_bytes":%d,"stamp":"\d+","records_bytes":%d,"patches":0,"patch_bytes":0}$`, len(entry), len(records))
	if !regexp.MustCompile(head).MatchString(dump[homeBucket+" head"]) {
		t.Errorf("the head is %s", dump[homeBucket+" head"])
	}
	dump[homeBucket+" head"] = values["head"]
	equal(t, "what else is written", dump, read.dump())
	equal(t, "the deltas of its undo", len(read.do(perm.Undo(1)).Deltas), 3)
}

func TestAnOlderBackupPutBackIsObeyed(t *testing.T) {
	w := newWorld(t)
	w.do(add("x.* * * deny"))
	backup := w.dump()
	w.do(add("x.* * * allow"), add("y.* * * allow"), add("z.* * * allow"))
	w.overwrite(homeBucket, map[string]string{"head": backup[homeBucket+" head"], "records": backup[homeBucket+" records"]})
	w.do(add("y.* * * deny"))
	equal(t, "the rules", w.rules(home()), []perm.Rule{numbered(1, "x.* * * deny"), numbered(2, "y.* * * deny")})
}

func TestEachChangeIsObeyedAtOnceAmongOthers(t *testing.T) {
	w := newWorldOn(t, openBadger(t, t.TempDir()))
	var all sync.WaitGroup
	for worker := range 4 {
		all.Go(func() {
			for n := range 25 {
				node := fmt.Sprintf("x.w%d.n%d", worker, n)
				err := errors.Join(w.Register("x", perm.Node{Name: node}), errorOf(w.try(add(node+" * * allow"), byOwner())))
				if err != nil || !w.allows(node, asker("ann", "")) {
					t.Errorf("%s is not allowed, and the error is %v", node, err)
				}
				if n%5 == worker {
					w.Unload(home())
				}
			}
		})
	}
	all.Wait()
	equal(t, "the rules", len(w.rules(home())), 100)
}
