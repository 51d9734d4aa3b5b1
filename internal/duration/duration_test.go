package duration

import (
	"testing"
	"time"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"90s": 90 * time.Second, "1h30m": 90 * time.Minute, "1.5H": 90 * time.Minute,
		"2d": 2 * day, "1w": 7 * day, "2 weeks 1 day": 15 * day,
	} {
		if got, ok := Parse(text); !ok || got != want {
			t.Errorf("Parse(%q) = %v, %v; want %v", text, got, ok, want)
		}
	}
	for _, text := range []string{"", "5", "-1h", "h", "1y", "1h30", "1..2h", "99999999999w"} {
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
