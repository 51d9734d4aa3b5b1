package rest

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bwmarrin/discordgo"
)

// step answers one request.
type step func(*http.Request) (*http.Response, error)

func status(code int, body string, header ...string) step {
	return func(*http.Request) (*http.Response, error) {
		h := http.Header{"Content-Type": {"application/json"}}
		for i := 0; i < len(header); i += 2 {
			h.Set(header[i], header[i+1])
		}
		return &http.Response{StatusCode: code, Header: h, Body: io.NopCloser(strings.NewReader(body))}, nil
	}
}

func fails(err error) step { return func(*http.Request) (*http.Response, error) { return nil, err } }

func hangs(req *http.Request) (*http.Response, error) {
	<-req.Context().Done()
	return nil, req.Context().Err()
}

func full(resetAfter string) step {
	return status(200, "{}", "X-RateLimit-Remaining", "0", "X-RateLimit-Reset-After", resetAfter, "X-RateLimit-Bucket", "b")
}

// script is a network that takes its steps in order, and then repeats the last.
type script struct {
	*Client
	t     *testing.T
	began time.Time

	mu       sync.Mutex
	steps    []step
	times    []time.Duration
	requests []*http.Request
	bodies   []string
}

func (s *script) RoundTrip(req *http.Request) (*http.Response, error) {
	var body []byte
	if req.Body != nil {
		body, _ = io.ReadAll(req.Body)
	}
	s.mu.Lock()
	next := s.steps[min(len(s.times), len(s.steps)-1)]
	s.times, s.requests, s.bodies = append(s.times, time.Since(s.began)), append(s.requests, req), append(s.bodies, string(body))
	s.mu.Unlock()
	return next(req)
}

func play(t *testing.T, perSecond int, steps []step, test func(*script)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		s := &script{t: t, steps: steps, began: time.Now()}
		var err error
		if s.Client, err = New(Config{Token: "secret", APIURL: "http://proxy.invalid/base/", RequestsPerSecond: perSecond, Network: s}); err != nil {
			t.Fatal(err)
		}
		test(s)
	})
}

func (s *script) call(line string) error {
	method, path, _ := strings.Cut(line, " ")
	return s.Do(s.t.Context(), Request{Method: method, Path: path}, nil)
}

func (s *script) must(lines ...string) {
	s.t.Helper()
	for _, line := range lines {
		if err := s.call(line); err != nil {
			s.t.Errorf("%s: %v", line, err)
		}
	}
}

func (s *script) sentAt(want string) {
	s.t.Helper()
	equal(s.t, "times of the requests", fmt.Sprint(s.times), want)
}

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

func TestRoutes(t *testing.T) {
	for path, want := range map[string]route{
		"/api/v9/channels/1/messages/2":               {"GET /channels/:id/messages/:id", "1", false},
		"/api/v9/channels/1/messages/2/reactions/x/3": {"GET /channels/:id/messages/:id/reactions/:name/:id", "1", false},
		"/api/v9/users/5":                             {"GET /users/:id", "", false},
		"/api/v9/invites/abc":                         {"GET /invites/:name", "", false},
		"/api/v9/webhooks/1":                          {"GET /webhooks/:id", "1", false},
		"/api/v9/webhooks/1/tok/messages/@original":   {"GET /webhooks/:id/:token/messages/@original", "1/tok", true},
		"interactions/1/tok/callback":                 {"GET /interactions/:id/:token/callback", "1/tok", true},
	} {
		equal(t, path, parseRoute(http.MethodGet, path), want)
	}
}

func TestAFullBucketHoldsUpItsOwnResourceOnly(t *testing.T) {
	play(t, 0, []step{full("2.5"), status(200, "{}")}, func(s *script) {
		s.must("POST channels/1/messages", "POST channels/2/messages", "GET channels/1", "POST channels/1/messages")
		s.sentAt("[0s 0s 0s 2.5s]")
		equal(s.t, "address", s.requests[0].URL.String(), "http://proxy.invalid/base/api/v9/channels/1/messages")
		equal(s.t, "authorization", s.requests[0].Header.Get("Authorization"), "Bot secret")
		equal(s.t, "user agent", s.requests[0].UserAgent(), UserAgent)
	})
}

func TestRoutesOfOneBucketShareItsLimit(t *testing.T) {
	play(t, 0, []step{status(200, "{}", "X-RateLimit-Bucket", "b"), full("1")}, func(s *script) {
		s.must("GET channels/1/pins", "GET channels/1")
		var all sync.WaitGroup
		for range 3 {
			all.Go(func() { s.must("GET channels/1/pins") })
		}
		all.Wait()
		s.sentAt("[0s 0s 1s 2s 3s]")
	})
}

func TestAStuckRequestGivesUpItsTurn(t *testing.T) {
	play(t, 0, []step{hangs, status(200, "{}")}, func(s *script) {
		var stuck sync.WaitGroup
		stuck.Go(func() { _ = s.call("POST channels/1/messages") })
		synctest.Wait()
		s.must("POST channels/1/messages")
		stuck.Wait()
		s.sentAt("[0s 1s]")
	})
}

func TestA429IsWaitedOut(t *testing.T) {
	for name, c := range map[string]struct {
		refusal step
		want    string // the refusal, a call of another route, and the repeat
	}{
		"route":      {status(429, `{"retry_after":1.5}`, "Retry-After", "2"), "[0s 0s 1.5s]"},
		"no figure":  {status(429, `{}`, "X-RateLimit-Scope", "user"), "[0s 0s 1s]"},
		"header":     {status(429, `{}`, "X-RateLimit-Bucket", "b", "Retry-After", "3"), "[0s 0s 3s]"},
		"date":       {status(429, `{}`, "Retry-After", "Sat, 01 Jan 2000 00:00:04 GMT"), "[0s 4s 4s]"},
		"blocked":    {status(429, `{"code":0,"message":"You are being blocked"}`, "Retry-After", "6"), "[0s 6s 6s]"},
		"global":     {status(429, `{"retry_after":2,"global":true}`), "[0s 2s 2s]"},
		"cloudflare": {status(429, `<html>`, "Retry-After", "5"), "[0s 5s 5s]"},
	} {
		t.Run(name, func(t *testing.T) {
			play(t, 0, []step{c.refusal, status(200, "{}")}, func(s *script) {
				var first sync.WaitGroup
				first.Go(func() { s.must("POST channels/1/messages") })
				synctest.Wait()
				s.must("GET users/1")
				first.Wait()
				s.sentAt(c.want)
			})
		})
	}
}

func TestEndlessLimitsFail(t *testing.T) {
	for body, attempts := range map[string]int{`{"retry_after":0}`: maxAttempts, `{"retry_after":1e300}`: 1} {
		play(t, 0, []step{status(429, body)}, func(s *script) {
			equal(s.t, "rate limited", errors.Is(s.call("GET users/1"), ErrRateLimited), true)
			equal(s.t, "attempts", len(s.times), attempts)
		})
	}
}

func TestTheGlobalPaceSparesInteractions(t *testing.T) {
	play(t, 2, []step{status(200, "{}")}, func(s *script) {
		s.must("GET channels/1", "GET channels/2", "POST interactions/1/t/callback", "GET channels/3", "GET channels/4", "GET channels/5")
		s.sentAt("[0s 0s 0s 1.05s 1.05s 2.1s]")
	})
}

func TestWaitsCanBeCancelled(t *testing.T) {
	play(t, 0, []step{full("60")}, func(s *script) {
		session := s.Session()
		_, _ = session.Channel("1")
		ctx, cancel := context.WithCancel(s.t.Context())
		time.AfterFunc(time.Second, cancel)
		_, err := session.Channel("1", discordgo.WithContext(ctx))
		equal(s.t, "cancelled", errors.Is(err, context.Canceled), true)
		equal(s.t, "time", time.Since(s.began), time.Second)
	})
}

func TestOnlyWhatIsSafeIsRepeated(t *testing.T) {
	post, keyed := Request{Method: http.MethodPost, Body: "x"}, Request{Method: http.MethodPost, Body: "x", Repeatable: true}
	for name, c := range map[string]struct {
		request  Request
		failure  step
		attempts int
	}{
		"PUT after 500":       {Request{Method: http.MethodPut, Body: "x"}, status(500, ""), maxAttempts},
		"POST after 502":      {post, status(502, ""), 1},
		"POST after a cut":    {post, fails(io.EOF), 1},
		"POST never sent":     {post, fails(&net.OpError{Op: "dial", Err: io.EOF}), maxAttempts},
		"nonce after 502":     {keyed, status(502, ""), maxAttempts},
		"nonce after silence": {keyed, hangs, maxAttempts},
		"nonce after 400":     {keyed, status(400, ""), 1},
	} {
		play(t, 0, []step{c.failure}, func(s *script) {
			equal(s.t, name+": failed", s.Do(s.t.Context(), c.request, nil) != nil, true)
			equal(s.t, name+": bodies", strings.Join(s.bodies, ""), strings.Repeat(`"x"`, c.attempts))
			equal(s.t, name+": backed off", s.times[len(s.times)-1] > time.Second, c.attempts > 1)
		})
	}
}

func TestADeadTokenIsNotUsedAgain(t *testing.T) {
	play(t, 0, []step{status(401, `{"code":50027}`)}, func(s *script) {
		equal(s.t, "an interaction's token", Code(s.call("POST webhooks/1/old")), 50027)
		for range 3 {
			equal(s.t, "unauthorized", errors.Is(s.call("GET users/1"), ErrUnauthorized), true)
		}
		<-s.Dead()
		equal(s.t, "requests", len(s.times), 2)
	})
}

func TestRefusalsStopShortOfABan(t *testing.T) {
	play(t, 0, []step{status(403, `{}`)}, func(s *script) {
		for i := range maxRefusals + 10 {
			_ = s.call(fmt.Sprint("GET channels/", i))
		}
		equal(s.t, "requests", len(s.times), maxRefusals)
		time.Sleep(refusalWindow)
		equal(s.t, "status later", Status(s.call("GET channels/1")), 403)
		equal(s.t, "streaks are bounded", len(s.transport.streaks.lengths) <= maxStreaks, true)
	})
}

func TestTheBotsOfAnAddressCountTheirRefusalsTogether(t *testing.T) {
	play(t, 0, []step{status(403, `{}`)}, func(s *script) {
		other, err := New(Config{Token: "other", APIURL: "http://proxy.invalid", Network: s, Refusals: s.transport.refusals})
		equal(s.t, "error", err, nil)
		for i := range maxRefusals {
			_ = s.call(fmt.Sprint("GET channels/", i))
			_, _ = Get[struct{}](s.t.Context(), other, fmt.Sprint("channels/", i))
		}
		equal(s.t, "requests", len(s.times), maxRefusals)
	})
}

func TestOneChannelCannotUseUpTheRefusals(t *testing.T) {
	for line, code := range map[string]int{"DELETE channels/1/messages/2": 403, "POST webhooks/1/gone": 404} {
		play(t, 0, []step{status(code, `{}`)}, func(s *script) {
			for time.Since(s.began) < refusalWindow {
				equal(s.t, "status", Status(s.call(line)), code)
			}
			if len(s.times) > 60 {
				s.t.Errorf("%s: %d refusals in ten minutes", line, len(s.times))
			}
			s.steps = []step{status(200, `{}`)}
			before := time.Now()
			s.must("DELETE channels/2/messages/2")
			equal(s.t, "wait of another channel", time.Since(before), 0)
			s.must(line, line, line)
			equal(s.t, "wait once it works", time.Since(before), maxPenalty)
		})
	}
}

func TestBucketsDoNotPileUp(t *testing.T) {
	play(t, 0, []step{full("1")}, func(s *script) {
		for i := range 500 {
			s.must(fmt.Sprintf("PATCH webhooks/1/token%d/messages/@original", i))
		}
		equal(s.t, "time", time.Since(s.began), 0)
		time.Sleep(sweepEvery)
		s.must("GET users/1")
		b := s.transport.buckets
		equal(s.t, "names, lines and waits", [3]int{len(b.names), len(b.lines), len(b.blocked)}, [3]int{2, 0, 1})
	})
}

func TestErrorsHoldNoSecret(t *testing.T) {
	for _, failure := range []step{fails(io.EOF), status(429, `{}`), status(502, "")} {
		play(t, 0, []step{failure}, func(s *script) {
			_, viaSession := s.Session().WebhookExecute("1", "secret", true, &discordgo.WebhookParams{})
			for _, err := range []error{viaSession, s.call("POST interactions/1/secret/callback"), s.call("GET users/1")} {
				if err == nil || strings.Contains(err.Error(), "secret") {
					s.t.Errorf("got %v", err)
				}
			}
		})
	}
	if _, err := New(Config{APIURL: "https://user:secret@proxy.invalid"}); err == nil || strings.Contains(err.Error(), "secret") {
		t.Errorf("got %v", err)
	}
}

func TestFilesGoUpAndDownOnOneConnection(t *testing.T) {
	var connections atomic.Int32
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodGet {
			fmt.Fprint(w, "12345", r.Header.Get("Authorization"))
			return
		}
		if file, header, err := r.FormFile("files[0]"); err == nil {
			data, _ := io.ReadAll(file)
			fmt.Fprintf(w, "%q", fmt.Sprint(r.FormValue("payload_json"), " ", header.Filename, " ", string(data), r.Header[repeatable]))
		}
	}))
	server.Config.ConnState = func(_ net.Conn, state http.ConnState) {
		if state == http.StateNew {
			connections.Add(1)
		}
	}
	server.Start()
	defer server.Close()
	c, err := New(Config{Token: "secret", APIURL: server.URL})
	equal(t, "error", err, nil)

	var echo string
	upload := Request{Method: http.MethodPost, Path: "channels/1/messages", Body: 7, Files: []File{{`a"b.txt`, []byte("data")}}, Repeatable: true}
	equal(t, "error", c.Do(t.Context(), upload, &echo), nil)
	equal(t, "upload", echo, `7 a"b.txt data[]`)
	data, err := c.Download(t.Context(), server.URL, 5)
	equal(t, "download", fmt.Sprint(string(data), err), "12345<nil>")
	_, err = c.Download(t.Context(), server.URL, 4)
	equal(t, "too large", errors.Is(err, ErrTooLarge), true)
	equal(t, "connections", connections.Load(), 1)

	c.Retire()
	for range 2 {
		equal(t, "error once retired", c.Do(t.Context(), upload, &echo), nil)
	}
	equal(t, "connections once none is kept", connections.Load(), 3)
}
