package rest

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/usher-bot/usher/bot/discord/internal/pause"
)

const (
	discordHost = "discord.com"

	maxAttempts    = 5
	attemptTimeout = 30 * time.Second
	firstBackoff   = 250 * time.Millisecond
	maxBackoff     = 4 * time.Second
	// maxTurn is how long a request that gets no answer holds up the next of its bucket.
	maxTurn = time.Second
	// maxWait is the longest that a request waits for one rate limit.
	maxWait         = 2 * time.Minute
	maxResponseSize = 32 << 20

	// repeatable marks a POST that is safe to send twice. It is given no value,
	// so it is not sent, and net/http reads it in the same way.
	repeatable = "Idempotency-Key"
	// byPlugin marks, in the same way, a call through a [Client.Session].
	byPlugin = "By-Plugin"
)

var (
	// ErrUnauthorized reports that Discord does not accept the token.
	ErrUnauthorized = errors.New("the token was refused by Discord (401): get a new one with Reset Token on the Bot page of the developer portal")
	// ErrRateLimited reports a rate limit that lasts longer than the request could wait.
	ErrRateLimited = errors.New("rate limited by Discord")
)

// transport sends discordgo's requests within Discord's limits.
type transport struct {
	api         *url.URL
	next        http.RoundTripper
	onRateLimit func()

	buckets  *buckets
	global   global
	refusals *Refusals
	streaks  streaks
	// admitting is held by the request that is next to pass the global limit.
	admitting chan struct{}

	dead     chan struct{}
	markDead sync.Once
	retired  atomic.Bool
}

// RoundTrip implements http.RoundTripper.
func (t *transport) RoundTrip(req *http.Request) (*http.Response, error) {
	if req.URL.Host != discordHost {
		// discordgo sends the token even to the image servers.
		req = req.Clone(req.Context())
		req.Header.Del("Authorization")
		return t.next.RoundTrip(req)
	}
	if req.Body != nil {
		defer req.Body.Close() // each attempt reads a copy from GetBody
	}
	r := parseRoute(req.Method, req.URL.EscapedPath())
	response, err := t.send(req, r)
	if t.retired.Load() {
		t.closeIdle()
	}
	if err != nil && r.tokenInPath {
		// http.Client would add the URL, token and all, to an error.
		return failure(req, err), nil
	}
	return response, err
}

func (t *transport) closeIdle() { (&http.Client{Transport: t.next}).CloseIdleConnections() }

func (t *transport) send(req *http.Request, r route) (*http.Response, error) {
	ctx := req.Context()
	for attempt := 1; ; attempt++ {
		response, err := t.attempt(req, r)
		limited := err == nil && response.StatusCode == http.StatusTooManyRequests
		switch {
		case limited && attempt == maxAttempts:
			return nil, fmt.Errorf("%w, %d times in a row", ErrRateLimited, attempt)
		case limited:
			continue // the wait is on record, and the next attempt keeps to it
		case attempt == maxAttempts || !worthRepeating(req, response, err):
			return response, err
		}
		if err := pause.For(ctx, pause.Backoff(firstBackoff, maxBackoff, attempt-1)); err != nil {
			return nil, err
		}
	}
}

// lostError is a request that was given to the network and got no whole answer.
type lostError struct{ error }

func (e lostError) Unwrap() error { return e.error }

func worthRepeating(req *http.Request, response *http.Response, err error) bool {
	if req.Context().Err() != nil {
		return false
	}
	if failed, ok := errors.AsType[*net.OpError](err); ok && failed.Op == "dial" {
		return true // nothing was sent
	}
	if _, safe := req.Header[repeatable]; !safe && req.Method == http.MethodPost {
		return false
	}
	if err != nil {
		return errors.As(err, new(lostError))
	}
	return response.StatusCode >= http.StatusInternalServerError
}

func (t *transport) attempt(req *http.Request, r route) (*http.Response, error) {
	ctx := req.Context()
	line, freeAt, err := t.buckets.enter(ctx, r)
	if err != nil {
		return nil, err
	}
	leave := sync.OnceFunc(func() { t.buckets.leave(line) })
	defer leave()
	if err := waitOut(ctx, time.Until(freeAt)); err != nil {
		return nil, err
	}
	// Interactions are exempt from the global limit. A plugin's webhook may be an
	// ordinary one, which is not.
	_, plugin := req.Header[byPlugin]
	if !r.tokenInPath || plugin && r.isWebhook() {
		if err := t.admit(ctx); err != nil {
			return nil, err
		}
	}
	defer time.AfterFunc(maxTurn, leave).Stop()
	response, body, err := t.exchange(req, r)
	if err != nil {
		return nil, lostError{err}
	}
	t.learn(r, response, body)
	if response.StatusCode == http.StatusUnauthorized && !r.tokenInPath && !plugin {
		t.markDead.Do(func() { close(t.dead) })
		return nil, ErrUnauthorized
	}
	return response, nil
}

// admit waits for the limits on the bot as a whole, first come first served.
func (t *transport) admit(ctx context.Context) error {
	select {
	case t.admitting <- struct{}{}:
		defer func() { <-t.admitting }()
	case <-ctx.Done():
		return ctx.Err()
	}
	for {
		select {
		case <-t.dead:
			return ErrUnauthorized
		default:
		}
		wait, err := t.refusals.admit()
		if err == nil && wait == 0 {
			wait = t.global.admit()
		}
		if err != nil || wait == 0 {
			return err
		}
		if err := waitOut(ctx, wait); err != nil {
			return err
		}
	}
}

// waitOut waits for a rate limit, or fails at once if it lasts too long.
func waitOut(ctx context.Context, wait time.Duration) error {
	if wait <= 0 {
		return ctx.Err()
	}
	if deadline, ok := ctx.Deadline(); wait > maxWait || ok && time.Until(deadline) < wait {
		return fmt.Errorf("%w for another %s", ErrRateLimited, wait.Round(time.Millisecond))
	}
	return pause.For(ctx, wait)
}

// exchange sends one copy of req to the API's address, and reads the whole answer.
func (t *transport) exchange(req *http.Request, r route) (response *http.Response, body []byte, err error) {
	ctx, cancel := context.WithTimeout(req.Context(), attemptTimeout)
	defer cancel()
	out := req.WithContext(ctx)
	out.URL, out.Host = t.address(req.URL), ""
	if req.GetBody != nil {
		if out.Body, err = req.GetBody(); err != nil {
			return nil, nil, err
		}
	}
	if response, err = t.next.RoundTrip(out); err != nil {
		return nil, nil, err
	}
	defer response.Body.Close()
	if body, err = io.ReadAll(io.LimitReader(response.Body, maxResponseSize)); err != nil {
		return nil, nil, fmt.Errorf("read the answer to %s: %w", r.template, err)
	}
	answer := *response
	answer.Body = io.NopCloser(bytes.NewReader(body))
	if answer.StatusCode == http.StatusBadGateway {
		answer.StatusCode = http.StatusServiceUnavailable // discordgo makes an untyped error of a 502
	}
	return &answer, body, nil
}

func (t *transport) address(original *url.URL) *url.URL {
	u := *original
	u.Scheme, u.Host, u.Path = t.api.Scheme, t.api.Host, t.api.Path+u.Path
	if u.RawPath != "" {
		u.RawPath = t.api.EscapedPath() + u.RawPath
	}
	return &u
}

// failure dresses an error as an answer.
func failure(req *http.Request, err error) *http.Response {
	return &http.Response{
		Request: req, StatusCode: http.StatusServiceUnavailable, Status: "request failed",
		Header: http.Header{}, Body: io.NopCloser(strings.NewReader(err.Error())),
	}
}
