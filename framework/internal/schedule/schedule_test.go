package schedule_test

import (
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/usher-bot/usher/framework/internal/schedule"
)

type clock struct{}

func (clock) Now() time.Time { return time.Now() }

func (clock) AfterFunc(d time.Duration, fn func()) func() bool { return time.AfterFunc(d, fn).Stop }

func TestAScheduleFiresAtEachDueTimeUntilItIsStopped(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		tokyo, err := schedule.Cron(clock{}, "CRON_TZ=Asia/Tokyo 0 10 * * *")
		if err != nil {
			t.Fatal(err)
		}
		fired := make(chan string, 10)
		note := func() { fired <- time.Now().UTC().Format("Jan 2 15:04") }
		stops := []func(){tokyo.Start(note), schedule.Every(clock{}, 10*time.Hour).Start(note)}
		got := []string{<-fired, <-fired, <-fired, <-fired}
		if want := []string{"Jan 1 01:00", "Jan 1 10:00", "Jan 1 20:00", "Jan 2 01:00"}; !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
		for _, stop := range stops {
			stop()
		}
		select {
		case at := <-fired:
			t.Errorf("fired at %s, after the stop", at)
		case <-time.After(48 * time.Hour):
		}
	})
}

func TestABadCronLineIsAnError(t *testing.T) {
	for _, line := range []string{"daily", "CRON_TZ=UTC", "0 0 30 2 *"} {
		if _, err := schedule.Cron(clock{}, line); err == nil {
			t.Errorf("%q was accepted", line)
		}
	}
}

func TestATargetThatIsStillBusyIsSkipped(t *testing.T) {
	fanOut := schedule.NewFanOut[string]()
	var inner []string
	fanOut.Run([]string{"slow"}, func(string) {
		fanOut.Run([]string{"slow", "other"}, func(target string) { inner = append(inner, target) })
	})
	if !slices.Equal(inner, []string{"other"}) {
		t.Errorf("ran %v, want the other alone", inner)
	}
}
