package when

import (
	"regexp"
	"slices"
	"time"
)

//nolint:gochecknoglobals // compiled patterns never change
var (
	// Where no hour was read, these in the text may have been meant as one.
	numberNext = pattern(`[ ,]*(?:at )?\d`)
	hourLater  = regexp.MustCompile(`(?i)\bat \d|\d ?[ap]m\b|\d:\d\d|\d ?点|` + numeral + `点[半钟]`)
	beijing    = pattern(`北京时间`)
	zoneAfter  = pattern(`((?:utc|gmt)(?: ?[+-]\d[\d:]*)?|[+-]\d\d:\d\d|(?:africa|america|asia|atlantic|australia|europe|indian|pacific)/[\w/-]+|` +
		`[ecmp][sd]?t|[cew]es?t|[bijkh]st|ae[sd]t|hkt|sgt|msk)\b|(北京时间)`)
)

func (s *scanner) calendar(now time.Time) (Reading, error) {
	if s.take(beijing) == nil {
		return s.withDays(now, (*scanner).days)
	}
	zone, err := Zone("北京")
	if err != nil {
		return Reading{}, err
	}
	after := &scanner{s.unread(), s.rest, s.rest}
	reading, err := after.withDays(now.In(zone), (*scanner).days)
	s.rest, reading.NeedsZone = after.rest, false
	return reading, err
}

// said is a day, a part of it and an hour, of which any may be missing.
type said struct {
	days []time.Time
	part part
	hour *hour
}

// withDays reads a day and an hour in either order, and then a zone.
func (s *scanner) withDays(now time.Time, days func(*scanner, time.Time) []time.Time) (Reading, error) {
	start := *s
	got := s.said(now, days)
	switch {
	case got.days == nil && got.hour == nil && got.part == anyPart:
		return Reading{}, ErrUnreadable
	case got.hour == nil && (numberNext.MatchString(s.rest) || hourLater.MatchString(s.unread())):
		return Reading{}, ErrUnclear
	}
	reading := Reading{Calendar: true, NeedsZone: true}
	if m := s.take(zoneAfter); m != nil {
		zone, err := Zone(m[0])
		if err != nil {
			return Reading{}, err
		}
		now, reading.NeedsZone = now.In(zone), false
		got = start.said(now, days) // it may be another day there
	}
	if got.days != nil && len(got.days) == 0 || len(offsets(got.hour, got.part, 0)) == 0 {
		return Reading{}, ErrUnreadable
	}
	reading.Times = ahead(now, got.times(now)...)
	return reading, nil
}

func (s *scanner) said(now time.Time, days func(*scanner, time.Time) []time.Time) (got said) {
	got.days = days(s, now)
	got.part = s.part(true)
	if got.hour = s.hour(); got.hour == nil {
		return got
	}
	if got.days == nil {
		got.days = days(s, now)
	}
	if got.part == anyPart {
		got.part = s.part(false)
	}
	return got
}

func (got said) times(now time.Time) (all []time.Time) {
	today := dateOf(now)
	sinceMidnight := time.Duration(now.Hour())*time.Hour + time.Duration(now.Minute())*time.Minute
	for _, d := range got.days {
		passed := time.Duration(-1)
		if d.Equal(today) {
			passed = sinceMidnight
		}
		for _, offset := range offsets(got.hour, got.part, passed) {
			all = append(all, instants(d.Add(offset), now.Location())...)
		}
	}
	if got.days != nil {
		return all
	}
	for _, offset := range offsets(got.hour, got.part, sinceMidnight) {
		var next []time.Time
		for d := today.Add(-day); len(next) == 0; d = d.Add(day) {
			next = ahead(now, instants(d.Add(offset), now.Location())...)
		}
		all = append(all, next...)
	}
	return all
}

// instants returns when a zone's clocks show wall, which is given in UTC. That is twice
// when they go back. When they skip it, it returns both times that could stand for it.
func instants(wall time.Time, zone *time.Location) []time.Time {
	var shown, skipped []time.Time
	for _, around := range []time.Duration{-day, day} {
		_, offset := wall.Add(around).In(zone).Zone()
		t := wall.Add(-time.Duration(offset) * time.Second).In(zone)
		if _, then := t.Zone(); then == offset {
			shown = append(shown, t)
		} else {
			skipped = append(skipped, t)
		}
	}
	if shown == nil {
		return skipped
	}
	return shown
}

// ahead returns the times that are after now, in order and once each.
func ahead(now time.Time, times ...time.Time) []time.Time {
	times = slices.DeleteFunc(times, func(t time.Time) bool { return !t.After(now) })
	slices.SortFunc(times, time.Time.Compare)
	return slices.CompactFunc(times, time.Time.Equal)
}
