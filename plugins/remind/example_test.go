package remind_test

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
	fmt.Println(s.As("alice").Say("!remind 10m tea").Text())
	fmt.Println(s.Advance(10 * time.Minute).Text())
	// Output:
	// I will remind you in 10m (reminder 1).
	// @alice Reminder: tea
}
