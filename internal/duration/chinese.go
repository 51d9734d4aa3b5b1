package duration

import (
	"slices"
	"strings"
	"time"
)

// withoutLater drops the "later" of 十分钟后.
func withoutLater(text string) string {
	for _, later := range []string{"之后", "之後", "以后", "以後", "后", "後"} {
		if before, ok := strings.CutSuffix(text, later); ok {
			return strings.TrimSpace(before)
		}
	}
	return text
}

// cutChinese returns the term that text begins with, or one with no unit. A half
// may stand in three places: 半小时, 一个半小时 and 两天半.
func cutChinese(text string) (t term, rest string) {
	rest, half := cutAny(text, "半")
	if !half {
		var ok bool
		if t.count, rest, ok = cutDigits(text); !ok {
			t.count, rest, ok = cutNumeral(text)
		}
		if !ok {
			return term{}, text
		}
	}
	rest, counted := cutAny(rest, "个", "個")
	if counted && !half {
		rest, half = cutAny(rest, "半")
	}
	t.unit, rest = cutChineseUnit(rest, counted)
	// In 一天半小时 the half begins the next term.
	if after, ok := cutAny(rest, "半钟", "半鐘", "半"); ok && !half && after == "" {
		half, rest = true, ""
	}
	if half {
		t.count += 0.5
	}
	// 零 joins two terms, as in 一小时零5分.
	if after, ok := cutAny(rest, "零", "又"); ok && after != "" {
		rest = after
	}
	return t, rest
}

// cutChineseUnit knows no 日, 时 or 点, and 月 only after 个: 3月 is March, and
// 3时 three o'clock.
func cutChineseUnit(text string, counted bool) (unit time.Duration, rest string) {
	for _, u := range []struct {
		length time.Duration
		names  []string
	}{
		{time.Millisecond, []string{"毫秒"}},
		{time.Second, []string{"秒钟", "秒鐘", "秒"}},
		{time.Minute, []string{"分钟", "分鐘", "分"}},
		{15 * time.Minute, []string{"刻钟", "刻鐘"}},
		{time.Hour, []string{"小时", "小時", "钟头", "鐘頭"}},
		{day, []string{"天"}},
		{week, []string{"周", "週", "星期", "礼拜", "禮拜"}},
		{month, []string{"月"}},
		{year, []string{"年"}},
	} {
		if rest, ok := cutAny(text, u.names...); ok && (counted || u.length != month) {
			return u.length, rest
		}
	}
	return 0, text
}

// cutNumeral reads a number below ten thousand, such as 两, 十五 or 一百零五. It
// refuses what is vague or clipped: 两三 is "two or three", and 一百五 is 150 to some.
func cutNumeral(text string) (count float64, rest string, ok bool) {
	numeral, rest := span(text, func(r rune) bool { return strings.ContainsRune("零一二两兩三四五六七八九十百千", r) })
	digits, powers := []rune("零一二三四五六七八九"), map[rune]int{'十': 10, '百': 100, '千': 1000}
	total, digit, lastPower, skipped := 0, 0, 10_000, false
	for _, r := range strings.NewReplacer("两", "二", "兩", "二").Replace(numeral) {
		switch power := powers[r]; {
		case power == 0 && digit == 0:
			digit = slices.Index(digits, r)
			skipped = skipped || digit == 0
		case power == 0 || power >= lastPower || digit == 0 && power > 10:
			return 0, text, false
		default:
			total, digit, lastPower, skipped = total+max(digit, 1)*power, 0, power, false
		}
	}
	clipped := total > 0 && digit > 0 && lastPower > 10 && !skipped
	return float64(total + digit), rest, numeral != "" && !clipped
}

func cutAny(text string, prefixes ...string) (rest string, ok bool) {
	for _, prefix := range prefixes {
		if rest, ok := strings.CutPrefix(text, prefix); ok {
			return strings.TrimSpace(rest), true
		}
	}
	return text, false
}
