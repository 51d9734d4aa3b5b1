package tests

import (
	"fmt"
	"testing"

	fake "github.com/usher-bot/usher/tests/internal/fakediscord"
)

const pingNode = "basics.command.ping"

func TestTheWorkedExample(t *testing.T) {
	w := newWorld(t)
	inA, inB := w.addMember("a", w.guild.AddRole("A", 0)), w.addMember("b", w.guild.AddRole("B", 0))
	w.addChannel("CA", fake.Text, nil)
	w.addChannel("CB", fake.Text, nil)
	w.start()
	admin := w.as(w.admin)
	admin.ask("!pm add my.command.hello * A allow").want("rule 1")
	admin.ask("!pm add my.command.hello CB A deny").want("rule 2")
	admin.ask("!pm add my.command.* CA * allow").want("rule 3")
	admin.askf("!pm check my.command.hello CA %s", inA.Mention()).want("Allowed", "rule 1")
	admin.askf("!pm check my.command.hello CB %s", inA.Mention()).want("Denied", "rule 2")
	admin.askf("!pm check my.command.hello CA %s", inB.Mention()).want("Allowed", "rule 3")
	admin.askf("!pm check my.command.hello CB %s", inB.Mention()).want("Denied")
}

func TestARuleReachesEveryKindOfChatBelowItsPlace(t *testing.T) {
	w := newWorld(t)
	category := w.addChannel("quiet", fake.Category, nil)
	w.start()
	w.as(w.admin).askf("!pm add %s quiet * deny", pingNode).want("rule 1")
	wantDenied := func(channel *fake.Channel) {
		t.Helper()
		w.as(w.addMember("visitor of " + channel.Name)).in(channel).ask("!ping").wantRefusal(pingNode)
	}
	for _, kind := range []fake.ChannelKind{fake.Text, fake.Voice, fake.Stage, fake.Announcement} {
		wantDenied(w.addChannel(fmt.Sprint("channel-", kind), kind, category))
	}
	for _, kinds := range [][2]fake.ChannelKind{
		{fake.Forum, fake.PublicThread}, {fake.Media, fake.PublicThread}, {fake.Text, fake.PublicThread},
		{fake.Text, fake.PrivateThread}, {fake.Announcement, fake.AnnouncementThread},
	} {
		parent := w.addChannel(fmt.Sprint("parent", kinds), kinds[0], nil)
		w.as(w.admin).askf("!pm add %s %s * deny", pingNode, parent.Mention()).want("rule ")
		wantDenied(w.addChannel(fmt.Sprint("thread", kinds), kinds[1], parent))
	}
	w.as(w.alice).ask("!ping").want("Pong")
	w.general.MoveTo(category)
	wantDenied(w.general)
}

func TestARuleReachesAThreadThatWasArchived(t *testing.T) {
	w := newWorld(t)
	thread := w.addChannel("old", fake.PublicThread, w.general)
	thread.Archive()
	w.startWithSlash()
	w.as(w.admin).askf("!pm add %s #general * deny", pingNode).want("rule 1")
	w.as(w.alice).in(thread).slash("ping", nil).wantRefusal(pingNode)
	w.as(w.alice).in(thread).ask("!ping").wantRefusal(pingNode)
}

func TestAnAmbiguousNameIsRefused(t *testing.T) {
	w := newWorld(t)
	first, second := w.guild.AddRole("twin", 0), w.guild.AddRole("twin", 0)
	w.start()
	before := w.as(w.admin).export()
	w.as(w.admin).ask("!pm add x.y * twin allow").want(first.ID, second.ID)
	wantEqual(t, "the export", w.as(w.admin).export(), before)
}

func TestABadChangeIsNamedAndChangesNothing(t *testing.T) {
	w := newWorld(t)
	w.start()
	admin := w.as(w.admin)
	admin.ask(denyPing).want("rule 1")
	before := admin.export()
	for text, culprit := range map[string]string{
		"!pm ad x.y * * allow":              "`ad`",
		"!pm add x..y * * allow":            "x..y",
		"!pm add x.y* * * allow":            "x.y*",
		"!pm add x.y #nowhere * allow":      "nowhere",
		"!pm add x.y * 12345678901234 deny": "12345678901234",
		"!pm add x.y * * maybe":             "maybe",
		"!pm remove single 99":              "99",
	} {
		admin.ask(text).want(culprit)
	}
	wantEqual(t, "the export", admin.export(), before)
}

func TestARuleForADeletedChannelCanBeRemoved(t *testing.T) {
	w := newWorld(t)
	games := w.addChannel("games", fake.Text, nil)
	w.start()
	admin := w.as(w.admin)
	admin.ask("!pm add basics.* #games * deny").want("rule 1")
	games.Delete()
	admin.ask("!pm list").want(games.ID, "deleted")
	admin.askf("!pm remove search %s *", games.ID).want("rule 1")
	admin.ask("!pm list").want("No rules")
}

func TestRolesAddUpAndTheSpecificNodeWins(t *testing.T) {
	w := newWorld(t)
	low, high := w.guild.AddRole("low", 0), w.guild.AddRole("high", 0)
	w.guild.SetRoles(w.alice, low, high)
	w.start()
	admin := w.as(w.admin)
	admin.ask("!pm add basics.* * * deny").want("rule 1")
	admin.ask("!pm add basics.* * low allow").want("rule 2")
	admin.ask("!pm add basics.command.echo * high allow").want("rule 3")
	w.as(w.alice).ask("!ping").want("Pong")
	w.as(w.bob).ask("!ping").wantRefusal(pingNode)

	admin.ask("!pm add tags.command.tag.add * * deny").want("rule 4")
	admin.ask("!pm add tags.* * high allow").want("rule 5", "rule 4")
	admin.askf("!pm check tags.command.tag.add * %s", w.alice.Mention()).want("Denied", "rule 4", "rule 5")
}

func TestOpeningEverythingIsSavedWithAWarning(t *testing.T) {
	w := newWorld(t)
	games := w.addChannel("games", fake.Text, nil)
	w.start()
	w.as(w.admin).ask("!pm add * #games * allow").want("rule 1", "admin")
	w.as(w.alice).in(games).ask("!pm list").want(games.Mention())
	w.as(w.alice).ask("!pm list").wantRefusal("system.command.pm.list")
}

func TestNobodyCanLockAGuildOut(t *testing.T) {
	w := newWorld(t)
	w.start()
	w.as(w.admin).ask("!pm add * * * deny").want("rule 1")
	w.as(w.admin).ask("!pm remove single 1 —dry-run").want("Dry run")
	w.as(w.alice).ask("!ping").wantRefusal(pingNode)
	w.as(w.admin).ask("!pm remove single 1")
	w.as(w.alice).ask("!ping").want("Pong")
}

func TestAdminsFollowDiscord(t *testing.T) {
	w := newWorld(t)
	staff := w.guild.AddRole("staff", fake.Administrator)
	w.guild.SetRoles(w.alice, staff)
	w.start()
	const listNode = "system.command.pm.list"
	w.as(w.alice).ask("!pm add basics.* * staff allow").want("rule 1")
	staff.SetPermissions(0)
	w.as(w.alice).ask("!pm list").wantRefusal(listNode)

	w.guild.TransferTo(w.bob)
	w.as(w.admin).ask("!pm list").wantRefusal(listNode)
	staff.Delete()
	w.as(w.bob).ask("!pm list").want(staff.ID, "deleted")
}

func TestADelegateCannotPromoteThemselves(t *testing.T) {
	w := newWorld(t)
	w.guild.SetRoles(w.alice, w.guild.AddRole("mods", 0))
	w.start()
	admin := w.as(w.admin)
	admin.ask("!pm add system.command.pm.modify * mods allow").want("rule 1")
	admin.ask("!pm group create helpers")
	admin.askf("!pm group add helpers %s", w.alice.Mention())
	before := admin.export()
	for _, who := range []string{w.alice.Mention(), "mods", "group:helpers"} {
		w.as(w.alice).askf("!pm add * * %s allow", who).wantWithout("rule 2")
	}
	wantEqual(t, "the export", admin.export(), before)
	w.as(w.alice).askf("!pm add %s * %s deny", pingNode, w.bob.Mention()).want("rule 2")
}

func TestUndoBringsBackADeletedGroup(t *testing.T) {
	w := newWorld(t)
	w.start()
	admin := w.as(w.admin)
	admin.ask("!pm group create muted")
	admin.askf("!pm group add muted %s", w.alice.Mention())
	admin.askf("!pm add %s * group:muted deny", pingNode).want("rule 1")
	before := admin.export()
	admin.ask("!pm group delete muted")
	w.as(w.alice).ask("!ping").want("Pong")
	admin.ask("!pm undo")
	wantEqual(t, "the export", admin.export(), before)
	w.as(w.alice).ask("!ping").wantRefusal(pingNode)
}

func TestAnExportImportsAsAnAttachment(t *testing.T) {
	w := newWorld(t)
	w.startWithSlash()
	admin := w.as(w.admin)
	admin.askf("!pm add %s * * deny", pingNode).want("rule 1")
	file := fake.File{Name: "rules.toml", Data: []byte(admin.export())}
	for _, load := range []func(){
		func() {
			w.admin.Send(w.general, fake.Draft{Content: "!pm import", Files: []fake.File{file}})
			admin.next()
		},
		func() { admin.slash("pm import", fake.Args{"file": file}) },
	} {
		admin.askf("!pm remove nodes %s", pingNode)
		w.as(w.alice).ask("!ping").want("Pong")
		load()
		w.as(w.alice).ask("!ping").wantRefusal(pingNode)
	}
}

func TestOnlyTheApplicationsOwnersReachBeyondAGuild(t *testing.T) {
	w := newWorld(t)
	teammate := w.addMember("teammate")
	w.bot.Configure(func(s *fake.Settings) { s.Team = []*fake.User{w.bot.Owner, teammate} })
	other, elsewhere := w.addGuild("Other", w.bot)
	w.start()
	for _, flag := range []string{"--global", "--guild " + other.ID} {
		w.as(w.admin).askf("!pm add %s * * deny %s", pingNode, flag).want("owner")
	}
	w.as(w.admin).askf("!pm add %s * * deny", pingNode).want("rule 1")
	w.as(w.alice).in(elsewhere).ask("!ping").want("Pong")

	w.as(teammate).askf("!pm add %s * * deny --global", pingNode).want("rule 1")
	w.as(w.admin).in(elsewhere).ask("!ping").wantRefusal(pingNode)
}
