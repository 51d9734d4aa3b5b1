package record

import (
	"math"
	"time"
)

// Instant is a time in milliseconds since 1970.
type Instant int64

// Never is the end of what lasts.
const Never Instant = math.MaxInt64

// EndAt returns the instant of an end time, which is Never for the zero time.
func EndAt(t time.Time) Instant {
	if t.IsZero() {
		return Never
	}
	return Instant(t.UnixMilli())
}

// Time is the inverse of EndAt, in UTC.
func (i Instant) Time() time.Time {
	if i == Never {
		return time.Time{}
	}
	return time.UnixMilli(int64(i)).UTC()
}
