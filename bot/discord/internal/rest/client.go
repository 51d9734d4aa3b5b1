// Package rest calls Discord's HTTP API through discordgo, on a transport that
// keeps to the rate limits, repeats what is safe to repeat, and keeps secrets
// out of errors.
package rest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/bwmarrin/discordgo"
	"github.com/goccy/go-json"
	"github.com/gorilla/websocket"
)

// UserAgent has the form without which Discord may block a request.
const UserAgent = "DiscordBot (https://github.com/usher-bot/usher, 1)"

// idleConnections is how many connections are kept open for the next requests.
const idleConnections = 64

var errNoGateway = errors.New("this session is for REST calls and cannot be opened: listen to events with discord.On")

// Config says where and how fast to call.
type Config struct {
	Token string
	// APIURL replaces https://discord.com.
	APIURL string
	// RequestsPerSecond limits the bot as a whole; 0 means no limit.
	RequestsPerSecond int
	// Refusals, if set, is shared with the other clients at this address.
	Refusals *Refusals
	// OnRateLimit, if set, is called for each 429.
	OnRateLimit func()
	// Network, if set, replaces the network.
	Network http.RoundTripper
}

// Client calls the API for one bot.
type Client struct {
	transport *transport
	session   *discordgo.Session
}

// New returns a client. It makes no request.
func New(cfg Config) (*Client, error) {
	api, err := url.Parse(strings.TrimRight(cmp.Or(cfg.APIURL, discordgo.EndpointDiscord), "/"))
	if err != nil || api.Host == "" || api.User != nil || api.Scheme != "http" && api.Scheme != "https" {
		return nil, errors.New("api_url must be an http or https address with no user or password, such as https://discord.com")
	}
	t := &transport{
		api: api, next: cfg.Network, onRateLimit: cfg.OnRateLimit,
		buckets: newBuckets(), global: global{perSecond: cfg.RequestsPerSecond}, refusals: cmp.Or(cfg.Refusals, new(Refusals)),
		admitting: make(chan struct{}, 1), dead: make(chan struct{}),
	}
	if t.next == nil {
		t.next = newNetwork()
	}
	if t.onRateLimit == nil {
		t.onRateLimit = func() {}
	}
	return &Client{transport: t, session: newSession("Bot "+cfg.Token, t)}, nil
}

func newNetwork() *http.Transport {
	return &http.Transport{
		Proxy:               http.ProxyFromEnvironment,
		ForceAttemptHTTP2:   true,
		MaxIdleConnsPerHost: idleConnections,
		IdleConnTimeout:     90 * time.Second,
		TLSHandshakeTimeout: 10 * time.Second,
		// Without pings, a dead HTTP/2 connection swallows requests for many minutes.
		HTTP2: &http.HTTP2Config{SendPingTimeout: 20 * time.Second, PingTimeout: 10 * time.Second},
	}
}

// newSession leaves discordgo's retries, state and gateway off.
func newSession(token string, t http.RoundTripper) *discordgo.Session {
	return &discordgo.Session{
		Token: token, UserAgent: UserAgent, Client: &http.Client{Transport: t},
		Ratelimiter: discordgo.NewRatelimiter(), State: discordgo.NewState(),
		// Its own connection would identify behind the back of the bot's budget.
		Dialer: &websocket.Dialer{NetDial: func(string, string) (net.Conn, error) { return nil, errNoGateway }},
	}
}

// Dead is closed once Discord has refused the token. No further call uses it.
func (c *Client) Dead() <-chan struct{} { return c.transport.dead }

// CloseIdle closes the connections that no request is using.
func (c *Client) CloseIdle() { c.transport.closeIdle() }

// Retire is CloseIdle for good: later calls work, and leave no connection open.
func (c *Client) Retire() {
	c.transport.retired.Store(true)
	c.CloseIdle()
}

// Request is one call of the API.
type Request struct {
	Method string
	// Path follows the API's version, as in "channels/1/messages".
	Path string
	// Body, unless nil, is sent as JSON.
	Body  any
	Files []File
	// Reason goes to the guild's audit log, cut to what that takes.
	Reason string
	// Repeatable says that a POST does no harm when it arrives twice.
	Repeatable bool
}

// Do makes a call, and decodes the answer into result unless that is nil.
func (c *Client) Do(ctx context.Context, r Request, result any) error {
	contentType, body, err := r.encode()
	if err != nil {
		return err
	}
	// discordgo never frees a bucket of its own, so each call brings one.
	bucket := new(discordgo.Bucket)
	bucket.Lock()
	answer, err := c.session.RequestWithLockedBucket(r.Method, discordgo.EndpointAPI+r.Path, contentType, body, bucket, 0,
		func(cfg *discordgo.RequestConfig) {
			cfg.Request = cfg.Request.WithContext(ctx)
			if reason := strings.TrimSpace(r.Reason); reason != "" {
				cfg.Request.Header.Set(reasonHeader, escapeReason(reason))
			}
			if r.Repeatable {
				cfg.Request.Header[repeatable] = nil
			}
		})
	if wrapped, ok := errors.AsType[*url.Error](err); ok {
		err = wrapped.Err // its URL is the one before api_url is applied
	}
	if err == nil && result != nil && len(answer) > 0 {
		err = json.Unmarshal(answer, result)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", parseRoute(r.Method, strings.SplitN(r.Path, "?", 2)[0]).template, err)
	}
	return nil
}

// Get decodes the resource at path.
func Get[T any](ctx context.Context, c *Client, path string) (T, error) {
	var result T
	err := c.Do(ctx, Request{Method: http.MethodGet, Path: path}, &result)
	return result, err
}

// Code returns the JSON error code with which Discord refused a call, or 0.
func Code(err error) int {
	if refusal, ok := errors.AsType[*discordgo.RESTError](err); ok && refusal.Message != nil {
		return refusal.Message.Code
	}
	return 0
}

// Status returns the HTTP status with which Discord refused a call, or 0.
func Status(err error) int {
	if refusal, ok := errors.AsType[*discordgo.RESTError](err); ok && refusal.Response != nil {
		return refusal.Response.StatusCode
	}
	return 0
}

// FromAPI reports whether a refusal is in JSON, as Discord's are and a proxy's pages are not.
func FromAPI(err error) bool {
	refusal, ok := errors.AsType[*discordgo.RESTError](err)
	return ok && refusal.Message != nil
}

// RefusedRoute returns the route of a call that Discord refused, such as
// "POST /channels/:id/messages", and the ID of its channel or guild.
func RefusedRoute(err error) (template, id string) {
	refusal, ok := errors.AsType[*discordgo.RESTError](err)
	if !ok || refusal.Request == nil {
		return "", ""
	}
	r := parseRoute(refusal.Request.Method, refusal.Request.URL.EscapedPath())
	if !IsID(r.resource) {
		return r.template, ""
	}
	return r.template, r.resource
}
