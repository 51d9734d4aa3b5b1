// Package duration reads and writes lengths of time as people type them, in
// English or Chinese, with the long units that package time lacks.
package duration

import (
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// A month and a year have one length each, as a duration knows no calendar.
const (
	day   = 24 * time.Hour
	week  = 7 * day
	month = 30 * day
	year  = 365 * day
)

// Parse reads a length of time such as 90s, 1h30m, 1.5h, 1mo, "2 weeks" or
// 一个半小时. A number without a unit is refused, as is a negative one.
func Parse(text string) (time.Duration, bool) {
	terms, ok := split(text)
	var total float64
	for _, t := range terms {
		total += t.count * float64(t.unit)
	}
	if !ok || total >= math.MaxInt64 {
		return 0, false
	}
	return time.Duration(math.Round(total)), true
}

// MayMeanMonths reports whether text has a capital M, which Parse reads as
// minutes, where its writer may have meant months. 30M and 1H5M leave no doubt.
func MayMeanMonths(text string) bool {
	terms, _ := split(text)
	for i, t := range terms {
		afterLonger := i > 0 && terms[i-1].unit < month
		beforeSeconds := i+1 < len(terms) && terms[i+1].unit < time.Minute
		if t.capitalM && t.count <= 12 && !afterLonger && !beforeSeconds {
			return true
		}
	}
	return false
}

// term is one number with its unit.
type term struct {
	count    float64
	unit     time.Duration
	capitalM bool
}

func split(text string) (terms []term, ok bool) {
	for rest := withoutLater(strings.TrimSpace(text)); rest != ""; {
		t, after := cutEnglish(rest)
		if t.unit == 0 {
			t, after = cutChinese(rest)
		}
		if t.unit == 0 {
			return nil, false
		}
		terms, rest = append(terms, t), after
	}
	return terms, len(terms) > 0
}

// cutEnglish returns the term that text begins with, or one with no unit.
func cutEnglish(text string) (t term, rest string) {
	count, rest, ok := cutDigits(text)
	if !ok {
		return term{}, text
	}
	name, rest := span(rest, func(r rune) bool { return unicode.Is(unicode.Latin, r) })
	return term{count, unit(strings.ToLower(name)), name == "M"}, rest
}

func cutDigits(text string) (count float64, rest string, ok bool) {
	number, rest := span(text, func(r rune) bool { return r == '.' || '0' <= r && r <= '9' })
	count, err := strconv.ParseFloat(number, 64)
	return count, rest, err == nil
}

func span(text string, in func(rune) bool) (head, rest string) {
	rest = strings.TrimLeftFunc(text, in)
	return text[:len(text)-len(rest)], strings.TrimSpace(rest)
}

func unit(name string) time.Duration {
	switch name {
	case "ms":
		return time.Millisecond
	case "s", "sec", "secs", "second", "seconds":
		return time.Second
	case "m", "min", "mins", "minute", "minutes":
		return time.Minute
	case "h", "hr", "hrs", "hour", "hours":
		return time.Hour
	case "d", "day", "days":
		return day
	case "w", "wk", "wks", "week", "weeks":
		return week
	case "mo", "mos", "mth", "mths", "month", "months":
		return month
	case "y", "yr", "yrs", "year", "years":
		return year
	}
	return 0
}

// Format writes d in days, hours, minutes and seconds, such as 1d2h. It rounds
// up to a whole second, so that a wait is never understated.
func Format(d time.Duration) string {
	if d <= 0 {
		return "0s"
	}
	seconds := int64((d-1)/time.Second) + 1
	var out strings.Builder
	for _, name := range []string{"d", "h", "m", "s"} {
		size := int64(unit(name) / time.Second)
		if seconds >= size {
			out.WriteString(strconv.FormatInt(seconds/size, 10) + name)
			seconds %= size
		}
	}
	return out.String()
}
