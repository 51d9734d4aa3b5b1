package duration

import (
	"testing"
	"time"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"90s": 90 * time.Second, "1h30m": 90 * time.Minute, "1.5H": 90 * time.Minute,
		"2d": 2 * day, "1w": 7 * day, "2 weeks 1 day": 15 * day,
		"1mo": 30 * day, "1month": 30 * day, "2 Months": 60 * day, "1y": 365 * day, "1M": time.Minute,
	} {
		if got, ok := Parse(text); !ok || got != want {
			t.Errorf("Parse(%q) = %v, %v; want %v", text, got, ok, want)
		}
	}
	for _, text := range []string{"", "5", "-1h", "h", "1x", "1h30", "1..2h", "99999999999w"} {
		if got, ok := Parse(text); ok {
			t.Errorf("Parse(%q) = %v; want a refusal", text, got)
		}
	}
}

func TestFormat(t *testing.T) {
	for d, want := range map[time.Duration]string{
		0: "0s", time.Millisecond: "1s", 90 * time.Minute: "1h30m", 26 * time.Hour: "1d2h",
	} {
		if got := Format(d); got != want {
			t.Errorf("Format(%v) = %q; want %q", d, got, want)
		}
	}
}

func chinese() map[string]time.Duration {
	return map[string]time.Duration{
		"30分钟": 30 * time.Minute, "2小时": 2 * time.Hour, "1天": day, "1个月": 30 * day, "半小时": 30 * time.Minute,
		"两天": 2 * day, "1小时30分钟": 90 * time.Minute, "一个半小时": 90 * time.Minute, "半个月": 15 * day,
		"两天半": 60 * time.Hour, "一分半钟": 90 * time.Second, "一天半小时": day + 30*time.Minute, "一刻钟": 15 * time.Minute,
		"十五秒": 15 * time.Second, "二十四小時": day, "一百零五天": 105 * day, "一百二十分鐘": 2 * time.Hour, "兩個禮拜": 14 * day,
		"1小时零5分": 65 * time.Minute, "1.5 小时": 90 * time.Minute, "1h30分": 90 * time.Minute, "十分钟后": 10 * time.Minute,
		"一年": 365 * day, "3周": 21 * day,
	}
}

func TestParseChinese(t *testing.T) {
	for text, want := range chinese() {
		if got, ok := Parse(text); !ok || got != want {
			t.Errorf("Parse(%q) = %v, %v; want %v", text, got, ok, want)
		}
	}
	for _, text := range []string{"半", "小时", "后", "3月", "3日", "3点", "3时", "两三天", "一百五天", "十十天", "百天", "1个", "半半天", "1天零", "2027年", "1天喝水"} {
		if got, ok := Parse(text); ok {
			t.Errorf("Parse(%q) = %v; want a refusal", text, got)
		}
	}
}

func TestMayMeanMonths(t *testing.T) {
	for text, want := range map[string]bool{
		"1M": true, "12 M": true, "1M2d": true, "1Y6M": true,
		"1m": false, "30M": false, "1H5M": false, "5M30S": false, "1MIN": false, "1MO": false, "M": false,
	} {
		if got := MayMeanMonths(text); got != want {
			t.Errorf("MayMeanMonths(%q) = %v", text, got)
		}
	}
}

// FuzzParse holds that what is read is never negative, and reads back from Format.
func FuzzParse(f *testing.F) {
	f.Add("1h30m 1.5M")
	for text := range chinese() {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		d, ok := Parse(text)
		if d < 0 || !ok && d != 0 {
			t.Fatalf("Parse(%q) = %v, %v", text, d, ok)
		}
		if again, ok := Parse(Format(d)); d < 290*year && (!ok || (again-d).Abs() > time.Second) {
			t.Fatalf("%q is %v, which reads back as %v, %v", text, d, again, ok)
		}
	})
}
