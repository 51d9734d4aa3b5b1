package tests

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	fake "github.com/usher-bot/usher/tests/internal/fakediscord"
)

func TestATokenInTheEnvironmentIsEnough(t *testing.T) {
	w := newWorld(t)
	w.env = []string{"DISCORD_TOKEN= Bot " + w.bot.Token + " "}
	w.write("config.toml", "[[bots]]\napi_url = '"+w.discord.URL+"'\n")
	w.launch().stdin.Close() // The end of its input does not stop a bot.
	w.await(fake.Ready)
	w.as(w.alice).ask("!ping").want("Pong")
}

func TestWaysToCallACommand(t *testing.T) {
	w := newWorld(t)
	w.start()
	for _, text := range []string{
		"!ping", "!Ping", "! ping", "！ping", "\u200b!ping\u00a0",
		"<@" + w.bot.ID + "> ping", "<@!" + w.bot.ID + "> ping", w.botRole.Mention() + " ping", w.bot.Mention() + "ping",
	} {
		w.as(w.alice).ask(text).want("Pong")
	}
}

func TestTextAsPeopleTypeIt(t *testing.T) {
	w := newWorld(t)
	w.start()
	for text, want := range map[string][]string{
		`!args send <#42> "你好\n \"世界\""`: {"send", "<#42>", "你好\n \"世界\""},
		"!args “red fox” b":              {"red fox", "b"},
		`!args it’s dog's 5"`:            {"it’s", "dog's", `5"`},
		"！args\u3000東京\u3000大阪":          {"東京", "大阪"},
		"!args \u200ea\u200f\u00a0b":     {"a", "b"},
		"!args 👩\u200d👩\u200d👧":          {"👩\u200d👩\u200d👧"},
		"!args\na\nb":                    {"a", "b"},
	} {
		answer := w.as(w.alice).ask(text).Text()
		var got []string
		if err := json.Unmarshal([]byte(strings.TrimPrefix(strings.Trim(answer, "`"), "json")), &got); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q gave %s, want %q", text, answer, want)
		}
	}
	for _, text := range []string{"a\nb", `C:\new\\dir \d+`, `-1 is "cold`, "```go\nif a < b && c {\n\treturn\n}\n```"} {
		w.as(w.alice).ask("!echo " + text).wantExactly(text)
	}
}

func TestRepliesPingNobody(t *testing.T) {
	w := newWorld(t)
	mods := w.guild.AddRole("mods", 0)
	w.startWithSlash()
	everybody := "@everyone @here " + mods.Mention() + " " + w.bob.Mention()
	alice := w.as(w.alice)
	alice.ask("!echo " + everybody).wantExactly(everybody).wantNoPings()
	alice.ask("!help " + mods.Mention()).wantNoPings()
	alice.slash("echo", fake.Args{"text": everybody}).wantExactly(everybody).wantNoPings()
}

func TestWhatIsNotACommandIsIgnored(t *testing.T) {
	w := newWorld(t)
	stranger := w.discord.AddBot("stranger")
	w.guild.Invite(stranger)
	w.start()
	const pinNotice = 6
	stranger.Say(w.general, "!ping")
	w.alice.Send(w.general, fake.Draft{Content: "!ping", Webhook: true})
	w.alice.Send(w.general, fake.Draft{Content: "!ping", Type: pinNotice})
	for _, text := range []string{"ping", "!", "!play despacito", "say !ping", w.bob.Mention() + " ping"} {
		w.as(w.alice).say(text)
	}
	w.as(w.alice).ask("!echo !ping").wantExactly("!ping")
	w.as(w.alice).wantSilence()
}

func TestANearMissGetsASuggestionWhereThatIsOn(t *testing.T) {
	w := newWorld(t)
	w.start()
	w.as(w.alice).say("!pnig")
	w.as(w.alice).wantSilence()
	w.as(w.admin).ask("!plugin set system suggestions on").want("suggestions")
	w.as(w.alice).ask("!pnig").want("ping").wantWithout("Pong")
}

func TestOneMessageRunsOnce(t *testing.T) {
	w := newWorld(t)
	w.start()
	alice := w.as(w.alice)
	message := alice.say("!echo https://example.com")
	message.Redeliver()
	message.AddLinkPreview()
	alice.next().want("example.com")
	message.Edit("!echo again")
	alice.wantSilence()
}

func TestAnEditRunsACommandThatHasNotRun(t *testing.T) {
	w := newWorld(t)
	w.start()
	alice := w.as(w.alice)
	alice.say("echo forgot the prefix").Edit("!echo remembered")
	alice.next().wantExactly("remembered")

	mistake := alice.say("!roll many")
	alice.next().want("sides")
	mistake.AddLinkPreview()
	mistake.Edit("!echo mended")
	alice.next().wantExactly("mended")
}

func TestAReplyToNewerComponentsIsRead(t *testing.T) {
	w := newWorld(t)
	w.start()
	const container, textDisplay = 17, 10
	modern := w.bob.Send(w.general, fake.Draft{Components: []fake.Component{
		{Type: container, Components: []fake.Component{{Type: textDisplay, Content: "!echo nested"}}},
	}})
	w.alice.Send(w.general, fake.Draft{Content: "!echo outer", ReplyTo: modern})
	w.as(w.alice).next().wantExactly("outer")
}

func TestDirectMessages(t *testing.T) {
	w := newWorld(t)
	w.start()
	alice := w.as(w.alice).in(w.dm(w.alice))
	alice.ask("ping").want("Pong")
	alice.ask("!help").want("ping")
	alice.ask("tag list").want("server")
}

func TestAForgottenPrefix(t *testing.T) {
	w := newWorld(t)
	w.start()
	w.as(w.admin).ask("!prefix ??").want("??")
	w.as(w.admin).ask(`??prefix ""`).wantWithout("is now").want("empty")
	w.as(w.alice).say("!ping")
	w.as(w.alice).ask(w.bot.Mention()).want("??")
	w.as(w.alice).ask("??ping").want("Pong")
}

func TestABadCallSpendsNoCooldown(t *testing.T) {
	w := newWorld(t)
	w.start()
	w.as(w.alice).ask("!roll -1").want("sides", "2")
	w.as(w.alice).ask("!roll 777").want("You rolled")
}

func TestRepeatedRefusalsGoUnanswered(t *testing.T) {
	w := newWorld(t)
	w.start()
	alice := w.as(w.alice)
	for range 7 {
		alice.say("!pm list")
	}
	for range 5 {
		alice.next().wantRefusal("system.command.pm.list")
	}
	alice.wantSilence()
	w.as(w.bob).ask("!pm list").wantRefusal("system.command.pm.list")
}
