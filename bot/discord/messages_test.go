package discord

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/framework"
)

func TestWhichMessagesRun(t *testing.T) {
	bubble(t, replying(framework.Reply{Text: "went"}), func(r *rig) {
		r.say("!go")
		r.expect("POST channels/21/messages content:went parse:[] message_id:101 fail_if_not_exists:false enforce_nonce:true")
		for _, text := range []string{"<@7> go", "<@!7> go", "<@&12> go"} {
			r.say(text)
			r.expect("went")
		}
		r.say("!go", `"type":19,"referenced_message":{"content":"x","author":{"bot":true},"components":[{"type":17}]}`)
		r.say("go", `"guild_id":"","member":null,"channel_id":"40"`)
		r.expect("channels/21/", "channels/40/")

		for _, field := range []string{`"author":{"id":"61","bot":true}`, `"webhook_id":"3"`, `"type":18`, `"member":null`} {
			r.say("!go", field)
		}
		r.say("go", `"referenced_message":{"content":"!go"}`)
		r.feed("MESSAGE_UPDATE", "%s", r.message("!go", `"edited_timestamp":null`))
		r.expect()

		r.feed("MESSAGE_UPDATE", "%s", r.message("!go", `"edited_timestamp":"`+time.Now().Format(time.RFC3339)+`"`))
		r.expect("went")
	})
}

func TestRepliesFallBack(t *testing.T) {
	bubble(t, replying(framework.Reply{Embeds: []framework.Embed{{Title: "card"}}}), func(r *rig) {
		r.say("!go")
		r.expect("embeds:[{title:card}] message_reference")
		r.say("!go", `"channel_id":"22"`)
		r.expect("content:**card** ~embeds ~message_reference")
		_, err := r.Send(r.t.Context(), "22", framework.Reply{Embeds: []framework.Embed{{Title: "card"}}})
		equal(r.t, "error", err, nil)
		r.expect("content:**card** ~embeds")

		r.answers["message_reference"] = `400 {"code":160002}`
		r.answers["embeds ~message_reference"] = `403 {"code":50013}`
		r.say("!go")
		r.expect("embeds message_reference", "embeds ~message_reference", "content:**card**")
	})
}

func TestNoncesDifferByPartAndRepeatByKey(t *testing.T) {
	bubble(t, func(*framework.Host) {}, func(r *rig) {
		send := func(key string) (nonces []string) {
			id, err := r.Send(r.t.Context(), "21", framework.Reply{Text: strings.Repeat("x", 2001), Key: key})
			equal(r.t, "error", err, nil)
			equal(r.t, "ID", id, "900")
			for _, call := range r.expect("nonce:", "nonce:") {
				_, nonce, _ := strings.Cut(call, "nonce:")
				nonces = append(nonces, nonce)
			}
			return nonces
		}
		first, again := send("k"), send("k")
		equal(r.t, "second sending", [2]string(again), [2]string(first))
		equal(r.t, "parts share a nonce", first[0] == first[1], false)
		equal(r.t, "replies without a key share one", send("")[0] == send("")[0], false) //nolint:staticcheck // each call sends anew
	})
}

func TestUnknownChannelsAreFetchedAndFailClosed(t *testing.T) {
	bubble(t, replying(framework.Reply{Text: "went"}), func(r *rig) {
		r.answers["GET channels/50"] = `200 {"id":"50","guild_id":"1","type":11,"parent_id":"23"}`
		r.answers["GET channels/51"] = `200 {"id":"51","guild_id":"2"}`
		r.answers["GET channels/52"] = `403 {"code":50001}`
		r.answers["GET channels/53"] = `404 no such page`
		for range 2 {
			c, err := r.Channel(r.t.Context(), "1", "50")
			equal(r.t, "error", err, nil)
			equal(r.t, "channel", c, framework.Channel{ID: "50", Kind: framework.KindThread, ParentID: "23"})
		}
		r.expect("GET channels/50")
		r.feed("THREAD_DELETE", `{"id":"50","guild_id":"1"}`)
		equal(r.t, "channels remembered", r.fetched.Len(), 0)

		for _, id := range []string{"51", "53", "../users/@me", ""} {
			_, err := r.Channel(r.t.Context(), "1", id)
			equal(r.t, id+" is not found", errors.Is(err, framework.ErrNotFound), true)
		}
		for range 2 {
			c, err := r.Channel(r.t.Context(), "1", "52")
			equal(r.t, "error", err, nil)
			equal(r.t, "a refused channel", c, framework.Channel{ID: "52", Kind: framework.KindThread, Hidden: true})
		}
		r.expect("GET channels/51", "GET channels/53", "GET channels/52")
		r.say("!go", `"channel_id":"52"`)
		for _, call := range r.calls {
			equal(r.t, "the command ran", matches(call, "content:went"), false)
		}
	})
}

func TestWhoCanWrite(t *testing.T) {
	bubble(t, replying(framework.Reply{Text: "went"}), func(r *rig) {
		r.answers["thread-members/61"] = `404 {"code":10007}`
		r.answers["guilds/1/members/61"] = `200 {"user":{"id":"61"},"communication_disabled_until":"2001-01-01T00:00:00+00:00"}`
		can := func(channelID, userID string) bool {
			ok, err := r.CanWrite(r.t.Context(), "1", channelID, framework.Member{ID: userID})
			equal(r.t, "error", err, nil)
			return ok
		}
		equal(r.t, "a text channel", can("21", "61"), true)
		equal(r.t, "a forum", can("23", "5"), false)
		equal(r.t, "a private thread's member", can("31", "60"), true)
		equal(r.t, "an outsider", can("31", "61"), false)

		bits, err := r.Permissions(r.t.Context(), "1", "21", "61")
		equal(r.t, "error", err, nil)
		equal(r.t, "permissions in a timeout", bits, 1024|65536)
		equal(r.t, "writing in a timeout", can("21", "61"), false)
	})
}

func TestAttachmentsHaveALimit(t *testing.T) {
	show := command("show", func(c *framework.Context, _ struct{}) error {
		data, err := c.Message.Attachments[0].Read(c)
		if err != nil {
			return err
		}
		return c.Reply(string(data))
	})
	bubble(t, show, func(r *rig) {
		r.answers["GET /small"] = "200 hello"
		r.answers["GET /large"] = "200 " + strings.Repeat("x", maxAttachmentSize+1)
		r.say("!show", `"attachments":[{"filename":"a","size":5,"url":"http://files.invalid/small"}]`)
		r.expect("GET /small", "content:hello")
		r.say("!show", `"attachments":[{"filename":"a","size":5,"url":"http://files.invalid/large"}]`)
		r.expect("GET /large", "too large")
		r.say("!show", `"attachments":[{"filename":"a","size":99999999,"url":"http://files.invalid/large"}]`)
		r.expect("too large")
	})
}

func TestCommandsWhereTheBotMayNotPostDrawFewRefusals(t *testing.T) {
	const channel = `{"id":"21","guild_id":"1","type":0,"permission_overwrites":[{"id":"7","type":1,"allow":"0","deny":"%d"}]}`
	bubble(t, replying(framework.Reply{Text: "went"}), func(r *rig) {
		r.feed("CHANNEL_UPDATE", channel, discordgo.PermissionSendMessages)
		r.answer("channels/21", `403 {"code":50013}`)
		for range 3 {
			r.say("!go")
		}
		r.say("!go", `"channel_id":"22"`)
		r.expect("channels/21", "channels/22")

		r.answer("channels/21", `200 {"id":"900"}`)
		r.feed("CHANNEL_UPDATE", channel, 0)
		r.say("!go")
		r.expect("went")

		// The event that gives the permission back is lost.
		r.feed("CHANNEL_UPDATE", channel, discordgo.PermissionSendMessages)
		time.Sleep(confirmedFor)
		r.say("!go")
		r.say("!go")
		r.expect("went", "went")
	})
}
