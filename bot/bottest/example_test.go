package bottest_test

import (
	"fmt"
	"time"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/internal/testsupport/exampletest"
	"github.com/usher-bot/usher/plugins/remind"
)

func Example() {
	t := exampletest.New() // in a test, its *testing.T
	defer t.Close()

	s := bottest.New(t, remind.Plugin{})
	s.As("alice").In("#games").Say("!remind 10m tea").WantContains("in 10m")
	s.Restart(5 * time.Minute)
	fmt.Println(s.Advance(5 * time.Minute).Text())
	// Output: @alice Reminder: tea
}
