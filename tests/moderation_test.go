package tests

import (
	"net/http"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	fake "github.com/usher-bot/usher/tests/internal/fakediscord"
)

const wardenNeeds = fake.ModerateMembers | fake.KickMembers | fake.BanMembers | fake.ManageRoles | fake.ManageMessages

// court is a world with the warden plugin. From the top, its roles are the elders',
// the bot's, the moderators', of whom alice is one, and a badge.
type court struct {
	*world
	badge, mods, wardens, elders *fake.Role
}

func newCourt(t *testing.T) court {
	w := newWorld(t)
	g := w.guild
	c := court{w, g.AddRole("badge", 0), g.AddRole("mods", fake.BanMembers), g.AddRole("wardens", wardenNeeds), g.AddRole("elders", fake.BanMembers)}
	g.SetRoles(w.bot.User, w.botRole, c.wardens)
	g.SetRoles(w.alice, c.mods)
	w.useCustomBot("warden")
	return c
}

func (w *world) wantAudited(action, target, reason string) {
	w.t.Helper()
	entry, _ := w.guild.AuditLog.Next(soon(w.t))
	wantEqual(w.t, "the audit log's next entry", entry, fake.AuditEntry{Action: action, Target: target, Reason: reason})
}

func TestModerationReachesTheAuditLog(t *testing.T) {
	w := newCourt(t)
	w.startWithSlash()
	alice := w.as(w.alice)
	const reason = "刷屏 100% + more/less?"
	for _, step := range [][2]string{{"hush", "timeout"}, {"eject", "kick"}, {"exile", "ban"}} {
		typed, slashed := w.addMember("typed"), w.addMember("slashed")
		alice.askf("!%s %s %s", step[0], typed.Mention(), reason).wantExactly("Done.")
		w.wantAudited(step[1], typed.ID, reason)
		alice.slash(step[0], fake.Args{"user": slashed, "reason": strings.Repeat("长", 600)}).wantExactly("Done.")
		entry, _ := w.guild.AuditLog.Next(soon(t))
		wantContains(t, entry.Action+entry.Target+entry.Reason, step[1]+slashed.ID+strings.Repeat("长", 500))
	}
	stranger := w.discord.AddUser("stranger")
	alice.askf("!exile %s raids", stranger.ID).wantExactly("Done.")
	w.wantAudited("ban", stranger.ID, "raids")
	alice.slash("pardon", fake.Args{"user": stranger, "reason": "-"}).wantExactly("Done.")
	w.wantAudited("unban", stranger.ID, "served: raids")

	alice.ask("!badge bob badge").wantExactly("Done.")
	w.wantAudited("give role", w.bob.ID, "earned")
	wantEqual(t, "bob has the badge", w.bob.Holds(w.badge), true)
	alice.slash("badge", fake.Args{"member": w.bob, "role": w.badge, "take": true}).wantExactly("Done.")
	w.wantAudited("take role", w.bob.ID, "lost")
}

func TestRanksAreCheckedBeforeDiscordIsAsked(t *testing.T) {
	w := newCourt(t)
	elder, peer := w.addMember("elder", w.elders), w.addMember("peer", w.mods)
	w.startWithSlash()
	alice, admin := w.as(w.alice), w.as(w.admin)
	alice.askf("!exile %s no", peer.Mention()).want("does not rank below you")
	alice.slash("eject", fake.Args{"user": w.admin, "reason": "no"}).want("owns this server").wantPrivate()
	admin.askf("!hush %s no", elder.Mention()).want("does not rank below me")
	alice.ask("!badge bob mods").want("below your highest role")
	admin.slash("badge", fake.Args{"member": w.bob, "role": w.elders}).want("below my highest role")
	admin.slash("badge", fake.Args{"member": w.bob, "role": w.botRole}).want("managed")

	// Discord times out no administrator, whatever their rank.
	w.badge.SetPermissions(fake.Administrator)
	w.guild.SetRoles(w.bob, w.badge)
	alice.askf("!hush %s no", w.bob.Mention()).wantWithout("Done").wantWithout("Sorry")
	w.wantRefused(50013)
	wantEqual(t, "entries in the audit log", len(w.guild.AuditLog.All()), 0)
}

func TestAPurgeLeavesOldAndPinnedMessages(t *testing.T) {
	w := newCourt(t)
	w.bob.Send(w.general, fake.Draft{Content: "spam", Age: 15 * 24 * time.Hour})
	w.bob.Say(w.general, "spam").Pin()
	for range 120 {
		w.bob.Say(w.general, "spam")
	}
	w.startWithSlash()
	alice := w.as(w.alice)
	alice.ask("!sweep 1").wantExactly("Swept 1.")
	w.wantAudited("delete", w.general.ID, "swept")
	alice.slash("sweep", fake.Args{"count": 500}).wantExactly("Swept 119.")
	w.wantAudited("bulk delete", w.general.ID, "swept")
	wantEqual(t, "deletions", len(w.general.Deletions.All()), 120)
	wantEqual(t, "what is left: two of spam, a command and two answers", len(w.general.History()), 5)
}

func TestWhatTheBotNeedsIsNamedAndInTheInvite(t *testing.T) {
	w := newCourt(t)
	w.wardens.SetPermissions(wardenNeeds &^ fake.KickMembers)
	w.general.Overwrite(w.wardens.ID, 0, fake.ManageMessages)
	report := w.run("", "check")
	link, err := url.Parse(regexp.MustCompile(`https://\S+authorize\S+`).FindString(report))
	if err != nil {
		t.Fatal(err)
	}
	asked, _ := strconv.ParseUint(link.Query().Get("permissions"), 10, 64)
	wantEqual(t, "the warden's permissions in the invite", fake.Permissions(asked)&wardenNeeds, wardenNeeds)
	wantContains(t, report, "Kick Members")

	w.startWithSlash()
	alice := w.as(w.alice)
	alice.askf("!eject %s no", w.bob.Mention()).want("I need the permission Kick Members")
	alice.slash("sweep", fake.Args{"count": 5}).want("Manage Messages", w.general.Mention()).wantPrivate()
}

func TestHoldersOfAPermissionMayUntilARuleSaysOtherwise(t *testing.T) {
	w := newCourt(t)
	w.startWithSlash()
	const node = "warden.command.sweep"
	admin, alice, bob := w.as(w.admin), w.as(w.alice), w.as(w.bob)
	alice.ask("!sweep 1").want("Swept")
	bob.ask("!sweep 1").wantRefusal(node)
	bob.slash("sweep", fake.Args{"count": 1}).wantRefusal(node)
	admin.slash("pm check", fake.Args{"node": node, "place": w.general.ID, "user": w.alice}).want("Allowed", "Ban Members")

	w.guild.Everyone.SetPermissions(fake.DefaultPermissions | fake.BanMembers)
	bob.slash("sweep", fake.Args{"count": 1}).want("Swept")
	admin.askf("!pm add %s * %s deny", node, w.alice.Mention()).want("rule 1")
	alice.ask("!sweep 1").wantRefusal(node)
}

func TestAFailedJobIsTriedAgainAfterARestart(t *testing.T) {
	w := newCourt(t)
	p := w.startWithSlash()
	alice := w.as(w.alice)
	alice.askf("!exile %s raids", w.bob.Mention()).wantExactly("Done.")
	w.wantAudited("ban", w.bob.ID, "raids")
	w.bot.FailRequests(fake.GetBan, fake.Status(http.StatusTeapot))
	alice.askf("!pardon %s -", w.bob.Mention()).wantExactly("Done.")
	w.awaitRequest(fake.GetBan, http.StatusTeapot)
	p.stop()
	w.restart()
	w.wantAudited("unban", w.bob.ID, "served: raids")
}
