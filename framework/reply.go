package framework

import (
	"context"
	"time"

	"github.com/usher-bot/usher/framework/internal/markdown"
)

// Reply is a message to send. It pings nobody but those it lists. The adapter
// splits what is too long for its platform.
type Reply struct {
	Text    string
	Embeds  []Embed
	Files   []File
	Buttons []Button
	// PingUsers and PingRoles are the IDs whose mentions in Text may notify.
	PingUsers, PingRoles []string
	// Private shows the answer to a slash command or button to its sender alone.
	Private bool
	// Replace makes the answer to a button take the place of the message that
	// holds the button.
	Replace bool
	// Key makes it safe to send again after a crash: Discord posts only once
	// what is sent with the same key within a few minutes.
	Key string
}

// Embed is a card within a reply. Where the bot may not embed, it is sent as text.
type Embed struct {
	Title, Description, URL, ImageURL, Footer string
	// Color is 0xRRGGBB.
	Color  int
	Fields []Field
}

// Field is a named part of an [Embed].
type Field struct {
	Name, Value string
	Inline      bool
}

// File is a file to attach to a reply.
type File struct {
	Name string
	Data []byte
}

// Button is a button under a reply, with either Press or URL. Press works for
// the button's Life or until the process stops; after that the router says that
// the button has expired.
type Button struct {
	Label string
	Style ButtonStyle
	// URL makes the button a link.
	URL string
	// Press handles a press, with a Context for whoever pressed.
	Press func(*Context) error
	// Node is checked at each press. The default is the node of the command or
	// listener that replied; without one, Node is required.
	Node string
	// Anyone lets others press than the sender who was answered.
	Anyone bool
	// Life is how long Press works; the default is 15 minutes.
	Life time.Duration
	// ID is not for plugins: the router sets it, for the adapter to pass to
	// [Inbox.HandlePress].
	ID string
}

// ButtonStyle is the look of a [Button].
type ButtonStyle int

// The values of ButtonStyle.
const (
	ButtonPlain ButtonStyle = iota
	ButtonPrimary
	ButtonDanger
)

// Responder answers one message, slash command or press, and returns the ID of
// what it sent. It may be called several times, from any goroutine.
type Responder func(context.Context, Reply) (messageID string, err error)

// Code returns text as inline code, from which nothing in it can break out. Use
// it to quote what a user typed. Text beyond 200 characters is cut.
func Code(text string) string { return markdown.Code(text) }

// Escape returns text on one line with its Markdown and mentions made literal.
// Use it for names that users chose.
func Escape(text string) string { return markdown.Escape(text) }
