package when

import (
	"errors"
	"strings"
	"testing"
	"time"
)

// Each row is a request, its meanings as month, day and time, and its text.
const atNoonOnMonday = `
2h tea | 01-07 14:00 | tea
in 2 hours tea | 01-07 14:00 | tea
me 2h tea | 01-07 14:00 | tea
1 hour and 30 minutes tea | 01-07 13:30 | tea
1h 30m tea | 01-07 13:30 | tea
30m1h, tea | 01-07 13:30 | tea
1h 30 eggs | 01-07 13:00 | 30 eggs
1h 2 weeks left | 01-07 13:00 | 2 weeks left
1d a minute of silence | 01-08 12:00 | a minute of silence
1h to do | 01-07 13:00 | to do
1h later stuff | 01-07 13:00 | later stuff
1h 十分重要 | 01-07 13:00 | 十分重要
2 hours from now tea | 01-07 14:00 | tea
2d 9am meeting | 01-09 12:00 | 9am meeting
in 2 days at 9am tea | 01-09 09:00 | tea
me in half an hour to stretch | 01-07 12:30 | stretch
in an hour and a half tea | 01-07 13:30 | tea
in two and a half hours tea | 01-07 14:30 | tea
me to call Mum tomorrow at 5pm | 01-08 17:00 | call Mum
1M tea | 01-07 12:01, 02-06 12:00 | tea
30M tea | 01-07 12:30 | tea
tomorrow 9am tea | 01-08 09:00 | tea
9:30 PM Tomorrow tea | 01-08 21:30 | tea
9am tomorrow's agenda | 01-08 09:00 | tomorrow's agenda
9am sun screen | 01-08 09:00 | sun screen
5pm morning notes | 01-07 17:00 | morning notes
friday 18:00 tea | 01-11 18:00 | tea
monday 9am tea | 01-14 09:00 | tea
monday 6pm tea | 01-07 18:00, 01-14 18:00 | tea
next friday tea | 01-11 09:00, 01-18 09:00 | tea
2030-03-01 tea | 03-01 09:00 | tea
2030-03-01T07:15 tea | 03-01 07:15 | tea
March 1st, 2030 at noon tea | 03-01 12:00 | tea
1 mar 18:00 tea | 03-01 18:00 | tea
3/4 tea | 03-04 09:00, 04-03 09:00 | tea
25/4 tea | 04-25 09:00 | tea
tomorrow at 9 tea | 01-08 09:00, 01-08 21:00 | tea
tomorrow 3:30 tea | 01-08 03:30, 01-08 15:30 | tea
tomorrow 03:30 tea | 01-08 03:30 | tea
tomorrow at 9 in the evening tea | 01-08 21:00 | tea
at 9 tonight tea | 01-07 21:00 | tea
tonight 1am tea | 01-08 01:00 | tea
tomorrow morning tea | 01-08 08:00, 01-08 09:00, 01-08 10:00 | tea
midnight tea | 01-08 00:00 | tea
friday midnight tea | 01-11 00:00, 01-12 00:00 | tea
tomorrow 9am UTC tea | 01-08 17:00 | tea
<t:1894089600:F> tea | 01-08 16:00 | tea
today 9am tea |  | tea
2029-03-01 tea |  | tea
明天9点 喝茶 | 01-08 09:00 | 喝茶
我明天９：３０喝茶 | 01-08 09:30 | 喝茶
明天下午三点半提醒我喝茶 | 01-08 15:30 | 喝茶
後天晚上8點15分，喝茶 | 01-09 20:15 | 喝茶
今晚12点 睡觉 | 01-08 00:00 | 睡觉
明早7点三楼开会 | 01-08 07:00 | 三楼开会
明天 早饭 | 01-08 09:00 | 早饭
明天3点 喝茶 | 01-08 03:00, 01-08 15:00 | 喝茶
9点 明天的会 | 01-07 21:00, 01-08 09:00 | 明天的会
中午1点 喝茶 | 01-07 13:00 | 喝茶
周五18:00 喝茶 | 01-11 18:00 | 喝茶
下周日 喝茶 | 01-20 09:00 | 喝茶
2030年3月1日 喝茶 | 03-01 09:00 | 喝茶
三月十五号十点 喝茶 | 03-15 10:00 | 喝茶
北京时间明天9点 喝茶 | 01-08 09:00 | 喝茶
两个半小时后喝茶 | 01-07 14:30 | 喝茶
1小时 30分钟 喝茶 | 01-07 13:30 | 喝茶
1小时 3天没浇水 | 01-07 13:00 | 3天没浇水
3天后下午2点 喝茶 | 01-10 14:00 | 喝茶`

func at(t testing.TB, zoneName, wall string) time.Time {
	t.Helper()
	zone, err := Zone(zoneName)
	if err != nil {
		t.Fatal(err)
	}
	now, err := time.ParseInLocation("2006-01-02 15:04", wall, zone)
	if err != nil {
		t.Fatal(err)
	}
	return now
}

func show(r Reading, zone *time.Location, layout string) string {
	var times []string
	for _, t := range r.Times {
		times = append(times, t.In(zone).Format(layout))
	}
	return strings.Join(times, ", ")
}

func TestSplit(t *testing.T) {
	now := at(t, "Asia/Shanghai", "2030-01-07 12:00")
	for row := range strings.SplitSeq(atNoonOnMonday[1:], "\n") {
		request, _, _ := strings.Cut(row, " | ")
		reading, text, err := Split(request, now)
		if got := request + " | " + show(reading, now.Location(), "01-02 15:04") + " | " + text; got != row || err != nil {
			t.Errorf("got  %s (%v)\nwant %s", got, err, row)
		}
	}
}

func TestWhatIsNotHalfRead(t *testing.T) {
	now := at(t, "UTC", "2030-01-07 12:00")
	for want, requests := range map[error][]string{
		ErrUnreadable: {"", "soon tea", "10 tea", "1h30 tea", "every day tea", "2030-02-30 tea", "tomorrow 25:00 tea", "13am tea", "9点5 茶", "两三天后 茶", "to eat"},
		ErrUnclear:    {"tomorrow 9 tea", "tomorrow 0930 tea", "friday call Mum at 5pm", "明天开会 3点"},
		ErrZone:       {"9am EST tea", "9am Asia/Nowhere tea"},
	} {
		for _, request := range requests {
			if reading, _, err := Split(request, now); !errors.Is(err, want) {
				t.Errorf("%q: %v, %v; want %v", request, reading, err, want)
			}
		}
	}
}

func TestTheClocksChange(t *testing.T) {
	for _, c := range []struct{ zone, now, said, want string }{
		{"new york", "2030-03-09 12:00", "tomorrow 9am", "10 09:00 -0400"},
		{"new york", "2030-03-09 12:00", "24h", "10 13:00 -0400"},
		{"new york", "2030-03-09 12:00", "tomorrow 2:30am", "10 01:30 -0500, 10 03:30 -0400"},
		{"new york", "2030-11-02 12:00", "1:30am", "03 01:30 -0400, 03 01:30 -0500"},
		{"australia/lord_howe", "2030-04-06 12:00", "tomorrow 01:45", "07 01:45 +1100, 07 01:45 +1030"},
		{"UTC+5:30", "2030-01-07 01:00", "tomorrow 9am", "07 09:00 +0530, 08 09:00 +0530"},
		{"utc-8", "2030-01-07 20:00", "tomorrow 9am Asia/Tokyo", "08 16:00 -0800"},
	} {
		now := at(t, c.zone, c.now)
		reading, err := Parse(c.said, now)
		if got := show(reading, now.Location(), "02 15:04 -0700"); got != c.want || err != nil {
			t.Errorf("%v: got %s, %v", c, got, err)
		}
	}
}

func TestZone(t *testing.T) {
	for text, want := range map[string]string{
		"北京时间": "Asia/Shanghai", "BERLIN": "Europe/Berlin", "America/Port-au-Prince": "America/Port-au-Prince", "ＵＴＣ＋８": "UTC+08:00",
		"UTC-03:30": "UTC-03:30", "CST": "", "EST": "", "Local": "", "Asia/": "", "../zone": "", "UTC+15": "", "Etc/GMT+8": "",
	} {
		if zone, err := Zone(text); (err != nil) != (want == "") || err == nil && zone.String() != want {
			t.Errorf("%q: %v, %v", text, zone, err)
		}
	}
}

func FuzzSplit(f *testing.F) {
	for row := range strings.SplitSeq(atNoonOnMonday, "\n") {
		request, _, _ := strings.Cut(row, " | ")
		f.Add(request, uint16(0))
	}
	start := at(f, "America/New_York", "2030-01-07 12:00")
	f.Fuzz(func(t *testing.T, request string, hours uint16) {
		now := start.Add(time.Duration(hours) * time.Hour)
		reading, text, err := Split(request, now)
		if err == nil && (!strings.Contains(request, text) || len(reading.Times) > 12) {
			t.Errorf("%q gave %v and the text %q", request, reading, text)
		}
		for _, meaning := range reading.Times {
			if !meaning.After(now) {
				t.Errorf("%q gave %v, which has passed", request, meaning)
			}
		}
	})
}
