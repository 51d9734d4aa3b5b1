package tests

import (
	"net/http"
	"testing"
	"time"

	fake "github.com/usher-bot/usher/tests/internal/fakediscord"
)

func TestNothingIsPromisedWhereTheBotMayNotPost(t *testing.T) {
	w := newWorld(t)
	news, staff := w.addChannel("news", fake.Text, nil), w.addChannel("staff", fake.Text, nil)
	talk := w.addChannel("talk", fake.PublicThread, news)
	news.Overwrite(w.botRole.ID, 0, fake.SendMessages|fake.SendMessagesInThreads)
	staff.Overwrite(w.botRole.ID, 0, fake.ViewChannel)
	w.configure(config{bot: "plugins = ['basics', 'remind', 'welcome']"})
	w.startWithSlash()
	admin := w.as(w.admin)
	for channel, missing := range map[*fake.Channel]string{news: "Send Messages in <#", talk: "Send Messages in Threads", staff: "View Channel"} {
		admin.askf("!say %s hello", channel.Mention()).want(missing, channel.Mention())
		admin.askf("!welcome set %s", channel.Mention()).want(missing, channel.Mention())
		admin.in(channel).slash("remind set", fake.Args{"duration": "1h", "text": "tea"}).want(missing, channel.Mention())
	}
	admin.ask("!welcome show").want("no greeting")
	admin.ask("!remind list").want("no reminders")
	admin.askf("!welcome set %s", w.addChannel("market", fake.Forum, nil).Mention()).want("forum")
}

func TestA403ThatAHandlerReturnsNamesThePermission(t *testing.T) {
	w := newWorld(t)
	news := w.addChannel("news", fake.Text, nil)
	news.Overwrite(w.botRole.ID, 0, fake.SendMessages)
	w.useCustomBot("moderator")
	w.start()
	alice := w.as(w.alice)
	alice.askf("!post %s", news.Mention()).want("Send Messages", news.Mention())
	alice.ask("!erase").want("Manage Messages", w.general.Mention())
	alice.askf("!ban %s", w.bob.Mention()).want("Ban Members")

	// The owner outranks the bot, whatever it holds.
	w.botRole.SetPermissions(fake.BanMembers)
	alice.askf("!ban %s", w.admin.Mention()).want("role is high enough").wantWithout("Ban Members")
	w.wantRefused(50013, 50013, 50013, 50013)

	w.bot.FailRequests(fake.CreateMessage, fake.Status(http.StatusForbidden))
	alice.askf("!post %s", w.general.Mention()).want("Sorry") // a proxy's page says nothing of permissions
}

func TestAServerThatAddedOnlyTheCommandsIsGivenTheInvite(t *testing.T) {
	w := newWorld(t)
	_, without := w.addGuild("Commands only")
	w.startWithSlash()
	w.as(w.alice).in(without).slash("ping", nil).want("oauth2/authorize?client_id="+w.bot.AppID, "scope=bot").wantPrivate()

	w.guild.BeginOutage()
	w.guild.EndOutage()
	w.as(w.alice).slash("ping", nil).want("Pong")
	without.Guild.Invite(w.bot)
	w.as(w.alice).in(without).slash("ping", nil).want("Pong")
}

func TestCheckWarnsOfInstallSettingsWithoutTheBot(t *testing.T) {
	w := newWorld(t)
	w.bot.Configure(func(s *fake.Settings) { s.InstallScopes = []string{"applications.commands"} })
	wantContains(t, w.run("", "check"), "Default Install Settings")
	w.bot.Configure(func(s *fake.Settings) { s.InstallScopes = []string{"applications.commands", "bot"} })
	wantEqual(t, "a warning with the scope", containsAll(w.run("", "check"), "Default Install Settings"), false)
}

func TestAnswersToInteractionsNeedNoAttachFilesOrEmbedLinks(t *testing.T) {
	w := newWorld(t)
	w.general.Overwrite(w.botRole.ID, 0, fake.AttachFiles|fake.EmbedLinks)
	w.useCustomBot("lab")
	w.startWithSlash()
	wantContains(t, w.as(w.admin).slash("pm export", nil).file(), "version")
	wantEqual(t, "embeds", len(w.as(w.admin).slash("card", nil).Embeds), 1)
}

func TestEachFileIsCheckedBeforeItIsSent(t *testing.T) {
	w := newWorld(t)
	w.useCustomBot("moderator")
	w.startWithSlash()
	alice := w.as(w.alice)
	alice.askf("!upload %d", 20<<20+1).want("large.bin", "20 MiB")

	w.bot.Configure(func(s *fake.Settings) { s.FileLimit = 1 << 19 })
	alice.slash("upload", fake.Args{"size": 1<<19 + 1}).want("large.bin", "0.5 MiB")
	wantEqual(t, "files", len(alice.slash("upload", fake.Args{"size": 1 << 19}).Files), 2)
}

func TestABlockOfTheAddressHoldsForEveryBot(t *testing.T) {
	w := newWorld(t)
	p, second := w.startWithSecondBot("", 0)
	w.bot.FailRequests(fake.CreateMessage, fake.ProxyLimited(time.Hour))
	w.alice.Say(w.general, w.bot.Mention()+" ping")
	p.logged("rate limited", w.bot.Name)
	w.bob.Say(w.general, second.Mention()+" ping")
	p.logged("rate limited", second.Name)
}

func TestAnotherBotsApplicationMakesNoOwner(t *testing.T) {
	w := newWorld(t)
	other := w.addBot("other")
	w.guild.Join(other.Owner)
	w.bot.Configure(func(s *fake.Settings) { s.ApplicationOf = other })
	wantContains(t, w.run("", "check"), "another bot's application")
	p := w.start()
	w.as(other.Owner).ask("!pm list").want("You need")
	p.logged("another bot's application")
}

func TestCheckSaysWhatTheServerAnswered(t *testing.T) {
	w := newWorld(t)
	w.bot.FailRequests(fake.GetUser, fake.Refuse(http.StatusBadRequest, "Invalid Token"))
	p := w.launch("check")
	p.wantFailure("400", "Invalid Token")
	wantEqual(t, "the network is blamed", containsAll(p.stdout.String(), "network"), false)
}

func TestA404WithoutACodeIsNotFound(t *testing.T) {
	w := newWorld(t)
	w.useCustomBot("moderator")
	w.bot.FailRequests(fake.GetCommands, fake.Refuse(http.StatusNotFound, "API endpoint not found"))
	p := w.start()
	w.bot.FailRequests(fake.CreateMessage, fake.Refuse(http.StatusNotFound, "Channel could not be found"))
	w.as(w.alice).askf("!post %s", w.general.Mention()).wantExactly("Not found.")
	p.logged("refused the slash commands")
}

func TestABotCanDoWithoutMessageContent(t *testing.T) {
	w := newWorld(t)
	w.bot.Configure(func(s *fake.Settings) { s.Privileged = 0 })
	w.configure(config{bot: "message_content = false"})
	wantContains(t, w.run("", "check"), "All is well")
	w.startWithSlash()
	w.as(w.alice).say("!ping")
	w.as(w.alice).wantSilence()
	w.as(w.alice).slash("ping", nil).want("Pong")
}

func TestAMemberIsFoundByTheirWholeName(t *testing.T) {
	w := newWorld(t)
	w.addMember("carol_b")
	carol := w.addMember("carol")
	w.guild.SetNick(w.bob, "小明 & co")
	w.start()
	admin := w.as(w.admin)
	admin.ask("!pm add x.y * Carol deny").want("rule 1", carol.Mention())
	admin.ask(`!pm add x.y * "小明 & co" deny`).want("rule 2", w.bob.Mention())
}
