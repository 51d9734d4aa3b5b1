package tests

import (
	"net/http"
	"slices"
	"testing"

	fake "github.com/usher-bot/usher/tests/internal/fakediscord"
)

const (
	kickRoute  = "DELETE /guilds/{guild}/members/{user}"
	banRoute   = "PUT /guilds/{guild}/bans/{user}"
	unbanRoute = "DELETE /guilds/{guild}/bans/{user}"
)

// newClub runs the shipped plugins that moderate, with alice as a moderator, and returns
// a role that is fit for a menu.
func newClub(t *testing.T) (*world, *process, *fake.Role) {
	w := newWorld(t)
	g := w.guild
	chess, mods, ushers := g.AddRole("chess", 0), g.AddRole("mods", fake.KickMembers|fake.BanMembers), g.AddRole("ushers", wardenNeeds)
	g.SetRoles(w.bot.User, w.botRole, ushers)
	g.SetRoles(w.alice, mods)
	w.configure(config{bot: "plugins = ['mod', 'roles', 'welcome']"})
	return w, w.startWithSlash(), chess
}

func TestANewcomerIsGreetedPicksARoleAndIsBanned(t *testing.T) {
	w, p, chess := newClub(t)
	door, log := w.addChannel("door", fake.Text, nil), w.addChannel("log", fake.Text, nil)
	admin, alice := w.as(w.admin), w.as(w.alice)
	admin.askf("!plugin set mod log %s", log.Mention()).want(log.Mention())
	admin.askf("!welcome set %s Hello {user}", door.Mention()).want(door.Mention())
	admin.askf("!welcome farewell %s", door.Mention()).want(door.Mention())
	menu := admin.askf("!rolemenu create Games %s", chess.Mention()).want("Games")
	p.stop()
	w.restart()

	carol := w.addMember("carol")
	dm := w.dm(carol)
	w.as(carol).in(door).nextPinging().wantExactly("Hello " + carol.Mention())
	w.as(carol).press(menu, "chess").want("You now have").wantPrivate()
	w.wantAudited("give role", carol.ID, "Role menu 1")

	w.as(carol).askf("!ban %s", w.bob.Mention()).wantRefusal("mod.command.ban")
	alice.slash("ban", fake.Args{"user": carol, "for": "7d", "reason": "刷屏"}).want("Case 1: banned", "7d")
	w.wantAudited("ban", carol.ID, "[mod #1] alice: 刷屏")
	alice.in(dm).next().want("You have been banned from Club for 7d.", "刷屏")
	alice.in(log).next().want("Case 1", w.alice.Mention())
	alice.in(door).next().wantExactly("carol has left Club.")
}

func TestALostAnswerLosesNoCase(t *testing.T) {
	w, _, _ := newClub(t)
	alice, dm := w.as(w.alice), w.dm(w.bob)
	lost := fake.LostAnswer(http.StatusBadGateway)

	// The repeated call finds the member gone.
	w.bot.FailRequests(kickRoute, lost)
	alice.askf("!kick %s", w.bob.Mention()).want("Case 1: kicked")
	alice.in(dm).next().want("You have been kicked")

	// A status that is not worth a repeat leaves the outcome unknown.
	w.bot.FailRequests(banRoute, fake.LostAnswer(http.StatusTeapot))
	alice.askf("!ban %s", w.bob.ID).wantWithout("Case")

	w.bot.FailRequests(unbanRoute, lost)
	alice.askf("!unban %s", w.bob.ID).want("Case 3: unbanned")
	alice.askf("!cases %s", w.bob.ID).want("Case 1: kicked", "Case 2: banned", "may have failed", "Case 3: unbanned")
	wantEqual(t, "DMs taken back", len(dm.Deletions.All()), 0)

	const unknownMember, unknownBan = 10007, 10026
	for _, refusal := range w.discord.Refusals.Drain() {
		if !slices.Contains([]int{unknownMember, unknownBan}, refusal.Code) {
			t.Errorf("Discord refused %v", refusal)
		}
	}
}
