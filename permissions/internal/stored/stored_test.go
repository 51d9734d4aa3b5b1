package stored_test

import (
	"errors"
	"reflect"
	"slices"
	"testing"

	"github.com/usher-bot/usher/permissions/internal/record"
	"github.com/usher-bot/usher/permissions/internal/stored"
	"github.com/usher-bot/usher/storage"
)

const bucket = "permissions/chat/home"

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func sample() record.Set {
	return record.Set{
		Groups:  []record.Group{{Name: "mods", Display: "The mods", Priority: 5}},
		Members: []record.Member{{MemberKey: record.MemberKey{Group: "mods", Subject: record.RoleSubject("7")}, Until: record.Never}},
		Rules:   []record.Rule{{ID: 3, Node: "x.a", Place: "9", Subject: record.GroupSubject("mods"), Allow: true, Until: 1000, When: "chat=guild", Meta: "limit=2"}},
	}
}

func write(t *testing.T, store storage.Store, about stored.EntryHead, limits stored.JournalLimits) {
	t.Helper()
	must(t, store.Update(t.Context(), bucket, func(tx storage.Tx) error {
		h, err := stored.ReadHead(tx)
		if err == nil {
			_, err = stored.Write(tx, h, stored.Change{About: about, Diff: record.Diff{Added: sample()}, After: sample()}, limits)
		}
		return err
	}))
}

func roomy() stored.JournalLimits { return stored.JournalLimits{Entries: 100, Bytes: 1 << 20} }

// read decodes all that the bucket holds.
func read(t *testing.T, store storage.Store) (set record.Set, journal []stored.Entry, err error) {
	err = store.View(t.Context(), bucket, func(r storage.Reader) error {
		h, err := stored.ReadHead(r)
		if err == nil {
			set, err = stored.ReadRecords(r, h)
		}
		if err == nil {
			journal, err = stored.ReadJournal(r)
		}
		for _, e := range journal {
			_, diffErr := e.Diff()
			err = errors.Join(err, diffErr)
		}
		return err
	})
	return set, journal, err
}

func TestAChangeReadsBack(t *testing.T) {
	store, about := storage.NewMemory(), stored.EntryHead{Time: 5, User: "ann", Note: "two\nlines"}
	write(t, store, about, roomy())
	set, journal, err := read(t, store)
	must(t, err)
	if !reflect.DeepEqual(set, sample()) || len(journal) != 1 || journal[0].ID != 1 || !reflect.DeepEqual(journal[0].EntryHead, about) {
		t.Fatalf("got %+v with the journal %+v", set, journal)
	}
	if d, _ := journal[0].Diff(); !d.Removed.IsEmpty() || !reflect.DeepEqual(d.Added, sample()) {
		t.Errorf("the entry holds %+v", d)
	}
}

func TestTheJournalDropsItsOldestEntries(t *testing.T) {
	for limits, want := range map[stored.JournalLimits][]int{
		roomy():                      {3, 2, 1},
		{Entries: 2, Bytes: 1 << 20}: {3, 2},
		{Entries: 100, Bytes: 1}:     {3},
	} {
		store := storage.NewMemory()
		for range 3 {
			write(t, store, stored.EntryHead{}, limits)
		}
		_, journal, err := read(t, store)
		must(t, err)
		if !slices.EqualFunc(journal, want, func(e stored.Entry, id int) bool { return e.ID == id }) {
			t.Errorf("within %+v the journal is %+v, want the entries %v", limits, journal, want)
		}
	}
}

func TestAnUndoThatIsUndoneNoLongerStands(t *testing.T) {
	store := storage.NewMemory()
	for undid := range 3 {
		write(t, store, stored.EntryHead{Undid: undid}, roomy())
	}
	_, journal, err := read(t, store)
	must(t, err)
	if !slices.EqualFunc(journal, []int{0, 3, 0}, func(e stored.Entry, by int) bool { return e.UndoneBy == by }) {
		t.Errorf("got %+v, want only entry 2 undone, by entry 3", journal)
	}
}

func TestDamageIsUnreadable(t *testing.T) {
	// An empty value stands for a missing key.
	for _, c := range [][2]string{
		{"head", ""}, {"head", "{"}, {"head", `{"format":99,"revision":1}`},
		{"records", ""}, {"records", "g\tmods\t5\t"}, {"records", "r\t1\tx.a\t\t*\tmaybe\t\t\t\n"},
		{"journal/000000000001", "{}"}, {"journal/000000000001", "{}\n"},
	} {
		store := storage.NewMemory()
		write(t, store, stored.EntryHead{}, roomy())
		must(t, store.Update(t.Context(), bucket, func(tx storage.Tx) error {
			if c[1] == "" {
				return tx.Delete(c[0])
			}
			return tx.Put(c[0], []byte(c[1]))
		}))
		if _, _, err := read(t, store); !errors.Is(err, stored.ErrUnreadable) {
			t.Errorf("with %s = %q the error is %v", c[0], c[1], err)
		}
	}
}

func TestBucketNamesReadBack(t *testing.T) {
	for _, scope := range [][2]string{{"chat", "home"}, {"chat", ""}, {"a/b", "100%/c"}} {
		name := stored.Bucket(scope[0], scope[1])
		if platform, guild, ok := stored.ParseBucket(name); !ok || scope != [2]string{platform, guild} {
			t.Errorf("%q reads back as %q and %q, %v", name, platform, guild, ok)
		}
	}
}
