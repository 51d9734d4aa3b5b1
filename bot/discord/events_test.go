package discord

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/framework"
)

func TestEveryEventDecodesToItsType(t *testing.T) {
	for name, kind := range eventKinds() {
		event, err := kind.decode([]byte(`{"id":"1"}`))
		equal(t, name+": error", err, nil)
		if kind.pointer == nil {
			equal(t, name+": type", reflect.TypeOf(event), reflect.TypeFor[json.RawMessage]())
			continue
		}
		equal(t, "name of "+kind.pointer.String(), eventName(event), name)
	}
}

func TestListenersGetWholeEvents(t *testing.T) {
	heard := make(chan string, 10)
	setup := func(h *framework.Host) {
		On(h, func(s *framework.Scope, e *discordgo.MessageCreate) error {
			heard <- s.GuildID + " " + e.Content + " " + e.Member.Mention() + " " + e.ReferencedMessage.Content
			return nil
		})
		On(h, func(s *framework.Scope, e *discordgo.GuildCreate) error {
			a, _ := From(s.Bot)
			g, _ := a.Guild(s.GuildID)
			heard <- g.Name + " " + e.Presences[0].Activities[0].ApplicationID
			return nil
		})
		On(h, func(_ *framework.Scope, e *discordgo.InteractionCreate) error {
			heard <- e.Token + " " + e.MessageComponentData().CustomID
			return nil
		})
		h.OnEvent("MESSAGE_POLL_VOTE_ADD", func(_ *framework.Scope, e any) error {
			heard <- string(e.(json.RawMessage))
			return nil
		})
	}
	bubble(t, setup, func(r *rig) {
		equal(r.t, "guild", <-heard, "Club 123")
		r.say("chatter", `"referenced_message":{"content":"earlier","components":[{"type":1,"components":[{"type":18}]},{"type":17}]}`)
		equal(r.t, "message", <-heard, "1 chatter <@!60> earlier")
		r.interact(buttonPress, `{"custom_id":"own"}`)
		equal(r.t, "interaction", <-heard, "tok own")
		r.feed("MESSAGE_POLL_VOTE_ADD", `{"guild_id":"1"}`)
		equal(r.t, "vote", <-heard, `{"guild_id":"1"}`)
		r.expect()
		equal(r.t, "intents", r.intentsFor(r.inbox.Events()), baseIntents|1<<24|1<<25)
	})
}

func TestOnRefusesOtherTypes(t *testing.T) {
	a, _ := New(Options{Token: "secret", APIURL: "http://api.invalid"})
	_, err := newRouter(t.Context(), a, func(h *framework.Host) {
		On(h, func(*framework.Scope, *discordgo.Member) error { return nil })
	})
	if err == nil || !strings.Contains(err.Error(), "discordgo.Member is no gateway event") {
		t.Errorf("got %v", err)
	}
}

func TestAMisspeltEventIsWarnedOf(t *testing.T) {
	bubble(t, func(h *framework.Host) {
		for _, name := range []string{"GUILD_MEMBER_JOIN", "ENTITLEMENT_CREATE"} {
			h.OnEvent(name, func(*framework.Scope, any) error { return nil })
		}
	}, func(r *rig) { r.expectLog("GUILD_MEMBER_JOIN spelling ~ENTITLEMENT") })
}
