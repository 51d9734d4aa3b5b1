package tests

import (
	"fmt"
	"strings"
	"testing"

	fake "github.com/usher-bot/usher/tests/internal/fakediscord"
)

func TestLongTextIsSplitOrSentAsAFile(t *testing.T) {
	w := newWorld(t)
	w.useCustomBot("lab")
	w.startWithSlash()
	alice := w.as(w.alice)
	wantThreeBlocks := func(next func() reply) {
		t.Helper()
		var joined string
		for range 3 {
			text := next().Text()
			wantEqual(t, "fences in one message", strings.Count(text, "```"), 2)
			joined += strings.TrimSuffix(strings.TrimPrefix(text, "```\n"), "```")
		}
		wantEqual(t, "the joined text", joined, numberedLines(100))
	}
	alice.say("!lines 100")
	wantThreeBlocks(alice.next)
	call := alice.call("lines", fake.Args{"count": 100})
	wantThreeBlocks(func() reply { return alice.answer(call) })

	for _, r := range []reply{alice.ask("!lines 1000"), alice.slash("lines", fake.Args{"count": 1000})} {
		wantContains(t, r.file(), numberedLines(1000))
	}
}

// The fake refuses an embed, file or reference that the bot may not send.
func TestRepliesKeepToWhatTheBotMayDo(t *testing.T) {
	w := newWorld(t)
	w.useCustomBot("lab")
	w.startWithSlash()
	admin := w.as(w.admin)
	wantCard := func(embeds int) {
		t.Helper()
		wantEqual(t, "embeds", len(admin.ask("!card").want("Weather", "Sunny", "Wind", "Calm").Embeds), embeds)
		wantEqual(t, "embeds by slash, which needs no permission", len(admin.slash("card", nil).want("Weather").Embeds), 1)
	}
	wantCard(1)
	wantEqual(t, "the answer quotes the question", admin.ask("!ping").ReplyTo != nil, true)

	w.general.Overwrite(w.botRole.ID, 0, fake.EmbedLinks|fake.AttachFiles|fake.ReadMessageHistory)
	wantCard(0)
	admin.ask("!pm export").want("Attach Files")
}

func TestAReplyArrivesWhenItsQuestionIsGone(t *testing.T) {
	w := newWorld(t)
	w.start()
	w.alice.Send(w.general, fake.Draft{Content: "!ping", Fleeting: true})
	w.as(w.alice).next().want("Pong")
}

func TestPagesTurnForTheSenderWhileTheyMay(t *testing.T) {
	w := newWorld(t)
	w.start()
	admin, alice := w.as(w.admin), w.as(w.alice)
	admin.askf("!pm add system.command.pm.list * %s allow", w.alice.Mention()).want("rule 1")
	first := alice.ask("!pm nodes").want("Page 1 of")
	second := alice.press(first, "Next").want("Page 2 of")
	wantEqual(t, "the message that the page is in", second.ID, first.ID)
	alice.ask("!pm nodes page 2").wantExactly(second.Text())
	first = alice.press(second, "Previous").wantExactly(first.Text())

	w.as(w.bob).press(first, "Next").want("This button is for").wantPrivate()
	admin.ask("!pm remove single 1")
	alice.press(first, "Next").wantRefusal("system.command.pm.list").wantPrivate()
}

func TestAPluginsButtonIsCheckedAtEachPress(t *testing.T) {
	w := newWorld(t)
	w.useCustomBot("lab")
	p := w.start()
	vote, bob := w.as(w.alice).ask("!vote"), w.as(w.bob)
	bob.press(vote, "Yes").wantExactly("bob voted.")
	w.as(w.admin).askf("!pm add lab.* * %s deny", w.bob.Mention()).want("rule 1")
	bob.press(vote, "Yes").wantRefusal("lab.command.vote").wantPrivate()

	p.stop()
	w.start()
	w.as(w.alice).press(vote, "Yes").want("expired").wantPrivate()
}

// The fake refuses any page, and any slash menu, that is beyond Discord's limits.
func TestHelpReachesEveryCommandAndFlagOfACrowd(t *testing.T) {
	w := newWorld(t)
	w.useCustomBot("crowd")
	w.startWithSlash()
	alice := w.as(w.alice)
	allPages := func(text string) string {
		page := alice.ask(text)
		all := page.Text()
		for strings.Contains(page.Text(), "for more.") {
			page = alice.press(page, "Next")
			all += page.Text()
		}
		return all
	}
	commands, flags := allPages("!help"), allPages("!help flags")
	for i := range crowdCommands - 1 {
		wantEqual(t, fmt.Sprint("entries of command ", i), strings.Count(commands, fmt.Sprintf("!job%03d", i)), 1)
	}
	for i := range crowdFlags {
		wantContains(t, flags, fmt.Sprintf("--flag%02d", i))
	}
	alice.ask("!job298").wantExactly("Worked.")
	alice.ask("!flags --flag39").wantExactly("true")
	w.as(w.admin).slash("pm list", nil).want("No rules")
}

func TestAPluginEditsItsReplyAndSendsADM(t *testing.T) {
	w := newWorld(t)
	w.useCustomBot("lab")
	w.start()
	alice, dm := w.as(w.alice), w.dm(w.alice)
	alice.ask("!mend").want("Draft")
	edited, err := w.general.Edits.Next(soon(t))
	if err != nil {
		t.Fatal(err)
	}
	reply{edited, t}.wantNoPings().wantExactly("Final, @everyone")
	wantEqual(t, "buttons left", len(edited.Buttons()), 0)
	alice.in(dm).next().wantExactly("Mended.")
}
