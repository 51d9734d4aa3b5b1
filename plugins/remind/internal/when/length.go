package when

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/usher-bot/usher/framework"
)

const (
	day = 24 * time.Hour
	// longestLength keeps sums from overflowing.
	longestLength = 100 * 365 * day

	numeral       = `[零一二两三四五六七八九十]`
	chineseCount  = `(?:[\d.]+ ?|[零一二两三四五六七八九十百千半]+)个?半?`
	chineseUnit   = `秒钟|秒|分钟|刻钟|小时|钟头|天|周|星期|礼拜|月|年`
	chineseTerm   = chineseCount + `(?:` + chineseUnit + `|分)`
	englishCounts = `one two three four five six seven eight nine ten eleven twelve`
)

//nolint:gochecknoglobals // compiled patterns never change
var (
	digit = pattern(`\d`)
	in    = pattern(`(?:in|after)\b|再?过`)
	later = pattern(`(?:later|from now)\b`)
	and   = pattern(`and\b`)
	aHalf = pattern(`and a half\b`)
	// The groups are a count in digits, one in words, a half, and the unit.
	englishTerm = pattern(`(?:(\d*\.?\d+) ?|(half an?|an?|` + strings.ReplaceAll(englishCounts, " ", "|") + `) )( ?and a half )?([a-z]+)`)
	// After a space, 十分 is more often "very" than ten minutes.
	chineseLength = pattern(`((` + chineseTerm + `)(?:[零又]?` + chineseTerm + `| ` + chineseCount + `(?:` + chineseUnit + `))*半?)([之以]?后)?`)
)

// fromNow reads a length of time. A number of days may have an hour after it, as in
// "in 2 days at 9am", but "2d 9am meeting" is a length and a text.
func (s *scanner) fromNow(now time.Time) (Reading, error) {
	spoken := s.take(in) != nil
	lengths, saidLater := s.chineseLength()
	if lengths == nil {
		lengths = s.englishLength()
		saidLater = lengths != nil && !spoken && s.takeLater()
	}
	if lengths == nil {
		return Reading{}, ErrUnreadable
	}
	if days := lengths[0]; (spoken || saidLater) && len(lengths) == 1 && days%day == 0 {
		if hour := *s; hour.hasHour() {
			return s.withDays(now, func(_ *scanner, now time.Time) []time.Time { return []time.Time{dateOf(now).Add(days)} })
		}
	}
	var times []time.Time
	for _, length := range lengths {
		times = append(times, now.Add(length))
	}
	return Reading{Times: ahead(now, times...)}, nil
}

// takeLater leaves the word in "1h later stuff", where it is text.
func (s *scanner) takeLater() bool {
	read := s.folded[:len(s.folded)-len(s.rest)]
	return strings.Contains(strings.TrimSpace(read), " ") && s.take(later) != nil
}

func (s *scanner) chineseLength() (lengths []time.Duration, saidLater bool) {
	before := s.rest
	m := s.take(chineseLength)
	if m == nil {
		return nil, false
	}
	whole, ok := framework.ParseDuration(m[1])
	first, _ := framework.ParseDuration(m[2])
	switch {
	case !ok:
		s.rest = before
		return nil, false
	case whole-first >= first && first > 0: // as in 1小时 3天没浇水了
		_, s.rest, _ = strings.Cut(before, m[2])
		return []time.Duration{first}, false
	}
	return []time.Duration{whole}, m[3] != ""
}

// englishLength adds up terms for as long as their units get smaller. It returns two
// lengths for 1M, which is a minute to some and a month to others.
func (s *scanner) englishLength() []time.Duration {
	var total, lastUnit time.Duration
	for {
		next := *s
		touches := digit.MatchString(next.rest)
		joined := lastUnit != 0 && next.take(and) != nil
		m := next.take(englishTerm)
		if m == nil {
			break
		}
		unit, ok := framework.ParseDuration("1" + strings.ToLower(m[4]))
		if !ok || lastUnit != 0 && !touches && (unit >= lastUnit || m[1] == "" && !joined) {
			break
		}
		count := englishCount(m[1], strings.ToLower(m[2]))
		if m[3] != "" || next.take(aHalf) != nil {
			count += 0.5
		}
		*s = next
		total = min(total+time.Duration(min(count*float64(unit), float64(longestLength))), longestLength)
		if _, plain := framework.ParseDuration(m[1] + m[4]); m[4] == "M" && !plain && lastUnit == 0 && !digit.MatchString(s.rest) {
			return []time.Duration{total, time.Duration(count * float64(30*day))}
		}
		lastUnit = unit
	}
	if lastUnit == 0 {
		return nil
	}
	return []time.Duration{total}
}

func englishCount(digits, word string) float64 {
	if count, err := strconv.ParseFloat(digits, 64); err == nil {
		return count
	}
	if strings.HasPrefix(word, "half") {
		return 0.5
	}
	return float64(max(slices.Index(strings.Fields(englishCounts), word)+1, 1))
}

// number reads digits or a Chinese numeral, and gives -1 for anything else.
func number(text string) int {
	length, ok := framework.ParseDuration(text + "秒")
	if !ok {
		return -1
	}
	return int(length / time.Second)
}
