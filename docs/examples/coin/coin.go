// Coin is the plugin that the tutorial builds.
package main

import (
	"math/rand/v2"
	"time"

	"github.com/usher-bot/usher/docs/examples/internal/demo"
	"github.com/usher-bot/usher/framework"
)

func main() { demo.Main(Plugin{}, "flip heads") }

// Plugin goes in a bot's list of plugins.
type Plugin struct{}

// Manifest names the plugin, and lets everyone use its user-tier commands.
func (Plugin) Manifest() framework.Manifest {
	return framework.Manifest{
		Name:        "coin",
		Description: "Flips a coin",
		Grants:      framework.ForEveryone("coin.command.user*"),
	}
}

// Setup registers the plugin's commands.
func (Plugin) Setup(h *framework.Host) error {
	h.Command(framework.Typed(framework.Metadata{
		Name:        "flip",
		Description: "Call a coin toss",
		Cooldown:    framework.Cooldown{Wait: 5 * time.Second},
	}, flip))
	return nil
}

type flipArgs struct {
	Call string `arg:"call" help:"The side you call" choices:"heads,tails"`
}

func flip(c *framework.Context, args flipArgs) error {
	side := []string{"heads", "tails"}[rand.IntN(2)]
	if side == args.Call {
		return c.Replyf("It is %s. You win!", side)
	}
	return c.Replyf("It is %s. You lose.", side)
}
