package storage

import (
	"fmt"
	"slices"
	"testing"
	"testing/synctest"
)

func TestNestedUpdateWithoutDeadlineEnds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		store := NewMemory()
		err := store.Update(t.Context(), "b", func(Tx) error { return put(t, store, "k", "v") })
		wantError(t, err, ErrUnavailable, "Update inside an Update")
		if left := store.(*memoryStore).turns.buckets; len(left) > 0 {
			t.Errorf("turns are left behind: %v", left)
		}
	})
}

func TestCloseWaitsForCallsButNotForEver(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		life, released := newLifetime(), make(chan bool, 1)
		must(t, life.enter(t.Context()))
		wantError(t, life.end(func() error { released <- true; return nil }), nil, "still running")
		if len(released) > 0 {
			t.Fatal("the store was released under a call")
		}
		life.leave()
		receive(t, released)
	})
}

func TestTypedErrorsNameTheKey(t *testing.T) {
	must(t, NewMemory().Update(t.Context(), "b", func(tx Tx) error {
		must(t, Put(tx, "word", "text"))
		_, err := Get[int](tx, "word")
		wantError(t, err, nil, `decode "word"`)
		wantError(t, Scan(tx, "", func(string, int) error { return nil }), nil, `decode "word"`)
		wantError(t, Put(tx, "func", t.Name), nil, `encode "func"`)
		return nil
	}))
}

func TestSlowWatcherHasBoundedBacklog(t *testing.T) {
	var all watchers
	slow := all.add("")
	for i := range 3 * maxBacklog {
		all.tell(fmt.Sprint(i))
	}
	if got := all.take(slow); len(got) > maxBacklog || !slices.Contains(got, anyBucket) {
		t.Errorf("the backlog has %d names, and begins with %q", len(got), got[0])
	}
}

func TestCommitThatLandsAfterItWasDoubtedIsHeard(t *testing.T) {
	var all watchers
	all.renewOrigin()
	watcher, announcement := all.add(""), all.announcement("b")
	all.doubt("b")
	all.take(watcher)
	all.hear(announcement)
	if got := all.take(watcher); !slices.Equal(got, []string{"b"}) {
		t.Errorf("heard %q", got)
	}
}
