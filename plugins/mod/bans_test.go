package mod_test

import (
	"strings"
	"testing"
	"time"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/plugins/mod"
)

const day = 24 * time.Hour

// byHand stands for a moderator who uses Discord's own menus.
type byHand struct{}

func (byHand) Manifest() framework.Manifest { return framework.Manifest{Name: "hand"} }

func (byHand) Setup(h *framework.Host) error {
	h.Command(framework.Typed(framework.Metadata{Name: "handban", Description: "Ban bob"}, func(c *framework.Context, _ struct{}) error {
		return c.Ban("202", "")
	}))
	h.Command(framework.Typed(framework.Metadata{Name: "handunban", Description: "Unban bob"}, func(c *framework.Context, _ struct{}) error {
		return c.Unban("202", "")
	}))
	return nil
}

func TestATemporaryBanEndsOnTimeAcrossRestarts(t *testing.T) {
	s, carol := logging(t)
	carol.Say("!ban @bob --for 7d spam").WantIn("@bob", "You have been banned from Pretend Server for 7d.")
	s.Restart(6 * day)
	wantAudit(t, s.Advance(day-time.Second))
	got := s.Advance(time.Second)
	wantAudit(t, got, "unbanned @bob: The ban of case 1 has run out.")
	got.WantIn("#announcements", "Case 2: unbanned @bob.")

	carol.Say("!ban @alice --for 1h")
	s.Restart(30 * day)
	s.Advance(time.Second)
	if s.Standing("alice").Banned {
		t.Error("a ban that ran out while the bot was down stands")
	}
}

func TestTheEndOfABanIsTriedAgain(t *testing.T) {
	s, carol := logging(t)
	carol.Say("!ban @bob --for 1h")
	s.DenyBot("guild", framework.PermissionBanMembers)
	s.Advance(2 * time.Hour).Want("")
	s.DenyBot("guild", 0)
	s.Advance(2*time.Hour).WantIn("#announcements", "Case 2: unbanned @bob.")
}

func TestABanMadeSinceIsNotLifted(t *testing.T) {
	for since, stands := range map[string]time.Duration{
		"ban 202":                      9 * day,
		"unban 202, ban 202":           9 * day,
		"handunban, handban":           9 * day,
		"unban 202, handban":           9 * day,
		"ban 202 --for 3d":             3 * day,
		"handunban, ban 202 --for 3d":  3 * day,
		"ban 202 --for 1h":             time.Hour,
		"ban 202, ban 202 --for 2d":    2 * day,
		"ban 202 --for 1h, ban 202 no": 9 * day,
	} {
		t.Run(since, func(t *testing.T) {
			s := bottest.New(t, mod.Plugin{}, byHand{})
			s.As("carol").Say("!ban @bob --for 1d")
			for line := range strings.SplitSeq(since, ", ") {
				if got := s.As("dave").Say("!" + line); got.Outcome != framework.OutcomeOK {
					t.Fatalf("%s gave %q", line, got.Text())
				}
			}
			wantAudit(t, s.Advance(stands-time.Second))
			s.Advance(time.Second)
			if banned := s.Standing("bob").Banned; banned != (stands == 9*day) {
				t.Errorf("after %v, banned is %v", stands, banned)
			}
		})
	}
}

func TestAStandingBanIsNotShortenedOnTheSide(t *testing.T) {
	s := bottest.New(t, mod.Plugin{}, byHand{})
	s.As("dave").Say("!handban")
	s.As("carol").Say("!ban 202 --for 1m").WantContains("banned already, and not by me")
	s.As("dave").Say("!ban @alice")
	s.As("dave").Say("!pm add mod.command.unban * @Mods deny")
	s.As("carol").Say("!ban 201 --for 1m").WantContains("You need mod.command.unban")
	wantAudit(t, s.Advance(time.Hour))
}

func TestAMisplacedLengthBansNobodyForGood(t *testing.T) {
	s, carol := logging(t)
	for _, reason := range []string{"7d spam", "7 days spam", "spam --for 7d", "spam --for=7d", "spam —for 7d", "7天 刷屏", "刷屏 --时长 7天",
		"7天刷屏", "7天，刷屏", "刷屏 7天", "刷屏，封7天。", "spam 7d", "spam 7 days", "for 7 days spam", "7d, spam"} {
		carol.Say("!ban @bob "+reason).WantContains("how long the ban lasts?", "--for 7")
	}
	if s.Standing("bob").Banned {
		t.Fatal("bob is banned")
	}
	carol.Say("!ban @bob 3 warnings in 2d").WantIn("#general", "Case 1: banned @bob.")
}

func TestALengthThatIsPartOfTheStoryIsAReason(t *testing.T) {
	_, carol := logging(t)
	for _, reason := range []string{"一天到晚刷屏", "3天内多次违规", "posted 3d models", "3rd warning", "for spam", "违反第3条"} {
		carol.Say("!ban 202 "+reason).WantIn("#general", "banned @bob.")
	}
	carol.Slash("ban", map[string]string{"user": "202", "reason": "7d spam"}).WantIn("#general", "banned @bob.")
}

func TestALengthIsNotHalfRead(t *testing.T) {
	_, carol := logging(t)
	for _, line := range []string{"timeout @bob 1 hour and 30 minutes spam", "timeout @bob 1h 30m", "timeout @bob 1小时 30分钟刷屏", "ban @bob --for 1h 30m spam"} {
		got := carol.Say("!" + line)
		got.WantContains("part of the length?", "`1h30m`")
		wantAudit(t, got)
	}
	carol.Say("!timeout @bob 1h 30 pings in 2m").WantIn("#general", "Case 1: timed out @bob for 1h.")
}
