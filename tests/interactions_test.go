package tests

import (
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	fake "github.com/usher-bot/usher/tests/internal/fakediscord"
)

func newDesk(t *testing.T) (*world, *process) {
	w := newWorld(t)
	w.useCustomBot("desk")
	return w, w.startWithSlash()
}

// ticket is a valid filling of the desk's form.
func (w *world) ticket() fake.Fill {
	return fake.Fill{"Story": "It broke.\n真的", "Days": 3, "Kind": "wish", "Helper": w.bob, "Proof": fake.File{Name: "log.txt", Data: []byte("proof")}}
}

func TestLastingComponentsWorkAfterARestart(t *testing.T) {
	w, p := newDesk(t)
	mods := w.guild.AddRole("mods", 0)
	alice, bob := w.as(w.alice), w.as(w.bob)
	panels := []reply{alice.ask("!panel"), alice.slash("panel", nil)}
	p.kill()
	w.restart()
	for _, panel := range panels {
		plain, custom := panel.Buttons()[0].Emoji, panel.Buttons()[1].Emoji
		wantEqual(t, "the emoji", plain.Name+custom.Name+*custom.ID, "🍵mine123")
		bob.press(panel, "Tea").wantExactly("bob picked tea []")
		bob.press(panel, "Mine").want("for someone else").wantPrivate()
		alice.press(panel, "Mine").wantExactly("alice picked own []")
		alice.choose(panel, "Fruit", "Fig", "李子").wantExactly("alice picked fruit [Fig plum]")
		alice.choose(panel, "Fruit").wantExactly("alice picked fruit []")
		alice.choose(panel, "User", w.bob).want("user [" + w.bob.ID + "]")
		alice.choose(panel, "Role", mods).want("role [" + mods.ID + "]")
		alice.choose(panel, "Channel", w.general).want("channel [" + w.general.ID + "]")
	}
	w.as(w.admin).ask("!plugin disable desk").want("off")
	bob.press(panels[0], "Tea").want("`desk`", "off here").wantPrivate()
}

func TestForgedComponentsAreRefused(t *testing.T) {
	w, _ := newDesk(t)
	_, elsewhere := w.addGuild("Other", w.bot)
	staff := w.addChannel("staff", fake.Text, nil)
	staff.Overwrite(w.alice.ID, 0, fake.ViewChannel)
	alice := w.as(w.alice)
	panel, foreign := alice.ask("!panel"), alice.in(elsewhere).ask("!panel")
	forge := func(c fake.Component, values ...string) reply {
		t.Helper()
		return alice.answer(alice.interact(w.alice.Forge(panel.Message, c, values...), nil))
	}
	tea, menus := panel.Buttons()[0], panel.Selects()
	fruit := menus[0].Options
	forge(tea).want("picked tea")
	forge(menus[0], fruit[0].Value).want("picked fruit")

	tea.CustomID = strings.Replace(tea.CustomID, "tea", "gin", 1)
	for _, refused := range []reply{
		forge(tea), forge(foreign.Buttons()[0]),
		forge(menus[0], "Durian"), forge(menus[0], foreign.Selects()[0].Options[0].Value),
		forge(menus[0], fruit[0].Value, fruit[0].Value), forge(menus[0], fruit[0].Value, fruit[1].Value, fruit[2].Value),
		forge(menus[1], w.discord.AddUser("stranger").ID), forge(menus[2], elsewhere.Guild.AddRole("theirs", 0).ID),
		forge(menus[3], elsewhere.ID), forge(menus[3], staff.ID),
	} {
		refused.wantWithout("picked").wantWithout("Sorry").wantPrivate()
	}
}

func TestAFormKeepsTheRestWhenAValueIsRefused(t *testing.T) {
	w, _ := newDesk(t)
	alice := w.as(w.alice)
	const filed = `Filed: "It broke.\n真的" 3 wish bob proof`
	alice.submit(alice.modal(w.alice.Press(alice.ask("!ticket").Message, "Open the form")), w.ticket()).wantExactly(filed)

	wrong := w.ticket()
	wrong["Days"] = 99
	refusal := alice.submit(alice.openBySlash("ticket"), wrong).want("30").wantPrivate()
	again := alice.modal(w.alice.Press(refusal.Message, "Edit the form"))
	alice.submit(again, fake.Fill{"Days": 3}).wantExactly(filed)
	alice.submit(again, fake.Fill{"Days": 3}).want("has been sent").wantPrivate()
}

func TestRightClickCommandsAlsoWorkTyped(t *testing.T) {
	w, _ := newDesk(t)
	mods := w.guild.AddRole("mods", 0)
	w.guild.SetRoles(w.bob, mods)
	alice, said := w.as(w.alice), w.as(w.bob).say("hello")
	for _, quoted := range []reply{alice.rightClick("Quote this", said), alice.askInReply(said, "!quote")} {
		card := quoted.wantExactly("bob\nHELLO").Embeds[0]
		shown, _ := time.Parse(time.RFC3339, card.Timestamp)
		wantEqual(t, "the time", shown.Unix(), said.Sent.Unix())
		wantEqual(t, "the thumbnail", card.Thumbnail.URL, "https://example.com/quote.png")
		wantEqual(t, "the quote is silent", quoted.Silent(), true)
	}
	for _, answer := range []reply{alice.rightClick("Who is this", w.bob), alice.askInReply(said, "!who"), alice.ask("!who bob")} {
		answer.want("bob has the roles", mods.ID)
	}
	alice.ask("!quote").want("as a reply")
	alice.ask("!help quote").want("Try quote")
}

func TestSyncKeepsAMenuThatIsRegisteredMeanwhile(t *testing.T) {
	w := newWorld(t)
	w.useCustomBot("desk")
	w.configure(config{bot: "plugins = ['desk', 'handmade']"})
	arrived, release := w.hold(fake.CreateCommand) // the sync has read what there is, and begins to write
	p := w.start()
	arrived()
	w.as(w.admin).ask("!handmade").want("Registered")
	release()
	p.logged("Registered the slash commands")
	for _, name := range []string{"By hand", "Quote this", "panel"} {
		wantEqual(t, name+" is registered", slices.ContainsFunc(w.bot.Commands(), func(c fake.Command) bool { return c.Name == name }), true)
	}
}

func TestAHandlerAsksAndConfirms(t *testing.T) {
	w, _ := newDesk(t)
	alice, bob := w.as(w.alice), w.as(w.bob)
	alice.ask("!quiz").want("Which colour?")
	bob.say("red")
	alice.ask("!ping").want("Pong")
	question := alice.ask("blue").want("Is it blue?")
	bob.press(question, "Yes").want("for someone else").wantPrivate()
	alice.ask("no").wantExactly("Noted: blue, false")

	alice.slash("quiz", nil).want("Which colour?")
	question = alice.ask("green").want("Is it green?")
	pressed := alice.interact(w.alice.Press(question.Message, "Yes"))
	wantEqual(t, "the buttons that are left", len(alice.answer(pressed).want("Is it green?", "Yes").Buttons()), 0)
	alice.answer(pressed).wantExactly("Noted: green, true")
}

func TestAnAnswerMayComeBeforeDiscordHasConfirmedTheQuestion(t *testing.T) {
	w, _ := newDesk(t)
	alice, release := w.as(w.alice), make(chan struct{})
	w.bot.FailRequests(fake.CreateMessage, fake.Linger(release))
	alice.ask("!quiz").want("Which colour?")
	alice.say("blue")
	w.as(w.bob).slash("ping", nil) // so the bot has heard the answer
	close(release)
	alice.next().want("Is it blue?")
	alice.ask("no").wantExactly("Noted: blue, false")
}

func TestEachKindOfInteractionRefusesWhoHasLostTheNode(t *testing.T) {
	w, _ := newDesk(t)
	alice, asked, confirming := w.as(w.alice), w.as(w.bob), w.as(w.addMember("carol"))
	panel, offer, form := alice.ask("!panel"), alice.ask("!ticket"), alice.openBySlash("ticket")
	asked.ask("!quiz")
	confirming.ask("!quiz")
	question := confirming.ask("red")

	w.as(w.admin).askf("!pm add %s * * deny", deskNode).want("rule 1")
	for _, refused := range []reply{
		alice.press(panel, "Tea"), alice.choose(panel, "Fruit", "Fig"), alice.press(offer, "Open the form"), alice.submit(form, w.ticket()),
		alice.rightClick("Quote this", panel.Message), alice.rightClick("Who is this", w.bob), confirming.press(question, "Yes"),
	} {
		refused.wantRefusal(deskNode).wantPrivate()
	}
	asked.ask("blue").wantRefusal(deskNode)
}

func TestAnswersFollowTheLocaleAndLocalizationsAreWrittenOnce(t *testing.T) {
	w := newWorld(t)
	w.startWithSlash().stop()
	commands := w.bot.Commands()
	ping := commands[slices.IndexFunc(commands, func(c fake.Command) bool { return c.Name == "ping" })]
	wantEqual(t, "the description of /ping", ping.DescriptionLocalizations["zh-CN"], "看看机器人在不在")

	p := w.restart()
	w.awaitRequest(fake.GetCommands, http.StatusOK)
	w.alice.SetLocale("zh-CN")
	w.bob.SetLocale("ko")
	alice, bob := w.as(w.alice), w.as(w.bob)
	alice.slash("ping", nil).wantExactly("在的！")
	alice.slash("pm list", nil).want("你没有权限").wantPrivate()
	alice.ask("!ping").wantExactly("Pong!") // a typed message has no locale
	bob.slash("ping", nil).wantExactly("Pong!")
	w.as(w.admin).ask("!language zh-CN")
	bob.slash("ping", nil).wantExactly("在的！") // there is no Korean catalog, so the server's is next
	alice.ask("!language me en")
	alice.slash("ping", nil).wantExactly("Pong!")
	p.stop()
	wantEqual(t, "writes", len(matching(&w.bot.Requests, func(r fake.Request) bool {
		return strings.Contains(r.Route, "/commands") && !strings.HasPrefix(r.Route, http.MethodGet)
	})), 1)
}
