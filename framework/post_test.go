package framework_test

import (
	"testing"

	"github.com/usher-bot/usher/framework"
)

func TestAScreenSeesTheTextsOfSelectMenus(t *testing.T) {
	r := rigOf(t, open("p", func(h *framework.Host) {
		h.Screen(func(c *framework.Context) error { return framework.UserErrorf("Saw %q.", c.Raw) })
		h.Command(does(named("menu"), func(c *framework.Context) error {
			return c.RequireMayPost("", framework.Reply{Selects: []framework.Select{{
				Placeholder: "a", Options: []framework.SelectOption{{Label: "b", Description: "c"}},
			}}})
		}))
	}))
	r.is(r.send("!menu"), `Saw "a\nb\nc".`)
}
