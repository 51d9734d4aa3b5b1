package throttle

import (
	"strconv"
	"testing"
	"time"
)

func TestFullSnoozesRefuseNewcomersUntilSomeEnd(t *testing.T) {
	s, now := NewSnoozes(), time.Now()
	for i := range mostSnoozes + 1 {
		if started := s.Start(Sender{ID: strconv.Itoa(i)}, now, time.Minute); started != (i < mostSnoozes) {
			t.Fatalf("snooze %d: started is %t", i, started)
		}
	}
	if !s.Start(Sender{ID: "late"}, now.Add(time.Minute), time.Minute) || len(s.until) != 1 {
		t.Errorf("%d snoozes are kept after all but one have ended", len(s.until))
	}
}
