package basics_test

import (
	"fmt"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/internal/testsupport/exampletest"
	"github.com/usher-bot/usher/plugins/basics"
)

func Example() {
	t := exampletest.New() // in a test, its *testing.T
	defer t.Close()

	s := bottest.New(t, basics.Plugin{})
	fmt.Println(s.As("alice").Say("!ping").Text())
	fmt.Println(s.As("alice").Say(`!args "red fox" runs`).Text())
	fmt.Println(s.As("alice").Say("!say #games hello").Text())
	// Output:
	// Pong!
	// ["red fox","runs"]
	// You need basics.command.say to use say.
}
