package discord

import (
	"fmt"
	"testing"
	"time"

	"github.com/usher-bot/usher/framework"
)

func TestAnInteractionThatWasHeldUpIsDeferredBeforeItRuns(t *testing.T) {
	bubble(t, replying(framework.Reply{Text: "went"}), func(r *rig) {
		const discordEpoch = 1420070400000
		time.Sleep(time.Until(time.UnixMilli(discordEpoch).Add(time.Hour)))
		heldUp := func() string {
			return fmt.Sprintf(`"id":"%d"`, (time.Now().Add(-2*time.Second).UnixMilli()-discordEpoch)<<22)
		}
		r.interact(slashCommand, `{"type":1,"name":"go"}`, heldUp())
		r.expect("callback {type:5}", "PATCH @original went")
		r.answer("callback", `404 {"code":10062}`)
		r.interact(slashCommand, `{"type":1,"name":"go"}`, heldUp())
		r.expect("callback {type:5}")
	})
}

func TestAGuildThatIsAwaitedIsNotOneWithoutTheBot(t *testing.T) {
	bubble(t, replying(framework.Reply{Text: "went"}), func(r *rig) {
		call := func(want string) {
			r.interact(slashCommand, `{"type":1,"name":"go"}`)
			r.expect(want)
		}
		r.feed("GUILD_DELETE", `{"id":"1","unavailable":true}`)
		call("moment ~authorize")
		r.feed("GUILD_DELETE", `{"id":"1"}`)
		call("authorize")
		r.feed("READY", `{"user":{"id":"7"},"guilds":[{"id":"1","unavailable":true}]}`)
		call("moment ~authorize")
	})
}

func TestAPostThatComesBeforeItsThreadHasItsTitle(t *testing.T) {
	repeat := func(h *framework.Host) {
		h.Listen(framework.Listener{Handle: func(c *framework.Context) error { return c.Reply(c.Raw) }})
	}
	bubble(t, repeat, func(r *rig) {
		r.answers["GET channels/50"] = `200 {"id":"50","guild_id":"1","type":11,"parent_id":"23","name":"title"}`
		r.say("body", `"id":"50","channel_id":"50"`)
		r.expect("GET channels/50", `content:body\ntitle`)
	})
}
