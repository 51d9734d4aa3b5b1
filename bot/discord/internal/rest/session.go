package rest

import (
	"bytes"
	"crypto/rand"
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
	return newSession(c.session.Token, mender{c.transport})
}

// Nonce returns a value by which Discord knows a message that is sent twice.
func Nonce() string { return rand.Text()[:nonceLength] }

// mender makes up for what discordgo's own methods leave out or cannot read.
type mender struct{ next http.RoundTripper }

// RoundTrip implements http.RoundTripper.
func (m mender) RoundTrip(req *http.Request) (*http.Response, error) {
	req = req.Clone(req.Context())
	if reason := req.Header.Get(reasonHeader); reason != "" {
		req.Header.Set(reasonHeader, escapeReason(reason))
	}
	isJSON := func(h http.Header) bool { return strings.HasPrefix(h.Get("Content-Type"), "application/json") }
	if isJSON(req.Header) && parseRoute(req.Method, req.URL.Path).template == createMessage {
		if err := addNonce(req); err != nil {
			return nil, err
		}
	}
	response, err := m.next.RoundTrip(req)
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

func escapeReason(reason string) string {
	if plain, err := url.PathUnescape(reason); err == nil {
		reason = plain // the caller escaped it already
	}
	runes := []rune(reason)
	return url.PathEscape(string(runes[:min(len(runes), maxReason)]))
}

func addNonce(req *http.Request) error {
	defer req.Body.Close()
	var message map[string]json.RawMessage
	if err := json.NewDecoder(req.Body).Decode(&message); err != nil {
		return err
	}
	if message != nil && message["nonce"] == nil {
		message["nonce"], message["enforce_nonce"] = []byte(`"`+Nonce()+`"`), []byte("true")
		req.Header[repeatable] = nil
	}
	body, err := json.Marshal(message)
	req.ContentLength = int64(len(body))
	req.GetBody = func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(body)), nil }
	req.Body = io.NopCloser(bytes.NewReader(body))
	return err
}
