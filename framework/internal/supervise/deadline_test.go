package supervise

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"pgregory.net/rapid"
)

func TestWithTimeoutActsAsTheStandardOneWheneverDoneIsAskedFor(t *testing.T) {
	steps := []string{"wait", "cancel", "cancel the parent", "ask for Done", "derive"}
	for seed := range 300 {
		script := rapid.SliceOfN(rapid.SampledFrom(steps), 1, 6).Example(seed)
		synctest.Test(t, func(t *testing.T) {
			parent, cancelParent := context.WithCancel(t.Context())
			defer cancelParent()
			got, cancelGot := WithTimeout(parent, time.Minute)
			defer cancelGot()
			want, cancelWant := context.WithTimeout(parent, time.Minute)
			defer cancelWant()
			for i, step := range script {
				switch step {
				case "wait":
					time.Sleep(40 * time.Second)
				case "cancel":
					cancelGot()
					cancelWant()
				case "cancel the parent":
					cancelParent()
				case "ask for Done":
					if isClosed(got.Done()) != isClosed(want.Done()) {
						t.Errorf("after %q, Done differs", script[:i])
					}
				case "derive":
					child, cancel := context.WithCancel(got)
					defer cancel()
					got, want = child, context.WithValue(want, t, nil)
				}
				synctest.Wait()
			}
			deadline, _ := got.Deadline()
			endedTwice := parent.Err() != nil && time.Now().After(deadline) && got.Err() != nil
			if !errors.Is(got.Err(), want.Err()) && !endedTwice {
				t.Errorf("after %q, the error is %v, want %v", script, got.Err(), want.Err())
			}
		})
	}
}
