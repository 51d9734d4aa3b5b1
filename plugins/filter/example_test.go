package filter_test

import (
	"fmt"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/internal/testsupport/exampletest"
	"github.com/usher-bot/usher/plugins/filter"
)

func Example() {
	t := exampletest.New() // in a test, its *testing.T
	defer t.Close()

	s := bottest.New(t, filter.Plugin{})
	s.As("dave").Say("!pm add filter.links #general * deny")
	fmt.Println("deleted in #general:", s.As("alice").Say("see example.com").Deleted)
	fmt.Println("deleted in #games:", s.As("alice").In("#games").Say("see example.com").Deleted)
	// Output:
	// deleted in #general: true
	// deleted in #games: false
}
