package fakediscord

import (
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"
)

const (
	replyType      = 19
	ephemeralFlag  = 1 << 6
	loadingFlag    = 1 << 7
	silentFlag     = 1 << 12
	componentsFlag = 1 << 15
)

// Message is a message at one moment. An edit makes a new value with the same ID.
type Message struct {
	ID         string
	Channel    *Channel
	Author     *User
	Sent       time.Time
	Content    string
	Embeds     []Embed
	Components []Component
	Files      []File
	ReplyTo    *Message
	// Pings is whom Discord notifies of the message.
	Pings Pings

	kind, flags      int
	nonce, webhookID string
	edited           time.Time
	pinned           bool
	poll             []string
	forwards         *Message
}

// Embed is the text of a rich embed.
type Embed struct {
	Type        string       `json:"type,omitempty"`
	Title       string       `json:"title,omitempty"`
	Description string       `json:"description,omitempty"`
	URL         string       `json:"url,omitempty"`
	Color       int          `json:"color,omitempty"`
	Timestamp   string       `json:"timestamp,omitempty"`
	Fields      []EmbedField `json:"fields,omitempty"`
	Footer      struct {
		Text string `json:"text"`
	} `json:"footer,omitzero"`
	Author struct {
		Name    string `json:"name"`
		IconURL string `json:"icon_url,omitempty"`
	} `json:"author,omitzero"`
	Thumbnail struct {
		URL string `json:"url"`
	} `json:"thumbnail,omitzero"`
	Image struct {
		URL string `json:"url"`
	} `json:"image,omitzero"`
}

// EmbedField is one field of an embed.
type EmbedField struct {
	Name   string `json:"name"`
	Value  string `json:"value"`
	Inline bool   `json:"inline"`
}

// File is an attachment.
type File struct {
	Name string
	Data []byte
	// Description is the alt text.
	Description string

	id string
}

// Draft is a message about to be sent, for when plain text is not enough.
type Draft struct {
	Content    string
	Files      []File
	Components []Component
	ReplyTo    *Message
	// Embeds are a bot's, or link previews that Discord had at hand.
	Embeds []Embed
	// Poll is a question and then its answers.
	Poll []string
	// Forward is the message that this one forwards.
	Forward *Message
	// Type is Discord's message type, for system messages.
	Type int
	// Webhook sends the message through a webhook that bears the user's name.
	Webhook bool
	// Fleeting deletes the message before any bot can answer it, and keeps nothing.
	Fleeting bool
	// Age puts the message that far into the past, where no bot has heard of it.
	Age time.Duration
}

// Say sends text to a channel. In a guild, a short line makes an event of about
// 950 bytes, as on Discord.
func (u *User) Say(c *Channel, text string) *Message { return u.Send(c, Draft{Content: text}) }

// Send sends a message to a channel.
func (u *User) Send(c *Channel, d Draft) *Message {
	s := u.server
	defer s.lock()()
	m := &Message{
		ID: s.newID(), Channel: c, Author: u, Sent: time.Now(), Content: d.Content, kind: d.Type,
		Components: d.Components, Files: each(d.Files, s.upload), ReplyTo: d.ReplyTo, nonce: s.newID(),
		Embeds: d.Embeds, poll: d.Poll, forwards: d.Forward,
	}
	if d.ReplyTo != nil {
		m.kind = replyType
	}
	if d.Webhook {
		m.webhookID = u.ID
	}
	m.Pings = m.pings(nil)
	if d.Age > 0 {
		m.Sent = m.Sent.Add(-d.Age)
		m.ID = s.newIDAt(m.Sent)
		s.messages[m.ID] = m
		return m
	}
	m.create()
	if d.Fleeting {
		delete(s.messages, m.ID)
	}
	return m
}

// Edit changes the text, as the message's author would.
func (m *Message) Edit(text string) *Message {
	defer m.Channel.server.lock()()
	next := *m
	next.Content, next.edited = text, time.Now()
	next.Pings = next.pings(nil)
	next.publish("MESSAGE_UPDATE")
	return &next
}

// AddLinkPreview updates the message with an embed, as Discord does by itself.
func (m *Message) AddLinkPreview() {
	defer m.Channel.server.lock()()
	next := *m
	next.Embeds = []Embed{{Type: "link", Title: "Example", URL: "https://example.com"}}
	next.publish("MESSAGE_UPDATE")
}

// Redeliver sends the message's event a second time.
func (m *Message) Redeliver() {
	defer m.Channel.server.lock()()
	m.publish("MESSAGE_CREATE")
}

// Ephemeral reports whether the message is shown only to the person it answers.
func (m *Message) Ephemeral() bool { return m.flags&ephemeralFlag != 0 }

// Silent reports whether the message comes without a notification.
func (m *Message) Silent() bool { return m.flags&silentFlag != 0 }

// Text returns all that a reader sees: the content, then the embeds.
func (m *Message) Text() string {
	parts := []string{m.Content}
	for _, e := range m.Embeds {
		parts = append(parts, e.texts()...)
	}
	return strings.Join(remove(parts, ""), "\n")
}

func (e Embed) texts() []string {
	parts := []string{e.Author.Name, e.Title, e.Description}
	for _, f := range e.Fields {
		parts = append(parts, f.Name, f.Value)
	}
	return append(parts, e.Footer.Text)
}

func (m *Message) create() {
	if c := m.Channel; c.archived {
		c.archived = false
		c.announce("UPDATE")
	}
	m.publish("MESSAGE_CREATE")
}

// publish stores the message and tells the bots that may hear of it.
func (m *Message) publish(event string) {
	c := m.Channel
	c.server.messages[m.ID] = m
	if m.Ephemeral() {
		return
	}
	bots, intent := c.audience()
	for _, b := range bots {
		readable := m.alwaysReadableBy(b)
		for session := range b.listeners(c.Guild, intent) {
			session.dispatch(event, m.eventJSON(readable || session.intents&IntentMessageContent != 0))
		}
	}
}

// alwaysReadableBy reports whether a bot gets the content even without that intent.
func (m *Message) alwaysReadableBy(b *Bot) bool {
	return m.Channel.Kind == DM || m.Author == b.User || slices.Contains(m.Pings.Users, b.ID)
}

func (m *Message) delete() {
	c := m.Channel
	delete(c.server.messages, m.ID)
	payload := object{"id": m.ID, "channel_id": c.ID}
	if c.Guild != nil {
		payload["guild_id"] = c.Guild.ID
	}
	bots, intent := c.audience()
	for _, b := range bots {
		b.dispatch(c.Guild, intent, "MESSAGE_DELETE", payload)
	}
}

func (s *Server) upload(f File) File {
	f.id = s.newID()
	s.files[f.id] = f.Data
	return f
}

func (s *Server) fileJSON(f File) object {
	address := s.URL + "/attachments/" + f.id + "/" + url.PathEscape(f.Name)
	o := object{
		"id": f.id, "filename": f.Name, "size": len(f.Data), "url": address, "proxy_url": address,
		"content_type": http.DetectContentType(f.Data),
	}
	if f.Description != "" {
		o["description"] = f.Description
	}
	return o
}
