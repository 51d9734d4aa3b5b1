// Package duration reads and writes lengths of time as people type them, with
// the days and weeks that package time lacks.
package duration

import (
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"
)

const day = 24 * time.Hour

// Parse reads a length of time such as 90s, 1h30m, 1.5h, 2d or "2 weeks". A
// number without a unit is refused, as is a negative one.
func Parse(text string) (time.Duration, bool) {
	rest := strings.ToLower(strings.TrimSpace(text))
	if rest == "" {
		return 0, false
	}
	var total float64
	for rest != "" {
		var number, name string
		number, rest = span(rest, func(r rune) bool { return r == '.' || '0' <= r && r <= '9' })
		name, rest = span(rest, unicode.IsLetter)
		count, err := strconv.ParseFloat(number, 64)
		if err != nil || unit(name) == 0 {
			return 0, false
		}
		total += count * float64(unit(name))
	}
	if total >= math.MaxInt64 {
		return 0, false
	}
	return time.Duration(math.Round(total)), true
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
	case "w", "week", "weeks":
		return 7 * day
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
