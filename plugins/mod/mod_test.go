package mod_test

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/plugins/mod"
	"github.com/usher-bot/usher/storage"
)

const bucket = "plugin/mod/console/guild/100"

// logging returns a server whose log is #announcements, and its moderator.
func logging(t *testing.T) (*bottest.Server, bottest.Chat) {
	t.Helper()
	s := bottest.New(t, mod.Plugin{})
	s.As("dave").Say("!plugin set mod log #announcements").WantContains("#announcements")
	return s, s.As("carol")
}

func wantAudit(t *testing.T, got bottest.Result, want ...string) {
	t.Helper()
	if !slices.Equal(got.Audit, want) {
		t.Errorf("the audit log got %q, want %q; the bot said %q", got.Audit, want, got.Text())
	}
}

func TestEachActionIsANumberedCase(t *testing.T) {
	s, carol := logging(t)
	for _, step := range []struct{ say, heading, dm, audit string }{
		{"!warn @bob be kind", "Case 1: warned @bob.", "You have been warned in Pretend Server.\nReason: be kind", ""},
		{"!timeout @bob 10 minutes spam", "Case 2: timed out @bob for 10m.", "for 10m.\nReason: spam", "timed out @bob for 10m: [mod #2] carol: spam"},
		{"!untimeout @bob", "Case 3: ended the timeout of @bob.", "has been ended", "ended the timeout of @bob: [mod #3] carol"},
		{"!kick @bob again", "Case 4: kicked @bob.", "You have been kicked from Pretend Server.", "kicked @bob: [mod #4] carol: again"},
		{"!ban @alice", "Case 5: banned @alice.", "You have been banned from Pretend Server.", "banned @alice: [mod #5] carol"},
		{"!ban 202 no member", "Case 6: banned @bob.", "", "banned @bob: [mod #6] carol: no member"},
		{"!unban 202 sorry", "Case 7: unbanned @bob.", "", "unbanned @bob: [mod #7] carol: sorry"},
	} {
		got := carol.Say(step.say)
		got.WantIn("#general", step.heading)
		got.WantIn("#announcements", step.heading, "Moderator: @carol")
		wantAudit(t, got, slices.DeleteFunc([]string{step.audit}, func(s string) bool { return s == "" })...)
		if who := strings.Fields(step.say)[1]; step.dm != "" {
			got.WantIn(who, step.dm)
		} else {
			got.WantIn("@bob")
		}
		s.Restart(time.Minute)
	}
	carol.Say("!cases 201").Want("Cases of @alice, newest first\nCase 5: banned @alice.\nBy @carol, 3m ago")
	carol.Say("!cases @dave").Want("@dave has no cases.")
	if got := carol.Slash("cases", map[string]string{"user": "202"}); !got.Replies[0].Private {
		t.Errorf("everyone sees %q", got.Text())
	}
	carol.Say("!unban 202").Want("@bob is not banned.")
}

func TestCommandsFollowDiscordsPermissionsUntilARuleSpeaks(t *testing.T) {
	s, carol := logging(t)
	for _, line := range []string{"warn @bob", "timeout @bob 1m", "untimeout @bob", "kick @bob", "ban @bob", "unban @bob", "purge 1", "cases @bob"} {
		s.As("alice").Say("!" + line).WantContains("You need mod.command.")
		s.Advance(time.Minute)
	}
	s.As("dave").Say("!pm add mod.command.ban * @Mods deny")
	carol.Slash("ban", map[string]string{"user": "@bob"}).WantContains("You need mod.command.ban")
	s.As("dave").Say("!pm add mod.command.warn * @Regulars allow")
	s.GiveRole("alice", "Regulars")
	s.As("alice").Say("!warn @bob").WantIn("#general", "Case 1")
}

func TestRankIsRespected(t *testing.T) {
	s, carol := logging(t)
	s.GiveRole("alice", "Mods")
	for _, line := range []string{"!warn WHO", "!timeout WHO 1h", "!untimeout WHO", "!kick WHO", "!ban WHO", "!ban WHO --for 1d", "!purge 5 WHO"} {
		for who, want := range map[string]string{
			"@alice": "@alice does not rank below you.", "@dave": "@dave does not rank below you.", "@operator": "@operator owns this server.",
		} {
			got := carol.Say(strings.ReplaceAll(line, "WHO", who))
			got.Want(want)
			wantAudit(t, got)
		}
	}
	carol.Say("!kick @carol").Want("You cannot do that to yourself.")
	s.As("operator").Say("!kick @dave").WantContains("does not rank below me")
	carol.Say("!warn @bob").WantIn("#general", "Case 1")
}

func TestAMissingPermissionIsNamedBeforeAnyoneIsTold(t *testing.T) {
	s, carol := logging(t)
	s.DenyBot("guild", framework.PermissionKickMembers)
	carol.Say("!kick @bob").Want("I need the permission Kick Members for that. An admin can give it to my role.")
	carol.Say("!cases @bob").Want("@bob has no cases.")
}

func TestAnActionStandsWhenNobodyCanBeTold(t *testing.T) {
	s, carol := logging(t)
	s.DenyBot("#announcements", framework.PermissionSendMessages)
	carol.Say("!warn @bob").WantIn("#general", "Case 1", "I could not post it in #announcements.")
	s.As("dave").Say("!plugin set mod reports #announcements").WantContains("Send Messages")

	s.FailSends(errors.New("no DMs"))
	wantAudit(t, carol.Say("!kick @bob"), "kicked @bob: [mod #2] carol")
	s.FailSends(nil)
	carol.Say("!cases 202").WantContains("Case 2: kicked @bob.\nBy @carol, just now\nCase 1")
}

func TestAReasonStaysText(t *testing.T) {
	_, carol := logging(t)
	got := carol.Say("!warn @bob @everyone\nModerator: <@204>")
	for _, reply := range got.Replies {
		if len(reply.PingUsers)+len(reply.PingRoles) > 0 {
			t.Errorf("a reply in %s pings", reply.Place)
		}
	}
	if entry := got.Replies[1].Embeds[0].Description; strings.Count(entry, "\nModerator:") != 1 {
		t.Errorf("the reason forged a line of the log: %q", entry)
	}
	for _, line := range []string{"!warn @bob " + strings.Repeat("长", 401), "!timeout @bob 29d", "!ban @bob --for 366d", "!purge 501"} {
		if got := carol.Say(line); got.Outcome != framework.OutcomeUsage {
			t.Errorf("%.20s gave %q", line, got.Text())
		}
	}
}

func TestEachReaderHasTheirLanguage(t *testing.T) {
	s, carol := logging(t)
	s.As("bob").Say("!language me zh-CN")
	got := carol.Say("!warn @bob")
	got.WantIn("@bob", "你在 Pretend Server 收到了警告。")
	got.WantIn("#announcements", "Case 1: warned")

	got = carol.Locale("zh-CN").Slash("warn", map[string]string{"member": "@alice"})
	got.WantIn("#general", "记录 2：已警告 @alice。")
	got.WantIn("@alice", "You have been warned")
	got.WantIn("#announcements", "Case 2: warned")

	s.As("dave").Say("!language set zh-CN")
	carol.Say("!封禁 @bob --时长 7天 刷屏").WantIn("#announcements", "记录 3：已将 @bob 封禁", "原因：刷屏")
}

func TestCasesStayInTheirGuild(t *testing.T) {
	s := bottest.NewWith(t, bottest.Options{Plugins: []framework.Plugin{mod.Plugin{}}, SecondGuild: true})
	s.As("carol").Say("!warn @alice")
	s.As("bob").In("#lobby").Say("!cases @alice").Want("@alice has no cases.")
	s.As("bob").In("#lobby").Say("!warn @alice").WantIn("#lobby", "Case 1")
}

func TestTheOldestCaseGivesWay(t *testing.T) {
	s, carol := logging(t)
	carol.Say("!warn @alice first")
	carol.Say("!warn @alice second")
	if err := s.Store().Update(t.Context(), bucket, func(tx storage.Tx) error { return storage.Put(tx, "last", 100_000) }); err != nil {
		t.Fatal(err)
	}
	carol.Say("!warn @bob").WantIn("#general", "Case 100001")
	carol.Say("!cases @alice").Want("Cases of @alice, newest first\nCase 2: warned @alice.\nBy @carol, just now\nReason: second")
}

func TestPurge(t *testing.T) {
	s, carol := logging(t)
	games := func(who string) bottest.Chat { return s.As(who).In("#games") }
	games("bob").Say("ancient")
	s.Restart(15 * 24 * time.Hour)
	for _, who := range []string{"bob", "alice", "bob", "alice"} {
		games(who).Say("from " + who)
	}
	got := games("carol").Say("!purge 10 @bob")
	got.WantIn("#announcements", "Case 1: deleted 2 messages of @bob in #games.")
	got.WantIn("@bob", "2 messages of yours")
	var left []string
	for _, m := range s.Messages("#games")[:3] {
		left = append(left, m.Text)
	}
	if want := []string{"ancient", "from alice", "from alice"}; !slices.Equal(left, want) {
		t.Errorf("#games begins with %q, want %q", left, want)
	}
	games("carol").Say("!purge 10 @bob").WantContains("nothing to delete")

	s.As("alice").In("#chess").Say("one")
	carol.In("#chess").Say("!purge 5").WantIn("#chess", "Case 2: deleted 1 message in #chess.")
	s.As("alice").Say("two")
	s.Leave("alice")
	carol.Slash("purge", map[string]string{"count": "5", "member": "201"}).WantIn("#general", "Case 3: deleted 1 message of @alice")
}

func TestReport(t *testing.T) {
	s := bottest.New(t, mod.Plugin{})
	alice, dave := s.As("alice"), s.As("dave")
	id := s.As("bob").Say("buy gold " + strings.Repeat("*", 1990)).MessageID
	alice.RightClick(id, "Report").WantContains("takes no reports yet")

	dave.Say("!plugin set mod log #announcements")
	s.Advance(time.Minute)
	alice.RightClick(id, "Report")
	got := alice.Submit(map[string]string{"reason": "a scam"})
	got.WantIn("#announcements", "@alice reports a message of @bob in #general.", "Reason: a scam", "Message: buy gold", "…", "/100/401/"+id)
	if thanks := got.Replies[1]; !thanks.Private {
		t.Errorf("everyone sees %q", thanks.Text)
	}
	if got := alice.RightClick(id, "Report"); got.Outcome != framework.OutcomeCooldown {
		t.Errorf("a second report at once gave %q", got.Text())
	}

	dave.Say("!plugin set mod reports #games")
	s.Advance(time.Minute)
	alice.Reply(id, "!report")
	alice.Press("Open the form")
	got = alice.Submit(map[string]string{"reason": "again"})
	got.WantIn("#games", "Reason: again")
	got.WantIn("#announcements")

	s.Advance(time.Minute)
	alice.RightClick(id, "Report")
	dave.Say("!pm add mod.command.report * @alice deny")
	alice.Submit(map[string]string{"reason": "denied"}).WantIn("#games")
}
