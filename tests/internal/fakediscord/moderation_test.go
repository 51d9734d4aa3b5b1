package fakediscord

import (
	"net/http"
	"slices"
	"testing"
	"time"
)

func TestModerationNeedsPermissionAndRank(t *testing.T) {
	w := newWorld(t)
	low, own, high := w.guild.AddRole("low", 0), w.guild.AddRole("own", 0), w.guild.AddRole("high", 0)
	bob, carol := w.AddUser("bob"), w.AddUser("carol")
	w.guild.Join(bob)
	w.guild.Join(carol, own)
	w.guild.SetRoles(w.bot.User, own)
	guild := "/guilds/" + w.guild.ID
	timeout := func(length time.Duration) object {
		return object{"communication_disabled_until": time.Now().Add(length)}
	}
	moderate := func(u *User, r *Role) {
		w.rest(http.MethodPut, guild+"/members/"+u.ID+"/roles/"+r.ID, nil)
		w.rest(http.MethodPatch, guild+"/members/"+u.ID, timeout(time.Hour))
		w.rest(http.MethodDelete, guild+"/members/"+u.ID, nil)
		w.rest(http.MethodPut, guild+"/bans/"+u.ID, object{})
	}
	moderate(bob, low)
	w.wantRefusals(50013, 50013, 50013, 50013)
	own.SetPermissions(ManageRoles | ModerateMembers | KickMembers | BanMembers)
	moderate(carol, own)
	moderate(w.alice, high)
	w.wantRefusals(slices.Repeat([]int{50013}, 8)...)
	w.rest(http.MethodPatch, guild+"/members/"+bob.ID, timeout(longestTimeout+time.Hour))
	w.rest(http.MethodDelete, guild+"/bans/"+bob.ID, nil)
	w.wantRefusals(50035, 10026)

	moderate(bob, low)
	for _, reason := range []string{"好", chars(513), "%E5%A5%BD%20+"} {
		unban := w.request(http.MethodDelete, guild+"/bans/"+bob.ID, nil)
		unban.Header.Set("X-Audit-Log-Reason", reason)
		w.do(unban)
	}
	w.wantRefusals(50035, 50035)
	want := []AuditEntry{{"give role", bob.ID, ""}, {"timeout", bob.ID, ""}, {"kick", bob.ID, ""}, {"ban", bob.ID, ""}, {"unban", bob.ID, "好 +"}}
	if got := w.guild.AuditLog.All(); !slices.Equal(got, want) {
		t.Errorf("the audit log has %v", got)
	}
}

func TestBulkDeletionTakesTwoToAHundredRecentMessages(t *testing.T) {
	w := newWorld(t)
	old := w.alice.Send(w.general, Draft{Content: "old", Age: oldestInBulk + time.Minute})
	a, b := w.alice.Say(w.general, "a").ID, w.alice.Say(w.general, "b").ID
	purge := func(ids ...string) {
		w.rest(http.MethodPost, "/channels/"+w.general.ID+"/messages/bulk-delete", object{"messages": ids})
	}
	purge(a, b)
	w.guild.Everyone.SetPermissions(DefaultPermissions | ManageMessages)
	purge(a)
	purge(a, a)
	purge(a, old.ID)
	purge(a, b)
	w.wantRefusals(50013, 50016, 50035, 50034)
	if left := w.general.History(); len(left) != 1 || left[0] != old {
		t.Errorf("left: %v", left)
	}
}

func TestOnlyTheFirstReactionNeedsThePermission(t *testing.T) {
	w := newWorld(t)
	m := w.alice.Say(w.general, "a")
	w.guild.Everyone.SetPermissions(DefaultPermissions &^ AddReactions)
	w.alice.React(m, "party:1")
	for _, emoji := range []string{"star", "%3C:party:1%3E", "⭐", "party:1"} {
		w.rest(http.MethodPut, "/channels/"+w.general.ID+"/messages/"+m.ID+"/reactions/"+emoji+"/@me", nil)
	}
	w.wantRefusals(10014, 10014, 50013)
	if got := m.Reactions(); len(got) != 2 {
		t.Errorf("reactions: %v", got)
	}
}
