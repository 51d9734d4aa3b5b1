package repeats_test

import (
	"testing"
	"time"

	"github.com/usher-bot/usher/framework/internal/repeats"
)

func TestEachBotSeesEachTextOnceAndOneClaimsIt(t *testing.T) {
	filter := repeats.New(time.Now())
	first := repeats.Message{Bot: "one", ID: "1", Text: "!pnig", Sent: time.Now()}
	sibling, edit := first, first
	sibling.Bot = "two"
	edit.Text, edit.Edited = "!ping", first.Sent.Add(time.Second)
	if !filter.IsNew(first, time.Now()) || filter.IsNew(first, time.Now()) || !filter.IsNew(sibling, time.Now()) || !filter.IsNew(edit, time.Now()) || filter.IsNew(edit, time.Now()) {
		t.Error("a repeat passed for new, or a new text for a repeat")
	}
	if !filter.Claim(first) || filter.Claim(sibling) || !filter.Claim(edit) {
		t.Error("want one claim for each version")
	}
}

func TestAnEditRunsOnlyWhatHasNotRun(t *testing.T) {
	start := time.Now()
	filter := repeats.New(start)
	edited := func(id string, sent time.Time, after time.Duration) repeats.Message {
		return repeats.Message{ID: id, Sent: sent, Edited: sent.Add(after)}
	}
	filter.MarkRun(repeats.Message{ID: "ran", Sent: start})
	for m, want := range map[repeats.Message]bool{
		edited("mended", start, time.Second):                     true,
		edited("ran", start, time.Second):                        false,
		edited("late", start, 2*time.Minute):                     false,
		edited("before", start.Add(-time.Second), 2*time.Second): false,
	} {
		if got := filter.MayRun(m); got != want {
			t.Errorf("%s: may run is %t", m.ID, got)
		}
	}
}

func TestAnUpdateThatIsNoFreshEditIsNotNew(t *testing.T) {
	start := time.Now()
	for _, c := range []struct {
		name            string
		edited, arrives time.Duration
		want            bool
	}{
		{"a fresh edit of an old message", time.Hour, time.Hour + time.Second, true},
		{"a pin, long after an edit", time.Hour, 2 * time.Hour, false},
		{"a pin, after an edit and a restart", -time.Minute, time.Second, false},
	} {
		m := repeats.Message{ID: "1", Sent: start.AddDate(-2, 0, 0), Edited: start.Add(c.edited)}
		if got := repeats.New(start).IsNew(m, start.Add(c.arrives)); got != c.want {
			t.Errorf("%s: new is %t", c.name, got)
		}
	}
}
