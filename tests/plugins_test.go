package tests

import (
	"slices"
	"testing"

	fake "github.com/usher-bot/usher/tests/internal/fakediscord"
)

func TestTwoBotsShareAGuildAndAPrefix(t *testing.T) {
	w := newWorld(t)
	second := w.addBot("second")
	w.guild.Invite(second)
	w.configure(config{tables: w.botTable(second, "")})
	p := w.start()
	w.awaitOf(second, fake.Ready)
	alice, admin := w.as(w.alice), w.as(w.admin)
	alice.askf("%s ping", second.Mention()).wantFrom(second)
	alice.askf("%s ping", w.bot.Mention()).wantFrom(w.bot)

	admin.ask("!plugin disable remind --bot main").want("off")
	admin.ask("!plugin disable basics --bot second").want("off")
	alice.ask("!ping").want("Pong").wantFrom(w.bot)
	alice.ask("!remind 1s stretch").wantFrom(second)
	alice.nextPinging().want("stretch").wantFrom(second)

	admin.ask("!pm add x.y * * allow").want("rule 1")
	admin.askf("%s pm add x.z * * allow", second.Mention()).want("rule 2").wantFrom(second)

	p.enter("plugin list --guild " + w.guild.ID + "\n")
	p.printed("main")
	p.printed("second")
}

func TestAReminderSurvivesKillAndPingsOnlyItsAuthor(t *testing.T) {
	w := newWorld(t)
	p := w.start()
	alice := w.as(w.alice)
	alice.askf("!remind 4s tell @everyone and %s", w.bob.Mention())
	p.kill()

	w.start()
	pings := alice.nextPinging().want("tell @everyone").Pings
	if pings.Everyone || !slices.Equal(pings.Users, []string{w.alice.ID}) {
		t.Errorf("the reminder pings %+v, want only alice", pings)
	}
}

func TestARenamedCommandKeepsItsRules(t *testing.T) {
	w := newWorld(t)
	p := w.startWithSlash()
	w.as(w.admin).askf("!pm add basics.command.echo * %s deny", w.alice.Mention()).want("rule 1")
	p.stop()

	w.configure(config{tables: "[plugins.basics]\nrename = { echo = 'repeat' }\n"})
	w.startWithSlash()
	w.as(w.alice).ask("!repeat hello").wantRefusal("basics.command.echo")
	w.as(w.bob).ask("!repeat hello").wantExactly("hello")
	w.as(w.alice).slash("repeat", fake.Args{"text": "hello"}).wantRefusal("basics.command.echo")
}

func TestTagsStayInTheirGuild(t *testing.T) {
	w := newWorld(t)
	_, elsewhere := w.addGuild("Other", w.bot)
	w.start()
	w.as(w.alice).ask("!tag add plan meet at dawn")
	w.as(w.bob).ask("!tag show plan").want("meet at dawn")
	w.as(w.alice).in(elsewhere).ask("!tag show plan").wantWithout("meet at dawn")
}

func TestSayKeepsToWhereTheSenderMayWrite(t *testing.T) {
	w := newWorld(t)
	news, games := w.addChannel("news", fake.Text, nil), w.addChannel("games", fake.Text, nil)
	news.Overwrite(w.guild.ID, 0, fake.SendMessages)
	news.Overwrite(w.botRole.ID, fake.SendMessages, 0)
	_, elsewhere := w.addGuild("Other", w.bot)
	w.start()
	w.as(w.admin).askf("!pm add basics.command.say * %s allow", w.alice.Mention()).want("rule 1")

	alice := w.as(w.alice)
	alice.askf("!say %s forbidden", news.Mention())
	alice.askf("!say %s forbidden", elsewhere.Mention())
	alice.askf("!say %s hello", games.Mention())
	alice.in(games).next().wantExactly("hello")
}

func TestOnlyWelcomeAsksForTheMembersIntent(t *testing.T) {
	w := newWorld(t)
	w.start()
	intents := matching(&w.bot.Events, fake.Is(fake.Ready))[0].Intents
	wantEqual(t, "intents by default", intents, fake.IntentGuilds|fake.IntentGuildMessages|fake.IntentDirectMessages|fake.IntentMessageContent)
}

func TestWelcomeGreetsNewMembers(t *testing.T) {
	w := newWorld(t)
	door := w.addChannel("door", fake.Text, nil)
	w.configure(config{bot: "plugins = ['welcome']"})
	w.start()
	w.as(w.admin).askf("!welcome set %s", door.Mention()).want(door.Mention())
	carol := w.addMember("carol")
	w.as(carol).in(door).nextPinging().want(carol.Mention())
}

func TestFilterDeletesAndStopsMessages(t *testing.T) {
	w := newWorld(t)
	w.botRole.SetPermissions(fake.ManageMessages)
	w.configure(config{bot: "plugins = ['basics', 'filter']"})
	w.start()
	w.as(w.admin).askf("!pm add filter.links * %s deny", w.alice.Mention()).want("rule 1")
	w.as(w.bob).ask("!echo https://example.com").want("example.com")

	alice := w.as(w.alice)
	for _, send := range []func() *fake.Message{
		func() *fake.Message { return alice.say("!echo https://example.com") },
		func() *fake.Message { return alice.say("harmless").Edit("now https://example.com") },
	} {
		link := send()
		deleted, err := w.general.Deletions.Next(soon(t))
		if err != nil || deleted.ID != link.ID {
			t.Fatalf("deleted %+v (%v), want %q", deleted, err, link.Content)
		}
	}
	alice.wantSilence()
}
