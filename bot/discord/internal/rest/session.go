package rest

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"io"
	"net/http"
	"net/url"
	"strings"

	"github.com/bwmarrin/discordgo"
	"github.com/goccy/go-json"

	"github.com/usher-bot/usher/bot/discord/internal/compat"
)

const (
	nonceLength  = 25
	reasonHeader = "X-Audit-Log-Reason"
	maxReason    = 512
)

// Session returns a new discordgo session that shares the client's limits. A
// session keeps a lock for every path that it has called, and some paths share
// one, so a session is best used for one job and then dropped.
func (c *Client) Session() *discordgo.Session {
	return newSession(c.session.Token, mender{c})
}

// Nonce returns a value by which Discord knows a message that is sent twice.
func Nonce() string { return rand.Text()[:nonceLength] }

// mender makes up for what discordgo's own methods leave out or cannot read.
type mender struct{ client *Client }

// RoundTrip implements http.RoundTripper.
func (m mender) RoundTrip(req *http.Request) (*http.Response, error) {
	req = req.Clone(req.Context())
	req.Header[byPlugin] = nil
	if reason := req.Header.Get(reasonHeader); reason != "" {
		if plain, err := url.PathUnescape(reason); err == nil {
			reason = plain // the caller escaped it already
		}
		req.Header.Set(reasonHeader, escapeReason(reason))
	}
	isJSON := func(h http.Header) bool { return strings.HasPrefix(h.Get("Content-Type"), "application/json") }
	r := parseRoute(req.Method, req.URL.Path)
	if isJSON(req.Header) && req.Body != nil {
		if err := mendBody(req, r); err != nil {
			return nil, err
		}
	}
	response, err := m.client.transport.RoundTrip(req)
	if err == nil && response.StatusCode == http.StatusUnauthorized && !r.tokenInPath && m.tokenIsDead(req.Context()) {
		_ = response.Body.Close()
		return nil, ErrUnauthorized
	}
	if err != nil || !isJSON(response.Header) {
		return response, err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err != nil {
		return nil, err
	}
	mended := *response
	mended.Body, mended.ContentLength = io.NopCloser(bytes.NewReader(compat.Mend(body))), -1
	return &mended, nil
}

// tokenIsDead asks, since a plugin also gets a 401 from a route that wants a
// user's OAuth2 token, and that must not stop the bot.
func (m mender) tokenIsDead(ctx context.Context) bool {
	return errors.Is(m.client.Do(ctx, Request{Method: http.MethodGet, Path: "users/@me"}, nil), ErrUnauthorized)
}

// escapeReason also escapes a plus, which some decoders read as a space.
func escapeReason(reason string) string {
	runes := []rune(reason)
	return strings.ReplaceAll(url.PathEscape(string(runes[:min(len(runes), maxReason)])), "+", "%2B")
}

func mendBody(req *http.Request, r route) error {
	defer req.Body.Close()
	body, err := io.ReadAll(req.Body)
	if err != nil {
		return err
	}
	// An empty MessageAllowedMentions sends null, and only [] is documented to ping
	// nobody. Within a string the quotation marks would be escaped.
	body = bytes.Replace(body, []byte(`"allowed_mentions":{"parse":null`), []byte(`"allowed_mentions":{"parse":[]`), 1)
	var message map[string]json.RawMessage
	if r.template == createMessage && json.Unmarshal(body, &message) == nil && message != nil && message["nonce"] == nil {
		message["nonce"], message["enforce_nonce"] = []byte(`"`+Nonce()+`"`), []byte("true")
		req.Header[repeatable] = nil
		body, err = json.Marshal(message)
	}
	req.ContentLength = int64(len(body))
	req.GetBody = func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(body)), nil }
	req.Body = io.NopCloser(bytes.NewReader(body))
	return err
}
