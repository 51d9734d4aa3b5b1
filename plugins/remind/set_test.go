package remind_test

import (
	"testing"
	"time"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/plugins/remind"
)

func TestLengthsOfTime(t *testing.T) {
	for line, want := range map[string]struct {
		after time.Duration
		text  string
	}{
		"!remind in 2 hours tea":            {2 * time.Hour, "tea"},
		"!remind me 2h tea":                 {2 * time.Hour, "tea"},
		"!remindme 2h tea":                  {2 * time.Hour, "tea"},
		"!remindme to eat in 2 hours":       {2 * time.Hour, "eat"},
		"!remind 1 hour and 30 minutes tea": {90 * time.Minute, "tea"},
		"!remind 1h 30m tea":                {90 * time.Minute, "tea"},
		`!remind 1h "30m run"`:              {time.Hour, "30m run"},
		`!remind in 1 hour "30m run"`:       {time.Hour, "30m run"},
		`!remind "1 hour" 30m run`:          {time.Hour, "30m run"},
		"!remind 1h 30 eggs":                {time.Hour, "30 eggs"},
		"!remind 1h\n30m run\n  twice":      {time.Hour, "30m run\n  twice"},
		"!remind 10 minutes tea":            {10 * time.Minute, "tea"},
		"!remind ٢h tea":                    {2 * time.Hour, "tea"},
		"!remind 1h :tea: time":             {time.Hour, ":tea: time"},
		"!remind 10m":                       {10 * time.Minute, "⏰"},
		"！提醒 半小时后喝茶":                        {30 * time.Minute, "喝茶"},
		"!提醒我10分钟后喝茶":                       {10 * time.Minute, "喝茶"},
	} {
		t.Run(line, func(t *testing.T) {
			s := bottest.New(t, remind.Plugin{})
			s.As("alice").Say(line).WantContains("(reminder 1)")
			s.Advance(want.after - time.Second).Want("")
			s.Advance(time.Second).Want("@alice Reminder: " + want.text)
		})
	}
}

func TestASlashCommandKeepsTimeAndTextApart(t *testing.T) {
	alice := bottest.New(t, remind.Plugin{}).As("alice")
	alice.Slash("remind set", map[string]string{"duration": "1h", "text": "30m run"}).WantContains("in 1h (reminder 1)")
	alice.Slash("remind set", map[string]string{"duration": "tomorrow 9am UTC", "text": "tea"}).WantContains("Tue 2030-01-08 09:00 UTC")
	alice.Slash("remind set", map[string]string{"duration": "1h or so", "text": "tea"}).WantContains("`1h or so`", "Usage")
}

func TestTimesAreInTheMembersZone(t *testing.T) {
	s := start(t, "")
	alice := s.As("alice")
	alice.Say("!remind timezone").WantContains("You have no time zone.")
	alice.Say("!remind timezone CST").WantContains("I know no time zone `CST`")
	alice.Say("!remind timezone new york").Want("Your time zone is `America/New_York`, where it is now Mon 2030-01-07 07:00 UTC-05:00.")
	s.As("dave").Say("!plugin set remind timezone 北京").WantContains("Asia/Shanghai")
	s.As("bob").Say("!remind 明天9点 茶").Want("I will remind you on Tue 2030-01-08 09:00 UTC+08:00, in 13h (reminder 1).")
	s.Restart(0)
	alice.In("dm").Say("remind 2030-07-01 summer").WantContains("Mon 2030-07-01 09:00 UTC-04:00")
	alice.Say("!remind today 6am tea").Want("That time has passed. By my clock it is Mon 2030-01-07 07:00 UTC-05:00.")
	alice.Say("!remind timezone reset").WantContains("Asia/Shanghai")
	s.Advance(13 * time.Hour).Want("@bob Reminder: 茶")
	s.Advance(time.Date(2030, time.July, 1, 12, 59, 59, 0, time.UTC).Sub(s.Now())).Want("")
	s.Advance(time.Second).Want("@alice Reminder: summer")
}

func TestADoubtfulTimeIsAskedAbout(t *testing.T) {
	s := start(t, "")
	alice := s.As("alice")
	alice.Say("!remind tomorrow 9am tea").WantContains("I do not know your time zone.", "[Tue 2030-01-08 09:00 UTC]")
	alice.Say("!remind 1M rent").Want("Which time do you mean?\n[Mon 2030-01-07 12:01 UTC] [Wed 2030-02-06 12:00 UTC]")
	s.Advance(2 * time.Minute).Want("")
	alice.Press("Mon 2030-01-07 12:01 UTC").WantContains("That time has passed.")
	alice.Say("!remind timezone UTC")
	alice.Say("!remind tomorrow 9 tea").WantContains("I cannot tell at what hour.")
	alice.Say("!remind tomorrow at 8 tea").Want("Which time do you mean?\n[Tue 2030-01-08 08:00 UTC] [Tue 2030-01-08 20:00 UTC]")
	alice.Say("!remind list").Want("You have no reminders here.")
	alice.Press("Tue 2030-01-08 20:00 UTC").WantContains("I will remind you on Tue 2030-01-08 20:00 UTC")
	s.Advance(31 * time.Hour).Want("")
	s.Advance(time.Hour).Want("@alice Reminder: tea")
}

func TestInChinese(t *testing.T) {
	s := start(t, "")
	s.As("dave").Say("!language zh-CN")
	alice := s.As("alice")
	alice.Say("!提醒 时区 北京").Want("你的时区是 `Asia/Shanghai`，当地现在是 周一 2030-01-07 20:00 UTC+08:00。")
	alice.Say("!提醒 一会儿 喝茶").WantContains("我没能从 `一会儿` 读出时间。")
	alice.Say("!提醒 明天9点喝茶").WantContains("好的，我会在 周二 2030-01-08 09:00 UTC+08:00")
	s.Advance(13 * time.Hour).Want("@alice 提醒：喝茶")
}

func TestAnAdminCancelsAnyones(t *testing.T) {
	s := start(t, "")
	s.As("alice").Say("!remind 1h tea")
	for _, line := range []string{"!remind list @alice", "!remind cancel 1 @alice"} {
		s.As("bob").Say(line).Want("You need remind.manage for another member's reminders.")
	}
	s.As("bob").In("#lobby").Say("!remind cancel 1 @alice").Want("@alice has no reminder 1 here.")
	s.Leave("alice")
	s.As("dave").Say("!remind list " + s.ID("alice")).WantContains("`1` in 1h: tea")
	s.As("dave").Say("!remind cancel 1 " + s.ID("alice")).Want("Cancelled reminder 1.")
	s.Advance(time.Hour).Want("")
}

func TestAnOperatorsOwnAliasStillLoads(t *testing.T) {
	s := start(t, "[plugins.remind]\naliases = { remind = ['remindme'] }")
	s.As("alice").Say("!remindme 1h tea").Want("I will remind you in 1h (reminder 1).")
}
