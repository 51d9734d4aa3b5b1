package discord

import (
	"errors"
	"strings"
	"testing"

	"github.com/usher-bot/usher/framework"
)

func TestEdit(t *testing.T) {
	bubble(t, func(*framework.Host) {}, func(r *rig) {
		edit := func(channelID, messageID string, reply framework.Reply) error {
			return r.inbox.Bot().Adapter().Edit(r.t.Context(), channelID, messageID, reply)
		}
		equal(r.t, "text", edit("21", "900", framework.Reply{Text: "new"}), nil)
		equal(r.t, "embed", edit("22", "900", framework.Reply{Embeds: []framework.Embed{{Title: "card"}}}), nil)
		r.expect("PATCH channels/21/messages/900 content:new components:[] parse:[]", "PATCH channels/22/messages/900 card embeds:[]")

		equal(r.t, "too long", edit("21", "900", framework.Reply{Text: strings.Repeat("x", 2001)}) != nil, true)
		r.answer("PATCH", `404 {"code":10008}`)
		for _, id := range []string{"../1", "901"} {
			equal(r.t, id, errors.Is(edit("21", id, framework.Reply{Text: "new"}), framework.ErrNotFound), true)
		}
		r.expect("PATCH channels/21/messages/901")
	})
}

func TestSendDM(t *testing.T) {
	bubble(t, command("go", func(c *framework.Context, _ struct{}) error {
		_, err := c.SendDM(c.Message.Sender.ID, framework.Reply{Text: "psst"})
		return err
	}), func(r *rig) {
		r.say("!go")
		r.expect("POST users/@me/channels recipient_id:60", "POST channels/900/messages content:psst")
	})
}
