package lanes

import (
	"errors"
	"slices"
	"testing"
)

func TestLaneRunsInOrder(t *testing.T) {
	q := New(Limits{100, 100, 100})
	var got []int
	for i := range 100 {
		if err := q.Submit(Key{}, func(*Place) { got = append(got, i) }); err != nil {
			t.Fatal(err)
		}
	}
	q.Close()
	if len(got) != 100 || !slices.IsSorted(got) {
		t.Errorf("ran %v", got)
	}
	if left := len(q.waiting) + len(q.bySender) + len(q.byGuild) + q.Len(); left != 0 {
		t.Errorf("%d entries are left", left)
	}
	if err := q.Submit(Key{}, func(*Place) {}); !errors.Is(err, ErrClosed) {
		t.Errorf("a closed queue gave %v", err)
	}
}

func TestLimits(t *testing.T) {
	q := New(Limits{Sender: 2, Guild: 3, Total: 4})
	release := make(chan struct{})
	for i, step := range []struct {
		key  Key
		want error
	}{
		{Key{Guild: "g", Sender: "a", Channel: "1"}, nil},
		{Key{Guild: "g", Sender: "a", Channel: "2"}, nil},
		{Key{Guild: "g", Sender: "a", Channel: "3"}, ErrFull},
		{Key{Guild: "g", Sender: "b"}, nil},
		{Key{Guild: "g", Sender: "c"}, ErrFull},
		{Key{Guild: "h", Sender: "a"}, nil},
		{Key{Guild: "i", Sender: "a"}, ErrFull},
	} {
		if err := q.Submit(step.key, func(*Place) { <-release }); !errors.Is(err, step.want) {
			t.Errorf("step %d gave %v; want %v", i, err, step.want)
		}
	}
	close(release)
	q.Close()
}
