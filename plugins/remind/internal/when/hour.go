package when

import (
	"cmp"
	"regexp"
	"strings"
	"time"
)

const (
	// usualHour is that of a day that was given none.
	usualHour = 9
	// An hour before this one, with nothing to say which, is as likely in the afternoon.
	earlyHour = 7
)

// part is a part of the day.
type part int

const (
	anyPart part = iota
	smallHours
	morning
	midday
	afternoon
	evening
)

//nolint:gochecknoglobals // compiled patterns never change
var (
	englishPart = pattern(`(?:in the |this |at )?(morning|afternoon|evening|night|tonight)\b`)
	chinesePart = pattern(`凌晨|清晨|早上|早晨|上午|中午|下午|傍晚|晚上|夜里|半夜`)
	// shortPart is what 明早 and 今晚 leave.
	shortPart   = regexp.MustCompile(`^(?:早[上晨]?|晚上?)`)
	namedHour   = pattern(`(?:at )?(noon|midday|midnight)\b`)
	twelveHour  = pattern(`(?:at )?(\d{1,2})(?:[:.](\d\d))? ?([ap])(?:m\b|\.m\.?)`)
	colonHour   = pattern(`(?:at )?(\d{1,2}):(\d\d)(?::00)?\b`)
	bareHour    = pattern(`at (\d{1,2})(?:\.(\d\d))?(?: o['’]?clock)?\b|(\d{1,2}) o['’]?clock\b`)
	chineseHour = pattern(`(\d{1,2}|` + numeral + `+) ?[点时](?:钟|整|(半|[一三]刻)| ?(\d{1,2}|` + numeral + `+) ?分|(\d\d\b|[二三四五]十五?|十五))?`)
)

// hour is a time of day as it was said.
type hour struct {
	hour, minute int
	// half is "a" or "p" for am and pm.
	half string
	// exact is true for 09:00, and bare for "at 9".
	exact, bare bool
}

func (s *scanner) hasHour() bool {
	s.part(true)
	return s.hour() != nil
}

// part reads a part of the day. After the hour, one needs words such as "in the".
func (s *scanner) part(beforeHour bool) part {
	peek, word := *s, ""
	if m := peek.take(englishPart); m != nil && (beforeHour || m[0] != m[1] || strings.EqualFold(m[0], "tonight")) {
		word = strings.ToLower(m[1])
	} else if peek = *s; !beforeHour {
		return anyPart
	} else if m := peek.take(chinesePart); m != nil {
		word = m[0]
	} else if read := s.folded[:len(s.folded)-len(s.rest)]; strings.HasSuffix(read, "今") || strings.HasSuffix(read, "明") || strings.HasSuffix(read, "后") {
		word = shortPart.FindString(s.rest)
		peek.rest = s.rest[len(word):]
	}
	*s = peek
	switch word {
	case "":
		return anyPart
	case "凌晨":
		return smallHours
	case "morning", "清晨", "早上", "早晨", "上午", "早":
		return morning
	case "中午":
		return midday
	case "afternoon", "下午":
		return afternoon
	}
	return evening
}

func (s *scanner) hour() *hour {
	digits := func(h, minute string) *hour {
		return &hour{hour: number(h), minute: number(cmp.Or(minute, "0")), exact: h[0] == '0'}
	}
	if m := s.take(namedHour); m != nil {
		if strings.EqualFold(m[1], "midnight") {
			return &hour{hour: 12, half: "a"}
		}
		return &hour{hour: 12, half: "p"}
	}
	if m := s.take(twelveHour); m != nil {
		h := digits(m[1], m[2])
		h.half = strings.ToLower(m[3])
		return h
	}
	if m := s.take(colonHour); m != nil {
		return digits(m[1], m[2])
	}
	if m := s.take(bareHour); m != nil {
		h := digits(m[1]+m[3], m[2])
		h.bare = true
		return h
	}
	if m := s.take(chineseHour); m != nil {
		return digits(m[1], m[3]+m[4]+map[string]string{"半": "30", "一刻": "15", "三刻": "45"}[m[2]])
	}
	return nil
}

// meanings returns the hours that h may be, where 25 is one in the next night. With
// morningOver, it is told whether an hour of the morning has passed.
func (h hour) meanings(p part, morningOver bool) []int {
	switch n := h.hour; {
	case n < 0 || n > 24 || h.minute < 0 || h.minute > 59 || n > 12 && (h.half == "a" || p == morning || p == smallHours):
		return nil
	case n > 12:
		return []int{n}
	case h.half == "p" || p == afternoon:
		return []int{n%12 + 12}
	case p == evening && n%12 < 5:
		return []int{n%12 + 24}
	case n == 12 && (h.half == "a" || p == smallHours):
		return []int{0, 24}
	case h.half == "a" || p == morning || p == smallHours || n == 12:
		return []int{n}
	case p == evening || p == midday && n < earlyHour:
		return []int{n + 12}
	case p == anyPart && n > 0 && !h.exact && (h.bare || n < earlyHour || morningOver):
		return []int{n, n + 12}
	}
	return []int{h.hour}
}

// offsets returns the times after midnight that an hour, if any, and a part of the day may mean.
func offsets(h *hour, p part, sinceMidnight time.Duration) (all []time.Duration) {
	hours, minutes := map[part][]int{
		anyPart: {usualHour}, smallHours: {1, 3, 5}, morning: {8, 9, 10}, midday: {12}, afternoon: {14, 15, 16}, evening: {19, 20, 22},
	}[p], time.Duration(0)
	if h != nil {
		minutes = time.Duration(h.minute) * time.Minute
		hours = h.meanings(p, time.Duration(h.hour)*time.Hour+minutes <= sinceMidnight)
	}
	for _, n := range hours {
		all = append(all, time.Duration(n)*time.Hour+minutes)
	}
	return all
}
