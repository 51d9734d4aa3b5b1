package tests

import (
	"slices"
	"strings"
	"testing"

	fake "github.com/usher-bot/usher/tests/internal/fakediscord"
)

func TestTwoBotsShareAGuildAndAPrefix(t *testing.T) {
	w := newWorld(t)
	p, second := w.startWithSecondBot("", 0)
	alice, admin := w.as(w.alice), w.as(w.admin)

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

// The first bot may not delete, so the fake would refuse its listener.
func TestOnlyTheBotThatHasAPluginOnListens(t *testing.T) {
	w := newWorld(t)
	w.startWithSecondBot("plugins = ['basics', 'filter']", fake.ManageMessages)
	admin, alice := w.as(w.admin), w.as(w.alice)
	admin.ask("!plugin disable filter --bot main").want("off")
	admin.ask("!pm add filter.links * * deny").want("rule 1")

	alice.wantDeleted(alice.say("https://example.com"))
	alice.wantSilence()
}

func TestAPanicOrAHangGetsAnApology(t *testing.T) {
	w := newWorld(t)
	w.useCustomBot("lab")
	p := w.startWithSlash()
	alice := w.as(w.alice)
	for _, apology := range []reply{alice.ask("!crash"), alice.ask("!hang"), alice.slash("crash", nil).wantPrivate()} {
		_, reference, _ := strings.Cut(apology.want("Sorry", "Reference: ").wantWithout("as asked").Text(), "Reference: ")
		p.logged(reference)
	}
	alice.ask("!open").want("Open")
}

func TestFaultyListenersAndTimersLeaveTheRestAnswering(t *testing.T) {
	w := newWorld(t)
	w.useCustomBot("faulty")
	p := w.start()
	eventually(t, "both timers have run", func() bool { return containsAll(p.stderr.String(), "hanging", "in a timer") })
	w.as(w.alice).ask("!ping").want("Pong")
	p.logged("in a listener")
	p.kill() // A stop would give the hanging timer ten seconds.
}

func TestAPresenceOutlastsItsSession(t *testing.T) {
	w := newWorld(t)
	w.useCustomBot("lab")
	w.start()
	w.as(w.alice).ask("!busy").want("Busy")
	wantContains(t, string(w.await(fake.PresenceSet).Data), "chess")
	w.bot.Inject(fake.InvalidSession(false))
	w.await(fake.Ready)
	wantContains(t, string(w.await(fake.PresenceSet).Data), "chess")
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
	alice.wantDeleted(alice.say("!echo https://example.com"))
	alice.wantDeleted(alice.say("harmless").Edit("now https://example.com"))
	alice.wantSilence()
}

func (c chat) wantDeleted(message *fake.Message) {
	c.t.Helper()
	deleted, err := c.channel.Deletions.Next(soon(c.t))
	if err != nil || deleted.ID != message.ID {
		c.t.Fatalf("deleted %+v (%v), want %q", deleted, err, message.Content)
	}
}
