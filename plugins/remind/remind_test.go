package remind_test

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/plugins/remind"
)

func start(t *testing.T, config string) *bottest.Server {
	t.Helper()
	return bottest.NewWith(t, bottest.Options{Plugins: []framework.Plugin{remind.Plugin{}}, Config: config, SecondGuild: true})
}

func TestArrivesOnTime(t *testing.T) {
	s := bottest.New(t, remind.Plugin{})
	s.As("alice").Say("!remind 10m tea").Want("I will remind you in 10m (reminder 1).")
	s.Advance(10*time.Minute - time.Second).Want("")
	s.Advance(time.Second).Want("@alice Reminder: tea")
	s.Advance(time.Hour).Want("")
}

func TestPingsItsAuthorAloneWhereItWasSet(t *testing.T) {
	s := start(t, "")
	s.As("alice").In("#chess").Slash("remind set", map[string]string{"duration": "1s", "text": "@bob @Mods @everyone"})
	got := s.Advance(time.Second).Replies
	if len(got) != 1 || got[0].ChannelID != s.ID("#chess") || !slices.Equal(got[0].PingUsers, []string{s.ID("alice")}) || got[0].PingRoles != nil {
		t.Errorf("sent %+v", got)
	}
	s.As("bob").In("dm").Say("remind 1s in private")
	s.Advance(time.Second).Want("@bob Reminder: in private")
	s.As("operator").Say("!remind 1s at the console")
	s.Advance(time.Second).Want("Reminder: at the console")
}

func TestArriveInOrderOfTime(t *testing.T) {
	s := start(t, "")
	for _, line := range []string{"5s c", "1s a", "5s d", "3s b"} {
		s.As("operator").Say("!remind " + line)
	}
	s.Advance(time.Second).Want("Reminder: a")
	s.Advance(4 * time.Second).Want("Reminder: b\nReminder: c\nReminder: d")
}

func TestListAndCancel(t *testing.T) {
	s := start(t, "")
	alice := s.As("alice")
	alice.Say("!remind 2h *later*\n" + strings.Repeat("x", 50))
	alice.Say("!remind 1m sooner")
	alice.Say("!remind list").Want("Your reminders\n`2` in 1m: sooner\n`1` in 2h: \\*later\\* " + strings.Repeat("x", 32) + "…")
	for _, other := range []bottest.Chat{s.As("bob"), alice.In("#lobby"), alice.In("dm")} {
		other.Say("!remind list").Want("You have no reminders here.")
		other.Say("!remind cancel 2").Want("You have no reminder 2 here.")
	}
	alice.Say("!remind cancel 2").Want("Cancelled reminder 2.")
	s.Advance(time.Minute).Want("")
}

func TestLimits(t *testing.T) {
	s := start(t, "[plugins.remind]\nlimit = 2")
	alice := s.As("alice")
	for bad, want := range map[string]string{
		"0s x": "366 days", "367d x": "366 days", "2032-01-01 x": "366 days", "soon x": "Usage",
		"1m " + strings.Repeat("x", 1501): "Usage", "1分钟" + strings.Repeat("x", 1501): "1500 characters",
	} {
		alice.Say("!remind " + bad).WantContains(want)
	}
	alice.Say("!remind 1s a")
	alice.Say("!remind 366d b")
	alice.Say("!remind 1s c").Want("You have reached the limit of 2 reminders here. Cancel one first.")
	s.Advance(time.Second)
	alice.Say("!remind 1s c").WantContains("reminder 3")
}

func TestSurvivesARestart(t *testing.T) {
	s := start(t, "")
	s.As("alice").Say("!remind 1h missed")
	s.As("alice").Say("!remind 3h on time")
	s.Restart(3*time.Hour - time.Minute)
	s.Advance(time.Second).Want("@alice Reminder, due 1h59m ago: missed")
	s.Advance(time.Minute).Want("@alice Reminder: on time")
}

func TestOutlastsAPassingFailure(t *testing.T) {
	s := start(t, "")
	s.As("alice").Say("!remind 1s tea")
	s.FailSends(errors.New("bad gateway"))
	s.Advance(10 * time.Second)
	s.FailSends(nil)
	s.Advance(10 * time.Second).Want("@alice Reminder: tea")
	s.As("alice").Say("!remind list").Want("You have no reminders here.")
}

func TestGivesUpAfterADay(t *testing.T) {
	s := start(t, "")
	s.As("alice").Say("!remind 1s tea")
	failFor := func(hours int) {
		s.FailSends(errors.New("missing access"))
		for range hours {
			s.Restart(time.Hour)
			s.Advance(time.Second)
		}
		s.FailSends(nil)
	}
	failFor(24)
	s.As("alice").Say("!remind list").WantContains("tea")
	failFor(12)
	s.As("alice").Say("!remind list").Want("You have no reminders here.")
}

func TestGivesUpAtOnceOnADeletedChannel(t *testing.T) {
	s := start(t, "")
	s.As("alice").Say("!remind 1s tea")
	s.FailSends(framework.ErrNotFound)
	s.Advance(time.Second)
	s.FailSends(nil)
	s.As("alice").Say("!remind list").Want("You have no reminders here.")
}

func TestWaitsWhileThePluginIsOff(t *testing.T) {
	s := start(t, "")
	s.As("alice").Say("!remind 1s held")
	s.As("bob").In("#lobby").Say("!remind 2s free")
	s.As("dave").Say("!plugin disable remind")
	s.Advance(2 * time.Second).Want("@bob Reminder: free")
	s.Advance(time.Hour).Want("")
	s.As("dave").Say("!plugin enable remind")
	s.Advance(time.Minute).WantContains("@alice Reminder, due 1h", "held")
}

func TestTheBotThatTookItSendsIt(t *testing.T) {
	s := start(t, "[[bots]]\nname = 'one'\n[[bots]]\nname = 'two'")
	s.As("alice").Say("@two remind 1s tea")
	if got := s.Advance(time.Minute).Replies; len(got) != 1 || got[0].Bot != "two" {
		t.Errorf("sent %+v", got)
	}
}
