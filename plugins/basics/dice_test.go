package basics

import (
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/usher-bot/usher/bot/bottest"
)

func TestDiceNotationAddsUp(t *testing.T) {
	s := bottest.New(t, Plugin{})
	for typed, c := range map[string]struct {
		pattern string
		total   func(faces []int) int
	}{
		"2d6+3":      {`2d6 \(([1-6]), ([1-6])\) \+ 3`, func(f []int) int { return f[0] + f[1] + 3 }},
		"２Ｄ６ － 1":    {`2d6 \(([1-6]), ([1-6])\) - 1`, func(f []int) int { return f[0] + f[1] - 1 }},
		"d20 - 1d4.": {`d20 \((\d+)\) - 1d4 \(([1-4])\)`, func(f []int) int { return f[0] - f[1] }},
		"3d6kh2":     {`3d6kh2 \((\d), (\d), ~~(\d)~~\)`, func(f []int) int { return f[0] + f[1] + f[2] - min(f[0], f[1], f[2]) }},
		"2d%kl1":     {`2d%kl1 \((\d+), ~~(\d+)~~\)`, func(f []int) int { return min(f[0], f[1]) }},
	} {
		for range 10 {
			s.Advance(time.Minute)
			text := s.As("alice").Say("!roll " + typed).Text()
			match := regexp.MustCompile(`^You rolled (-?\d+): ` + c.pattern + `$`).FindStringSubmatch(text)
			if match == nil {
				t.Fatalf("%s: got %q", typed, text)
			}
			var numbers []int
			for _, digits := range match[1:] {
				n, _ := strconv.Atoi(digits)
				numbers = append(numbers, n)
			}
			if numbers[0] != c.total(numbers[1:]) {
				t.Errorf("%q does not add up", text)
			}
		}
	}
}

func TestBadDiceAreRefusedWithTheLimit(t *testing.T) {
	s := bottest.New(t, Plugin{})
	for typed, want := range map[string]string{
		"2d1001": "from 2 to 1000 sides", "101d6": "up to 100 dice", "60d6+60d6": "up to 100 dice", "0d6": "at least one die",
		"2d6kh3": "no more than it rolls", "2d6*2": "I cannot roll `2d6*2`", "2 6": "I cannot roll", "1+2": "I cannot roll", "-6": "I cannot roll",
		"d6" + strings.Repeat("+1", 10): "up to 10 parts",
	} {
		s.Advance(time.Minute)
		s.As("alice").Say("!roll " + typed).WantContains(want)
	}
}

func FuzzDice(f *testing.F) {
	f.Add("100d1000kh1 + 3")
	f.Fuzz(func(t *testing.T, text string) {
		var d dice
		if d.ParseArg(nil, text) != nil {
			return
		}
		if _, working := d.roll(); working == "" || len(working) > 1900 {
			t.Errorf("%q is shown in %d bytes", text, len(working))
		}
	})
}
