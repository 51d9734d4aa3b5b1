package tags_test

import (
	"fmt"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/internal/testsupport/exampletest"
	"github.com/usher-bot/usher/plugins/tags"
)

func Example() {
	t := exampletest.New() // in a test, its *testing.T
	defer t.Close()

	s := bottest.New(t, tags.Plugin{})
	s.As("dave").Say("!pm add tags.command.tag.add * * allow --meta limit=1")
	fmt.Println(s.As("alice").Say("!tag add rules Be kind.").Text())
	fmt.Println(s.As("alice").Say("!tag add faq Ask away.").Text())
	fmt.Println(s.As("bob").Say("!tag show rules").Text())
	// Output:
	// Saved tag `rules`.
	// Your tag limit is 1, and you own 1. Remove one to make room.
	// Be kind.
}
