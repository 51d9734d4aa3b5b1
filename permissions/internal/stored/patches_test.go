package stored_test

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/usher-bot/usher/permissions/internal/record"
	"github.com/usher-bot/usher/permissions/internal/stored"
	"github.com/usher-bot/usher/storage"
)

// replace stores after in the place of before, and returns the new head.
func replace(t *testing.T, store storage.Store, before, after record.Set) (h stored.Head) {
	t.Helper()
	must(t, store.Update(t.Context(), bucket, func(tx storage.Tx) (err error) {
		if h, err = stored.ReadHead(tx); err == nil {
			h, err = stored.Write(tx, h, stored.Change{Before: before, After: after}, stored.JournalLimits{Entries: 1})
		}
		return err
	}))
	return h
}

// shuffle adds, alters or removes the record of a random key, n times.
func shuffle[T any](random *rand.Rand, records map[int]T, keys, n int, draw func(key int) T) []T {
	for range n {
		if key := random.IntN(keys); random.IntN(3) == 0 {
			delete(records, key)
		} else {
			records[key] = draw(key)
		}
	}
	return slices.Collect(maps.Values(records))
}

func TestAnyRunOfChangesReadsBack(t *testing.T) {
	store, random := storage.NewMemory(), rand.New(rand.NewPCG(1, 2))
	groups, members, rules := map[int]record.Group{}, map[int]record.Member{}, map[int]record.Rule{}
	var before record.Set
	longest, rewrites := 0, 0
	for step := range 500 {
		n := random.IntN(3)
		if step%100 == 0 {
			n = 200
		}
		after := record.Set{
			Groups: shuffle(random, groups, 5, n, func(key int) record.Group {
				return record.Group{Name: fmt.Sprint("g", key), Priority: random.IntN(3)}
			}),
			Members: shuffle(random, members, 10, n, func(key int) record.Member {
				return record.Member{MemberKey: record.MemberKey{Group: "g1", Subject: record.UserSubject(fmt.Sprint(key))}, Until: record.Instant(random.IntN(2))}
			}),
			Rules: shuffle(random, rules, 60, n, func(key int) record.Rule {
				return record.Rule{
					ID: key, Node: fmt.Sprintf("x.%0999d", key/2), Subject: record.Subject{Kind: record.SubjectGuildMembers, ID: "7"},
					Allow: random.IntN(2) == 0, When: record.Pairs(fmt.Sprint("bot=", key%2)), Meta: record.Pairs(fmt.Sprint("n=", random.IntN(2))),
				}
			}),
		}
		after.Sort()
		h := replace(t, store, before, after)
		if longest = max(longest, h.Patches); h.Patches == 0 {
			rewrites++
		}
		got, _, err := read(t, store)
		must(t, err)
		if !slices.Equal(got.Groups, after.Groups) || !slices.Equal(got.Members, after.Members) || !slices.Equal(got.Rules, after.Rules) {
			t.Fatalf("step %d, with %d patches, reads back wrong by %+v", step, h.Patches, record.Compare(after, got))
		}
		before = after
	}
	if longest < 10 || rewrites < 10 {
		t.Errorf("the test saw at most %d patches, and %d rewrites", longest, rewrites)
	}
}

const soundPatch = "r\t1\tx.a\t\t*\tallow\t\t\t\n=>\nr\t1\tx.a\t\t*\tdeny\t\t\t\n"

// readPatched reads two rules under a head that expects one patch of that size.
func readPatched(t *testing.T, size int, patches ...string) (record.Set, error) {
	store := storage.NewMemory()
	must(t, store.Update(t.Context(), bucket, func(tx storage.Tx) error {
		err := errors.Join(
			tx.Put("head", fmt.Appendf(nil, `{"format":2,"revision":2,"stamp":"9","patches":1,"patch_bytes":%d}`, size)),
			tx.Put("records", []byte("r\t1\tx.a\t\t*\tallow\t\t\t\nr\t2\tx.b\t\t*\tallow\t\t\t\n")))
		for i, patch := range patches {
			err = errors.Join(err, tx.Put(fmt.Sprintf("patch/%06d", i+1), []byte(patch)))
		}
		return err
	}))
	set, _, err := read(t, store)
	return set, err
}

func TestADamagedPatchIsUnreadable(t *testing.T) {
	// Every later version must read this one.
	if set, err := readPatched(t, len(soundPatch), soundPatch); err != nil || len(set.Rules) != 2 || set.Rules[0].Allow {
		t.Fatalf("the sound patch gives %+v, %v", set, err)
	}
	removed, added, _ := strings.Cut(soundPatch, "=>\n")
	for name, patches := range map[string][]string{"missing": nil, "cut at a line": {removed + "=>\n"}, "one too many": {soundPatch, "=>\n"}} {
		if _, err := readPatched(t, len(soundPatch), patches...); !errors.Is(err, stored.ErrUnreadable) {
			t.Errorf("%s: the error is %v", name, err)
		}
	}
	for name, patch := range map[string]string{
		"no divider":          removed,
		"cut in a line":       strings.TrimSuffix(soundPatch, "\n"),
		"removes what is not": added + "=>\n",
		"adds what is there":  "=>\n" + removed,
		"adds twice":          "=>\n" + added + added,
		"an unknown record":   "=>\nz\t1\n",
	} {
		if _, err := readPatched(t, len(patch), patch); !errors.Is(err, stored.ErrUnreadable) {
			t.Errorf("%s: the error is %v", name, err)
		}
	}
}

func FuzzPatch(f *testing.F) {
	f.Add(soundPatch)
	f.Add("=>\ng\tmods\t5\t\nm\tmods\trole:7\t\n")
	f.Fuzz(func(t *testing.T, patch string) {
		set, err := readPatched(t, len(patch), patch)
		if err != nil && !errors.Is(err, stored.ErrUnreadable) || !slices.IsSortedFunc(set.Rules, record.CompareRules) {
			t.Errorf("got %+v, %v", set, err)
		}
	})
}

func TestOneEntryUndoesSeveral(t *testing.T) {
	store := storage.NewMemory()
	undoneBy := func(about stored.EntryHead) (by []int) {
		write(t, store, about, roomy())
		_, journal, err := read(t, store)
		must(t, err)
		for _, e := range slices.Backward(journal) {
			by = append(by, e.UndoneBy)
		}
		return by
	}
	for range 3 {
		undoneBy(stored.EntryHead{})
	}
	if got := undoneBy(stored.EntryHead{Undid: 3, AlsoUndid: []int{1}}); !slices.Equal(got, []int{4, 0, 4, 0}) {
		t.Errorf("the entries are undone by %v", got)
	}
	if got := undoneBy(stored.EntryHead{Undid: 4}); !slices.Equal(got, []int{0, 0, 0, 5, 0}) {
		t.Errorf("once the undo is undone, the entries are undone by %v", got)
	}
}
