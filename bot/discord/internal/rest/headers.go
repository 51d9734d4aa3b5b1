package rest

import (
	"cmp"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/goccy/go-json"
)

const (
	// unstatedWait is for a 429 that does not say how long it lasts.
	unstatedWait = time.Second
	longestLimit = 24 * time.Hour
)

// learn records what an answer says about the limits, and then hides that from
// discordgo, whose own waiting cannot be cancelled.
func (t *transport) learn(r route, response *http.Response, body []byte) {
	header := response.Header
	var wait time.Duration
	if header.Get("X-Ratelimit-Remaining") == "0" {
		wait = seconds(header.Get("X-Ratelimit-Reset-After"))
	}
	switch response.StatusCode {
	case http.StatusUnauthorized, http.StatusForbidden:
		t.refusals.count()
	case http.StatusTooManyRequests:
		t.onRateLimit()
		if header.Get("X-Ratelimit-Scope") != "shared" {
			t.refusals.count()
		}
		retryAfter, covers := readRefusal(header, body)
		switch covers {
		case wholeAddress:
			t.refusals.block(retryAfter)
		case wholeBot:
			t.global.pause(retryAfter)
		}
		wait = max(wait, retryAfter)
	}
	wait = max(wait, t.streaks.penalty(r, response.StatusCode))
	t.buckets.record(r, header.Get("X-Ratelimit-Bucket"), wait)
	for name := range header {
		if strings.HasPrefix(name, "X-Ratelimit-") {
			delete(header, name)
		}
	}
}

// reach is what a 429 covers.
type reach int

const (
	oneRoute reach = iota
	wholeBot
	wholeAddress
)

// readRefusal returns how long a 429 lasts, and what it covers.
func readRefusal(header http.Header, body []byte) (wait time.Duration, covers reach) {
	var refusal struct {
		RetryAfter json.Number `json:"retry_after"`
		Global     bool        `json:"global"`
	}
	// A refusal that has none of the marks of Discord's limiter, JSON or not, comes
	// from Cloudflare, which blocks the whole address.
	unmarked := header.Get("X-Ratelimit-Scope") == "" && header.Get("X-Ratelimit-Bucket") == ""
	fromCloudflare := json.Unmarshal(body, &refusal) != nil || refusal.RetryAfter == "" && unmarked
	switch {
	case fromCloudflare:
		covers = wholeAddress
	case refusal.Global || header.Get("X-Ratelimit-Global") == "true" || header.Get("X-Ratelimit-Scope") == "global":
		covers = wholeBot
	}
	// The body has the finer figure; the header is rounded up.
	return cmp.Or(seconds(string(refusal.RetryAfter)), retryAfter(header.Get("Retry-After")), unstatedWait), covers
}

func retryAfter(value string) time.Duration {
	if at, err := http.ParseTime(value); err == nil {
		return min(max(time.Until(at), 0), longestLimit)
	}
	return seconds(value)
}

// seconds reads a count of seconds, and takes anything else as zero.
func seconds(value string) time.Duration {
	if n, err := strconv.ParseFloat(value, 64); err == nil && n > 0 {
		return time.Duration(min(n, longestLimit.Seconds()) * float64(time.Second))
	}
	return 0
}
