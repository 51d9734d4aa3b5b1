// Package when reads times as people say them, in English and Chinese. It never
// chooses between two readings: it returns both.
package when

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

// longestTime is how many characters a time may have.
const longestTime = 100

var (
	// ErrUnreadable means that there is no time, or none that exists.
	ErrUnreadable = errors.New("not a time")
	// ErrUnclear means that what follows a day may or may not be its hour.
	ErrUnclear = errors.New("unclear where the time ends")
	// ErrZone means that the time names a zone that is unknown, or has several meanings.
	ErrZone = errors.New("not a clear time zone")
)

// Reading is what a time may mean.
type Reading struct {
	// Times are the meanings that lie ahead, soonest first. There are none for the past.
	Times []time.Time
	// Calendar is true unless the time is a length from now.
	Calendar bool
	// NeedsZone is true if the meanings rest on the zone of now.
	NeedsZone bool
}

//nolint:gochecknoglobals // compiled patterns never change
var (
	stamp      = pattern(`<t:(\d{1,12})(?::[a-z])?>`)
	me         = pattern(`me\b|我`)
	to         = pattern(`(?:to|that|about) `)
	tellMe     = pattern(`提醒我|叫我`)
	wordStarts = regexp.MustCompile(`\s+`)
)

// Parse reads a text that is a time and nothing else. Now is in the speaker's zone.
func Parse(text string, now time.Time) (Reading, error) {
	reading, rest, err := cut(text, now)
	if err == nil && strings.Trim(rest, " .,!。，！") != "" {
		return Reading{}, ErrUnreadable
	}
	return reading, err
}

// Split parts a request into its time and its text: "2h tea", "me in 2 hours to
// stretch", "me to stretch at 5pm" or 明天9点提醒我喝茶.
func Split(request string, now time.Time) (reading Reading, text string, err error) {
	request, sentence := cutWord(request, me)
	if text, ok := cutWord(request, to); ok {
		for _, gap := range wordStarts.FindAllStringIndex(text, -1) {
			if reading, err := Parse(text[gap[1]:], now); err == nil {
				return reading, text[:gap[0]], nil
			}
		}
		return Reading{}, "", ErrUnreadable
	}
	if reading, text, err = cut(request, now); err != nil {
		return Reading{}, "", err
	}
	text = strings.TrimLeft(text, ",，:：。") // what touches the time only
	text = strings.TrimLeftFunc(text, unicode.IsSpace)
	if _, isLength := cutWord(request, digit); sentence || !isLength {
		text, _ = cutWord(text, to)
	}
	text, _ = cutWord(text, tellMe)
	return reading, text, nil
}

func cutWord(text string, word *regexp.Regexp) (rest string, found bool) {
	s := scan(text)
	found = s.take(word) != nil
	return strings.TrimLeftFunc(s.unread(), unicode.IsSpace), found
}

// cut reads the time that text begins with.
func cut(text string, now time.Time) (reading Reading, rest string, err error) {
	s := scan(text)
	if m := s.take(stamp); m != nil {
		seconds, _ := strconv.ParseInt(m[1], 10, 64) // twelve digits fit
		return Reading{Times: ahead(now, time.Unix(seconds, 0).In(now.Location())), Calendar: true}, s.unread(), nil
	}
	reading, err = s.calendar(now)
	if errors.Is(err, ErrUnreadable) && s.rest == s.folded {
		reading, err = s.fromNow(now)
	}
	// As in 1h30 or 9点5.
	if err == nil && digit.MatchString(s.rest) {
		err = ErrUnreadable
	}
	return reading, s.unread(), err
}

// scanner reads a copy of a text in which each character has its plainest form.
type scanner struct{ text, folded, rest string }

func scan(text string) *scanner {
	traditional, simplified := []rune("點後週禮號兩這個時鐘過間"), []rune("点后周礼号两这个时钟过间")
	var folded []rune
	for _, r := range text {
		if len(folded) == longestTime {
			break
		}
		switch {
		case '！' <= r && r <= '～':
			r += '!' - '！'
		case r != '\n' && unicode.IsSpace(r):
			r = ' '
		}
		for i := range traditional {
			if r == traditional[i] {
				r = simplified[i]
			}
		}
		folded = append(folded, r)
	}
	return &scanner{text, string(folded), string(folded)}
}

// unread returns the rest as it was typed.
func (s *scanner) unread() string {
	text := s.text
	for range s.folded[:len(s.folded)-len(s.rest)] {
		_, size := utf8.DecodeRuneInString(text)
		text = text[size:]
	}
	return text
}

func pattern(expr string) *regexp.Regexp { return regexp.MustCompile(`(?i)^(?:` + expr + `)`) }

// take passes over a match, and returns its groups or nil. "Friday's" is no day.
func (s *scanner) take(re *regexp.Regexp) []string {
	text := strings.TrimLeft(s.rest, " ,")
	m := re.FindStringSubmatch(text)
	if m == nil || strings.HasPrefix(text[len(m[0]):], "'s") || strings.HasPrefix(text[len(m[0]):], "’s") {
		return nil
	}
	s.rest = text[len(m[0]):]
	return m
}
