package framework_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/storage"
)

func pinger() plugin { return with("p", says(named("ping"), "pong"), says(adminTier("ban"), "banned")) }

func TestWhatStartsACommand(t *testing.T) {
	r := rigOf(t, pinger())
	for _, text := range []string{
		"!ping", "!Ping", "! ping", "！ｐｉｎｇ", "\u200e!\u200bping\u00a0", "!ping\n",
		"<@100> ping", "<@100>ping", "<@100>, ping", "<@100> !ping", "\u200e＜＠100＞ ping",
	} {
		r.is(text+" → "+r.send(text), text+" → pong")
		if !r.inbox().Wants("1", text) {
			t.Errorf("the fast path drops %q", text)
		}
	}
	for _, text := range []string{"ping", "!", "!!!", "?ping", "<@200> ping", "say !ping", "!weather", "!bna", ""} {
		r.is(text+" → "+r.send(text), text+" → ")
	}
	for _, text := range []string{"just chatter", "<@200> hello", "<@1000> ping"} {
		if r.inbox().Wants("1", text) {
			t.Errorf("%q is wanted though nobody listens", text)
		}
	}
	r.is(r.dm("ping"), "pong")
	r.is(r.dm("!ping"), "pong")
	r.is(r.send("<@100>"), "My prefix here is `!`. Try `!help`.")
}

func TestTheFastPathDropsNothingThatIsAnswered(t *testing.T) {
	r := rigOf(t, pinger())
	pieces := []string{"", "!", "！", " ", "\u200b", "\u3164", "<@100>", "＜@100>", "<\u200e@100>", "<@200>", ",", "x"}
	for _, first := range pieces {
		for _, second := range pieces {
			text := first + second + "ping"
			m := r.from(text, text) // each from another sender, whom no earlier slip has silenced
			if answer := r.deliver(m); answer != "" && !r.inbox().Wants("1", text) {
				t.Errorf("the fast path drops %q, which is answered with %q", text, answer)
			}
		}
	}
}

func TestUnknownCommands(t *testing.T) {
	r := rigOf(t, pinger())
	r.is(r.send("!pign"), "") // it may be another bot's
	r.is(r.send("<@100> pign"), "There is no command `pign`. Did you mean `!ping`?")
	r.is(r.deliver(r.from("9", "<@100> bna")), "There is no command `bna`. Did you mean `!ban`?")
	r.is(r.send("<@100> bna"), "There is no command `bna`. Try `!help`.")
	r.is(r.dm("`@everyone`"), "There is no command `ˋ@everyoneˋ`. Try `!help`.")
}

func TestPrefixIsKeptPerGuild(t *testing.T) {
	opts := framework.Options{Store: storage.NewMemory()}
	r := newRig(t, opts, pinger())
	bot := r.inbox().Bot()
	for _, bad := range []string{" ", "\u200b", "a\nb", strings.Repeat("x", 17)} {
		if err := bot.SetPrefix(t.Context(), "1", bad); err == nil {
			t.Errorf("prefix %q was accepted", bad)
		}
	}
	if err := bot.SetPrefix(t.Context(), "1", "p"); err != nil {
		t.Fatal(err)
	}
	r = newRig(t, opts, pinger())
	r.is(r.send("!ping"), "")
	r.is(r.send("Pping"), "pong")
	r.is(r.send("<@100> ping"), "pong")
	r.is(r.send("<@100>"), "My prefix here is `p`. Try `phelp`.")
	r.is(r.inbox().Bot().Prefix("2"), "!")
}

func edit(m framework.Message, text string, after time.Duration) framework.Message {
	m.Text, m.Edited = text, m.Sent.Add(after)
	return m
}

func TestAnEditDoesNotRepeatWork(t *testing.T) {
	bubble(t, "forgotten", func(t *testing.T) {
		r := rigOf(t, pinger())
		ran, mended := r.message("!ping"), edit(r.message("chatter"), "!ping", time.Second)
		r.is(r.deliver(ran)+r.deliver(mended), "pongpong")
		pass(2 * time.Second)
		for range 16384 {
			r.send("!ping")
		}
		r.is(r.deliver(edit(ran, "!Ping", time.Second))+r.deliver(mended), "")
		pass(time.Second)
		r.is(r.deliver(edit(r.message("chatter"), "!ping", time.Second)), "pong")
	})
	bubble(t, "pinned days later", func(t *testing.T) {
		r := rigOf(t, pinger())
		m := edit(r.message("chatter"), "!ping", time.Second)
		pass(48 * time.Hour)
		r.is(r.deliver(m), "")
	})
	bubble(t, "after a reply that failed", func(t *testing.T) {
		r := rigOf(t, pinger())
		m := r.message("!ping")
		r.is(string(<-r.inbox().HandleMessage(m, mayNotPost)), "error")
		r.is(r.deliver(edit(m, "!Ping", time.Second)), "")
	})
}

func mayNotPost(context.Context, framework.Reply) (string, error) {
	return "", errors.New("missing permissions")
}

// poster is a platform whose posts the test reads.
type poster struct {
	platform
	posts chan framework.Reply
}

func (p poster) Send(_ context.Context, _ string, reply framework.Reply) (string, error) {
	p.posts <- reply
	return "sent", nil
}

func TestABuiltInDoesNotDependOnWhichBotIsFirst(t *testing.T) {
	whoami := func(c *framework.Context) error { return c.Replyf("owner: %t", c.IsOwner()) }
	asks := does(named("ask"), func(c *framework.Context) error {
		_, err := c.Respond(framework.Reply{Text: fmt.Sprint("owner: ", c.IsOwner()), Buttons: []framework.Button{{Label: "Again", Press: whoami}}})
		return err
	})
	bots, posts := twoBots(nil, nil), make(chan framework.Reply, 1)
	bots[1].Adapter, bots[1].Owners = poster{posts: posts}, []string{"8"}
	r := newRig(t, framework.Options{Builtins: with("system", asks), Bots: bots}, with("p", does(named("own"), whoami)))

	r.is(string(<-r.inbox().HandleMessage(r.from("8", "!ask"), mayNotPost)), "ok")
	post := <-posts
	r.is(post.Text, "owner: true")
	<-r.router.Inboxes()[1].HandlePress(r.from("8", ""), post.Buttons[0].ID, r.respond)
	r.is(r.text(), "owner: true")
	<-r.inbox().HandleMessage(r.from("8", "!own"), r.respond)
	r.is(r.text(), "owner: false")
}

func TestOneMessageRunsOnce(t *testing.T) {
	r := rigOf(t, pinger())
	m := r.message("!ping")
	r.is(r.deliver(m), "pong")
	r.is(r.deliver(m), "")
	r.is(r.deliver(edit(m, "!Ping", time.Second)), "")

	m = r.message("!ping oops")
	r.has(r.deliver(m), "I did not expect `oops`")
	r.is(r.deliver(edit(m, "!ping oops", time.Second)), "")
	r.is(r.deliver(edit(m, "!ping", 2*time.Second)), "pong")
	r.is(r.deliver(edit(m, "!ping", 2*time.Second)), "")
	r.is(r.deliver(m), "")
	r.is(r.deliver(edit(m, "!PING", 3*time.Second)), "")

	r.is(r.deliver(edit(r.message("chatter"), "!ping", time.Minute)), "pong")
	r.is(r.deliver(edit(r.message("chatter"), "!ping", 61*time.Second)), "")

	beforeStart := r.message("!ping")
	beforeStart.Sent = beforeStart.Sent.Add(-30 * time.Second)
	r.is(r.deliver(edit(beforeStart, "!Ping", 40*time.Second)), "")
}

func TestRepeatedRefusalsGoUnanswered(t *testing.T) {
	bubble(t, "five in ten seconds", func(t *testing.T) {
		r := rigOf(t, pinger())
		for range 5 {
			r.is(r.deliver(r.from("5", "!ban")), "You need p.command.ban to use ban.")
			pass(2 * time.Second)
		}
		r.is(r.deliver(r.from("5", "!ban")), "")
		r.is(r.deliver(r.from("5", "!ping extra")), "")
		r.is(r.deliver(r.from("5", "!ping")), "pong")
		r.has(r.deliver(r.from("6", "!ban")), "You need")
		pass(30 * time.Second)
		r.has(r.deliver(r.from("5", "!ban")), "You need")
	})
	bubble(t, "spaced out", func(t *testing.T) {
		r := rigOf(t, pinger())
		for range 10 {
			r.has(r.deliver(r.from("5", "!ban")), "You need")
			pass(3 * time.Second)
		}
	})
}

func TestTwoBotsShareAGuild(t *testing.T) {
	whoami := does(named("whoami"), func(c *framework.Context) error {
		return c.Replyf("%s of %d, %d commands", c.Bot.Name(), len(c.Addressed()), len(c.Commands()))
	})
	r := newRig(t,
		framework.Options{Builtins: with("system", whoami), Bots: twoBots([]string{"p", "both"}, []string{"q", "both"})},
		with("p", says(named("tag"), "p")), with("q", says(named("tags"), "q")), with("both", says(named("hi"), "hi")))
	r.is(r.send("!tag"), "p")
	r.is(r.send("!tags"), "q")
	r.is(r.send("!hi"), "hi|hi")
	r.is(r.send("!whoami"), "a of 2, 4 commands")
	r.is(r.send("<@200> whoami"), "b of 1, 3 commands")
	r.is(r.send("!whoamo"), "")
	r.is(r.send("<@200> whoamo"), "There is no command `whoamo`. Did you mean `!whoami`?")

	for text, want := range map[string]string{"hi": "hi", "tags": "q", "<@200> whoami": "b of 1, 3 commands", "nope": "There is no command `nope`. Try `!help`."} {
		m := r.message(text)
		m.Console = true
		r.is(r.deliver(m), want)
	}

	m := r.message("!whoami")
	r.deliver(m)
	m.Text, m.Edited = "!WHOAMI", m.Sent.Add(time.Second)
	r.is(r.deliver(m), "")
}

func TestQuotedTextCannotBreakOut(t *testing.T) {
	r := &rig{t: t}
	r.is(framework.Code("a`\n# b\u202e"), "`aˋ # b`")
	r.is(framework.Code(""), "` `")
	r.is(framework.Code(strings.Repeat("é", 300)), "`"+strings.Repeat("é", 200)+"…`")
	r.is(framework.Escape("# *a*_[b](c)\n<@1>"), `\# \*a\*\_\[b](c) \<@1>`)
}
