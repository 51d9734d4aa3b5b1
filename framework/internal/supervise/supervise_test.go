package supervise

import (
	"context"
	"errors"
	"runtime"
	"testing"
	"testing/synctest"
	"time"
)

func TestAPanicOrAnEndedGoroutineIsAnError(t *testing.T) {
	var h Handler
	err := h.Run(t.Context(), "", time.Minute, func(context.Context) error { panic("boom") })
	if panicked, ok := errors.AsType[*PanicError](err); !ok || len(panicked.stack) == 0 {
		t.Errorf("got %v, want a panic with its stack", err)
	}
	err = h.Run(t.Context(), "", time.Minute, func(context.Context) error { runtime.Goexit(); return nil })
	if !errors.Is(err, errGoexit) {
		t.Errorf("got %v, want %v", err, errGoexit)
	}
}

func TestRunsThatHangShutOutTheirGuildAloneUntilTheyEnd(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var h Handler
		release := make(chan struct{})
		want := func(guildID string, want error) {
			t.Helper()
			if err := h.Run(t.Context(), guildID, time.Second, func(context.Context) error { <-release; return nil }); !errors.Is(err, want) {
				t.Fatalf("guild %s: got %v, want %v", guildID, err, want)
			}
		}
		for range abandonedPerGuild {
			want("1", ErrTimeout)
		}
		want("1", errStuck)
		want("2", ErrTimeout)
		close(release)
		synctest.Wait()
		want("1", nil)
	})
}

func TestAListenerThatMissedItsVerdictGetsLessPatience(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var v Verdicts
		release := make(chan struct{})
		defer close(release)
		for i, patience := range []time.Duration{listenerPatience, slowListenerPatience} {
			start := time.Now()
			stop, turnedSlow := v.Await(t.Context(), "1", time.Minute, func(context.Context, func()) error { <-release; return nil }, func(error) {})
			if stop || turnedSlow != (i == 0) || time.Since(start) != patience {
				t.Errorf("run %d: stop %t and turnedSlow %t after %v", i, stop, turnedSlow, time.Since(start))
			}
		}
		if stop, _ := v.Await(t.Context(), "1", time.Minute, func(_ context.Context, stop func()) error { stop(); <-release; return nil }, func(error) {}); !stop {
			t.Error("a verdict that came in time was lost")
		}
	})
}

func TestAListenersFailureIsToldWheneverItComes(t *testing.T) {
	broke := errors.New("broke")
	for after, want := range map[time.Duration]error{0: broke, 10 * time.Second: broke, time.Hour: ErrTimeout} {
		synctest.Test(t, func(t *testing.T) {
			var v Verdicts
			told := make(chan error, 2)
			v.Await(t.Context(), "1", time.Minute, func(context.Context, func()) error { time.Sleep(after); return broke }, func(err error) { told <- err })
			time.Sleep(2 * time.Hour)
			if len(told) != 1 || !errors.Is(<-told, want) || v.late.anyIn("1") {
				t.Errorf("a failure after %v was not told once as %q, or left the listener slow", after, want)
			}
		})
	}
}
