// Dice is the plugin that the README shows.
package main

import (
	"math/rand/v2"

	"github.com/usher-bot/usher/docs/examples/internal/demo"
	"github.com/usher-bot/usher/framework"
)

func main() { demo.Main(Dice{}, "die 20") }

// Dice goes in a bot's list of plugins.
type Dice struct{}

// Manifest names the plugin, and lets everyone use it until a rule says otherwise.
func (Dice) Manifest() framework.Manifest {
	return framework.Manifest{Name: "dice", Grants: framework.ForEveryone("dice.*")}
}

// Setup registers the command.
func (Dice) Setup(h *framework.Host) error {
	type args struct {
		Sides int `arg:"sides" help:"Number of sides" default:"6" min:"2" max:"1000"`
	}
	h.Command(framework.Typed(framework.Metadata{Name: "die", Description: "Roll a die"},
		func(c *framework.Context, a args) error { return c.Replyf("%d", 1+rand.IntN(a.Sides)) }))
	return nil
}
