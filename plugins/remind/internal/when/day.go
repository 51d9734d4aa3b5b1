package when

import (
	"cmp"
	"slices"
	"strings"
	"time"
)

const (
	// Until this hour, some still count the day before as today.
	dayBreak = 4

	monthNames = `jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?`
	ordinal    = `(\d{1,2})(?:st|nd|rd|th)?`
	yearAfter  = `(?:,? (20\d\d))?\b`
)

//nolint:gochecknoglobals // compiled patterns never change
var (
	nearDay        = pattern(`(today|tomorrow|tmrw?|(?:the )?day after tomorrow)\b`)
	tonight        = pattern(`tonight\b|this (?:morning|afternoon|evening)\b`)
	weekday        = pattern(`(on )?(this |next )?((?:mon|tues|wednes|thurs|fri|satur|sun)day|mon|tues?|wed|thu(?:rs?)?|fri|sat|sun)\b`)
	yearFirst      = pattern(`(?:on )?(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})(?:T|\b)`)
	yearLast       = pattern(`(?:on )?(\d{1,2})/(\d{1,2})(?:/(\d{4}))?\b`)
	monthFirst     = pattern(`(?:on )?(` + monthNames + `)\.? ` + ordinal + yearAfter)
	monthLast      = pattern(`(?:on )?(?:the )?` + ordinal + ` (?:of )?(` + monthNames + `)` + yearAfter)
	chineseNearDay = pattern(`(今|明|后|大后)(天|日|早|晚)`)
	chineseWeekday = pattern(`(这|本|下下|下)?个?(?:周|星期|礼拜)([一二三四五六日天1-7])`)
	chineseDate    = pattern(`(?:(\d{4}|今|明) ?年 ?)?(\d{1,2}|` + numeral + `+) ?月 ?(\d{1,2}|` + numeral + `+) ?[日号]`)
)

// dateOf returns the day of t as a midnight in UTC, where all days are equally long.
func dateOf(t time.Time) time.Time {
	return time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC)
}

// days returns the dates that the next words may mean. It is nil if they are no day,
// and empty for a day that does not exist.
func (s *scanner) days(now time.Time) []time.Time {
	today, leads := dateOf(now), s.rest == s.folded
	near := func(days int) []time.Time {
		if now.Hour() < dayBreak {
			return []time.Time{today.AddDate(0, 0, days-1), today.AddDate(0, 0, days)}
		}
		return []time.Time{today.AddDate(0, 0, days)}
	}
	if m := s.take(nearDay); m != nil {
		switch word := strings.ToLower(m[1]); {
		case word == "today":
			return near(0)
		case strings.Contains(word, "after"):
			return near(2)
		}
		return near(1)
	}
	if peek := *s; peek.take(tonight) != nil {
		return near(0) // the word is also a part of the day, and is taken as that
	}
	// In "9am sun screen", the short name is text.
	peek := *s
	if m := peek.take(weekday); m != nil && (leads || m[1]+m[2] != "" || len(m[3]) > len("thurs")) {
		*s = peek
		return weekdays(today, strings.ToLower(m[2]), strings.ToLower(m[3]))
	}
	if m := s.take(yearFirst); m != nil {
		return date(today, m[1], number(m[2]), number(m[3]))
	}
	if m := s.take(yearLast); m != nil {
		return append(date(today, m[3], number(m[1]), number(m[2])), date(today, m[3], number(m[2]), number(m[1]))...)
	}
	if m := s.take(monthFirst); m != nil {
		return date(today, m[3], monthNumber(m[1]), number(m[2]))
	}
	if m := s.take(monthLast); m != nil {
		return date(today, m[3], monthNumber(m[2]), number(m[1]))
	}
	if !leads {
		return nil // Chinese puts the day first
	}
	if m := s.take(chineseNearDay); m != nil {
		if m[2] == "早" || m[2] == "晚" {
			s.rest = s.folded[len(s.folded)-len(s.rest)-len(m[2]):]
		}
		return near(slices.Index([]string{"今", "明", "后", "大后"}, m[1]))
	}
	if m := s.take(chineseWeekday); m != nil {
		return chineseWeekdays(today, m[1], m[2])
	}
	if m := s.take(chineseDate); m != nil {
		year := cmp.Or(map[string]string{"今": today.Format("2006"), "明": today.AddDate(1, 0, 0).Format("2006")}[m[1]], m[1])
		return date(today, year, number(m[2]), number(m[3]))
	}
	return nil
}

// date is, without a year, the next such day.
func date(today time.Time, year string, month, dayOfMonth int) []time.Time {
	years := []int{number(year)}
	if year == "" {
		years = []int{today.Year(), today.Year() + 1}
	}
	for _, y := range years {
		d := time.Date(y, time.Month(month), dayOfMonth, 0, 0, 0, 0, time.UTC)
		if int(d.Month()) == month && d.Day() == dayOfMonth && (year != "" || !d.Before(today)) {
			return []time.Time{d}
		}
	}
	return []time.Time{}
}

func monthNumber(name string) int {
	return slices.Index(strings.Fields("jan feb mar apr may jun jul aug sep oct nov dec"), strings.ToLower(name[:3])) + 1
}

func weekdays(today time.Time, which, name string) []time.Time {
	wanted := slices.Index(strings.Fields("sun mon tue wed thu fri sat"), name[:3])
	coming := today.AddDate(0, 0, (wanted-int(today.Weekday())+7)%7)
	switch following := coming.AddDate(0, 0, 7); {
	case which == "next " && coming.Equal(today):
		return []time.Time{following}
	case which == "next " || which == "" && coming.Equal(today):
		return []time.Time{coming, following}
	}
	return []time.Time{coming}
}

// chineseWeekdays counts weeks from Monday.
func chineseWeekdays(today time.Time, which, name string) []time.Time {
	wanted := number(name)
	if wanted < 0 {
		wanted = 7
	}
	inThisWeek := today.AddDate(0, 0, wanted-1-(int(today.Weekday())+6)%7)
	if which == "" && !inThisWeek.After(today) {
		return []time.Time{inThisWeek, inThisWeek.AddDate(0, 0, 7)}
	}
	return []time.Time{inThisWeek.AddDate(0, 0, 7*strings.Count(which, "下"))}
}
