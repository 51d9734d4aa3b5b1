package bottest_test

import (
	"testing"
	"time"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/plugins/remind"
)

// A server belongs to a test, so these lines are the body of a test function.
func Example() {
	var t *testing.T // the test function's argument

	s := bottest.New(t, remind.Plugin{})
	s.As("alice").In("#games").Say("!remind 10m tea").WantContains("in 10m")
	s.Restart(5 * time.Minute)
	s.Advance(5 * time.Minute).Want("@alice Reminder: tea")
}
