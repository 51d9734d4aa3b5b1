package fakediscord

import (
	"encoding/json"
	"net/http"
	"slices"
	"strings"
	"time"
	"unicode/utf8"
)

// messageBody is what a bot sends to make or edit a message. In an edit, a nil
// field keeps the old value.
type messageBody struct {
	Content         *string          `json:"content"`
	Embeds          []Embed          `json:"embeds"`
	Components      []Component      `json:"components"`
	AllowedMentions *allowedMentions `json:"allowed_mentions"`
	Flags           int              `json:"flags"`
	Nonce           json.RawMessage  `json:"nonce"`
	EnforceNonce    bool             `json:"enforce_nonce"`
	Reference       *struct {
		MessageID       string `json:"message_id"`
		FailIfNotExists *bool  `json:"fail_if_not_exists"`
	} `json:"message_reference"`
}

func (b messageBody) nonce() string {
	if string(b.Nonce) == "null" {
		return ""
	}
	return strings.Trim(string(b.Nonce), `"`)
}

// apply returns m as the body changes it, if Discord would accept the result.
func (c *call) apply(b messageBody, m Message) (*Message, *apiError) {
	if slices.ContainsFunc(c.files, func(f File) bool { return len(f.Data) > c.bot.settings.FileLimit }) {
		return nil, tooLarge()
	}
	if b.Content != nil {
		m.Content = strings.TrimSpace(*b.Content)
	}
	if b.Embeds != nil {
		m.Embeds = each(b.Embeds, func(e Embed) Embed { e.Type = "rich"; return e })
	}
	if b.Components != nil {
		m.Components = b.Components
	}
	m.Files = slices.Concat(m.Files, each(c.files, c.server.upload))
	m.flags = m.flags&^loadingFlag | b.Flags&componentsFlag
	allowed := b.AllowedMentions
	if allowed == nil && c.isWebhook() {
		allowed = &allowedMentions{Parse: []string{"users"}}
	}
	m.Pings = m.pings(allowed)

	if m.Content == "" && len(m.Embeds)+len(m.Components)+len(m.Files) == 0 {
		return nil, fail(http.StatusBadRequest, 50006, "Cannot send an empty message")
	}
	var f form
	f.length("nonce", b.nonce(), 0, 25)
	allowed.check(&f)
	m.check(&f)
	return &m, f.err()
}

func (m *Message) check(f *form) {
	f.length("content", m.Content, 0, 2000)
	f.atMost("files", len(m.Files), 10)
	f.atMost("embeds", len(m.Embeds), 10)
	total := 0
	for _, e := range m.Embeds {
		e.check(f)
		total += utf8.RuneCountInString(strings.Join(each(e.texts(), strings.TrimSpace), ""))
	}
	f.atMost("characters in all embeds", total, 6000)
	if m.flags&componentsFlag != 0 {
		f.require(m.Content == "" && len(m.Embeds) == 0, "a Components V2 message has content or embeds")
		return
	}
	checkRows(f, m.Components)
}

func (e Embed) check(f *form) {
	f.require(strings.TrimSpace(strings.Join(e.texts(), "")) != "" || e.Image.URL+e.Thumbnail.URL != "", "an empty embed")
	for _, address := range []string{e.Image.URL, e.Thumbnail.URL, e.Author.IconURL} {
		scheme, _, _ := strings.Cut(address, "://")
		f.require(address == "" || slices.Contains([]string{"http", "https", "attachment"}, scheme), "embed picture %q", address)
	}
	_, err := time.Parse(time.RFC3339, e.Timestamp)
	f.require(e.Timestamp == "" || err == nil, "embed timestamp %q", e.Timestamp)
	f.require(e.Color >= 0 && e.Color <= 0xFFFFFF, "embed color %d", e.Color)
	f.length("embed title", e.Title, 0, 256)
	f.length("embed description", e.Description, 0, 4096)
	f.length("embed footer", e.Footer.Text, 0, 2048)
	f.length("embed author", e.Author.Name, 0, 256)
	f.atMost("embed fields", len(e.Fields), 25)
	for _, field := range e.Fields {
		f.length("field name", field.Name, 0, 256)
		f.length("field value", field.Value, 0, 1024)
	}
}
