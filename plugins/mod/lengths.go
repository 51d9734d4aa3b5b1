package mod

import (
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/usher-bot/usher/framework"
)

var (
	// wordOfReason parts a number from the Chinese before it, as no space does.
	wordOfReason = regexp.MustCompile(`[0-9０-９][^\s=,，。!！]*|[^\s=,，。!！0-9０-９]+`)
	// gluedLength is 7天 in 7天刷屏, but not 3天 in 3天内, which tells of the past.
	gluedLength = regexp.MustCompile(`^([0-9０-９]+个?(?:分钟|小时|天|周|星期|月|年))[^内前]`)
)

// requireWholeLength refuses a typed command whose reason seems to hold its length, or
// the rest of that. Without a length, it is a ban for good.
func requireWholeLength(c *framework.Context, length time.Duration, reason string) error {
	words := wordOfReason.FindAllString(strings.ToLower(strings.TrimRight(reason, ". ")), -1)
	if c.Message.Text == "" || len(words) == 0 {
		return nil
	}
	if length == 0 {
		if stray := strayLength(words); stray != "" {
			return framework.UserErrorf("Is %s how long the ban lasts? Then put %s before the reason. If not, word the reason another way.",
				framework.Code(stray), framework.Code("--for "+stray))
		}
		return nil
	}
	if words[0] == "and" {
		words = words[1:]
	}
	if more, _ := leadingLength(words); more != "" {
		return framework.UserErrorf("Is %s part of the length? Then write it all as one word, like `1h30m`. If not, word the reason another way.", framework.Code(more))
	}
	return nil
}

// strayLength returns a length of time that begins or ends a reason, or follows a flag
// or "for" in it, as in "7d spam", "spam 7d" and "spam --for 7d".
func strayLength(words []string) string {
	for i := range words {
		length, used := leadingLength(words[i:])
		if length == "" {
			continue
		}
		if i == 0 || words[i-1] == "for" || strings.TrimLeft(words[i-1], "-–—－") != words[i-1] ||
			i+used == len(words) && !slices.Contains([]string{"in", "within", "after"}, words[i-1]) {
			return length
		}
	}
	return ""
}

// leadingLength returns the length of time that the words begin with, and how many whole
// words it takes.
func leadingLength(words []string) (length string, used int) {
	for used = 1; used <= min(2, len(words)); used++ {
		length = strings.Join(words[:used], " ")
		if _, ok := framework.ParseDuration(length); ok {
			return length, used
		}
	}
	if match := gluedLength.FindStringSubmatch(strings.Join(words, " ")); match != nil {
		return match[1], 0
	}
	return "", 0
}
