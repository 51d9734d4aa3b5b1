package framework_test

import (
	"testing"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/storage"
)

// Messages on Discord keep such an ID for good, so no release may read it otherwise.
func TestAButtonOfReleaseTwoStillWorks(t *testing.T) {
	const id = `*bzF6wfuq_WOAZAAmenu:pick:{"Role":"7"}`
	store := storage.NewMemory()
	if err := store.Update(t.Context(), "seal", func(tx storage.Tx) error { return tx.Put("key", []byte("fixture")) }); err != nil {
		t.Fatal(err)
	}
	r := newRig(t, framework.Options{Store: store}, open("menu", func(h *framework.Host) {
		h.Command(says(named("menu"), ""))
		framework.NewAction(h, "pick", "menu.command.menu", func(c *framework.Context, data struct{ Role string }) error {
			return c.Reply("picked " + data.Role)
		})
	}))
	<-r.inbox().HandlePress(r.message(""), id, r.respond)
	r.is(r.text(), "picked 7")
}
