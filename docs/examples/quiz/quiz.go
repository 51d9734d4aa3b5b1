// Quiz asks questions. It is the example of a conversation.
package main

import (
	"strings"
	"time"

	"github.com/usher-bot/usher/docs/examples/internal/demo"
	"github.com/usher-bot/usher/framework"
)

func main() { demo.Main(Plugin{}, "quiz") }

// Plugin is the quiz plugin.
type Plugin struct{}

// Manifest describes the plugin.
func (Plugin) Manifest() framework.Manifest {
	return framework.Manifest{Name: "quiz", Grants: framework.ForEveryone("quiz.*")}
}

// Setup registers the command.
func (Plugin) Setup(h *framework.Host) error {
	h.Command(framework.Typed(framework.Metadata{Name: "quiz", Description: "Take a quiz"}, quiz))
	return nil
}

func quiz(c *framework.Context, _ struct{}) error {
	questions := []struct{ text, answer string }{
		{"Which planet is the largest?", "Jupiter"},
		{"How many sides has a hexagon?", "6"},
	}
	switch ready, err := c.Confirm("You have 30 seconds for each question. Ready?", time.Minute); {
	case err != nil:
		return err
	case !ready:
		return c.Reply("Another time, then.")
	}
	score := 0
	for _, q := range questions {
		given, err := c.Ask(q.text, 30*time.Second)
		if err != nil {
			return err // it tells the member that the time is up
		}
		if strings.EqualFold(strings.TrimSpace(given.Text), q.answer) {
			score++
		} else if err := c.Replyf("No, it is %s.", q.answer); err != nil {
			return err
		}
	}
	return c.Replyf("You got %d of %d.", score, len(questions))
}
