package discord

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/usher-bot/usher/framework"
)

func TestModerationCalls(t *testing.T) {
	bubble(t, greeter, func(r *rig) {
		ctx := r.t.Context()
		equal(r.t, "error", errors.Join(
			r.TimeOut(ctx, "1", "61", time.Date(2030, 1, 2, 3, 4, 5, 0, time.UTC), ""), r.TimeOut(ctx, "1", "61", time.Time{}, ""),
			r.Kick(ctx, "1", "61", ""), r.Ban(ctx, "1", "61", ""), r.Unban(ctx, "1", "61", ""),
			r.SetRole(ctx, "1", "61", "13", true, ""), r.SetRole(ctx, "1", "61", "13", false, ""),
			r.DeleteMessages(ctx, "21", []string{"90", "90"}, ""), r.DeleteMessages(ctx, "21", []string{"90", "91", "90"}, ""),
			r.React(ctx, "21", "90", "#️⃣"), r.React(ctx, "21", "90", "<a:wave:5>"), r.DeleteThread(ctx, "31", ""),
		), nil)
		r.expect("PATCH guilds/1/members/61 until:2030-01-02T03:04:05Z", "PATCH until:null",
			"DELETE guilds/1/members/61", "PUT guilds/1/bans/61", "DELETE guilds/1/bans/61", "PUT members/61/roles/13", "DELETE members/61/roles/13",
			"DELETE channels/21/messages/90", "POST bulk-delete [90,91]", "PUT 90/reactions/#️⃣/@me", "PUT reactions/wave:5/@me", "DELETE channels/31")

		for _, err := range []error{r.Kick(ctx, "1", "@me", ""), r.SetRole(ctx, "1", "61", "..", false, ""), r.DeleteMessages(ctx, "21", []string{""}, "")} {
			equal(r.t, "not found", errors.Is(err, framework.ErrNotFound), true)
		}
		equal(r.t, "no emoji", matches(fmt.Sprint(r.React(ctx, "21", "90", "..")), "cannot react"), true)
		r.expect()
	})
}

func TestARefusalTellsAMissingPermissionFromARank(t *testing.T) {
	bubble(t, greeter, func(r *rig) {
		ctx := r.t.Context()
		r.answer("guilds/1/", `403 {"code":50013}`)
		refusals := func(want ...string) {
			for i, err := range []error{r.Kick(ctx, "1", "61", ""), r.TimeOut(ctx, "1", "61", time.Time{}, ""), r.SetRole(ctx, "1", "61", "13", true, "")} {
				if !errors.Is(err, framework.ErrMissingPermission) || !strings.HasPrefix(err.Error(), want[i]) {
					r.t.Errorf("got %v, want %s", err, want[i])
				}
			}
		}
		refusals("I need the permission Kick Members", "I need the permission Timeout Members", "I need the permission Manage Roles")
		r.feed("GUILD_ROLE_UPDATE", `{"guild_id":"1","role":{"id":"12","permissions":"8"}}`)
		refusals("<@61> does not rank below me", "Discord does not let me time out <@61>", "Discord does not let me give or take <@&13>")
	})
}

func TestHistory(t *testing.T) {
	bubble(t, greeter, func(r *rig) {
		ctx := r.t.Context()
		r.answer("GET channels/21", `200 [{"id":"90","pinned":true,"author":{"id":"3","bot":true},"attachments":[{"url":"https://cdn.invalid/a"}],
			"reactions":[{"count":2,"emoji":{"id":null,"name":"⭐"}},{"count":1,"emoji":{"id":"5","name":"wave","animated":true}}]}]`)
		page, err := r.Messages(ctx, "1", "21", "", 100)
		if err != nil || len(page) != 1 {
			r.t.Fatal(page, err)
		}
		m := page[0]
		equal(r.t, "message", fmt.Sprintln(m.GuildID, m.Pinned, m.Sender.Bot, m.Reactions, m.Attachments[0].URL),
			"1 true true map[<a:wave:5>:1 ⭐:2] https://cdn.invalid/a\n")

		r.answer("GET channels/22", `200 []`)
		_, err = r.Messages(ctx, "1", "22", "", 100)
		equal(r.t, "an empty page is explained", matches(fmt.Sprint(err), "Read Message History"), true)
	})
}

func TestCheckNamesWhatPluginsNeed(t *testing.T) {
	ban := func(h *framework.Host) {
		meta := framework.Metadata{Name: "ban", Description: "d", BotPermissions: framework.PermissionBanMembers}
		h.Command(framework.Typed(meta, func(*framework.Context, struct{}) error { return nil }))
	}
	bubble(t, ban, func(r *rig) {
		r.answer("gateway/bot", `200 {"url":"ws://gateway.invalid"}`)
		r.answer("@me/guilds", `200 [{"name":"Lacks","permissions":"2"},{"name":"Holds","permissions":"4"},{"name":"Admin","permissions":"8"}]`)
		report, err := r.Check(r.t.Context(), r.inbox)
		equal(r.t, "error", err, nil)
		equal(r.t, "link", strings.HasSuffix(report.InviteURL, "permissions=274878032900"), true)
		equal(r.t, "warnings", matches(fmt.Sprint(report.Warnings), "Lacks Ban ~Holds ~Admin"), true)
	})
}
