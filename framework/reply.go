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
	Selects []Select
	// PingUsers and PingRoles are the IDs whose mentions in Text may notify.
	PingUsers, PingRoles []string
	// Private shows the answer to a slash command or button to its sender alone.
	Private bool
	// Silent posts without a push notification or a sound.
	Silent bool
	// Replace makes the answer to a button take the place of the message that
	// holds the button.
	Replace bool
	// Key makes it safe to send again after a crash: Discord posts only once
	// what is sent with the same key within a few minutes.
	Key string
	// Form is not for plugins: [OpenForm] sets it, in a reply that has nothing else.
	Form *Form
}

// Embed is a card within a reply. Where the bot may not embed, it is sent as text.
type Embed struct {
	Title, Description, URL, ImageURL, Footer string
	Author, AuthorIconURL, ThumbnailURL       string
	// Time is shown beside the footer, unless it is zero.
	Time time.Time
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

// Button is a button under a reply, with one of Press, Action and URL. Press works for
// the button's Life or until the process stops; after that the router says that
// the button has expired. An Action lasts.
type Button struct {
	Label string
	// Emoji goes before the label, as it is written in a message.
	Emoji string
	Style ButtonStyle
	// URL makes the button a link.
	URL string
	// Press handles a press, with a Context for whoever pressed.
	Press func(*Context) error
	// Action comes from [Action.With].
	Action *BoundAction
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

// Select is a select menu under a reply. It takes one of the reply's five rows, as five
// buttons do. The handler of its action finds the choice in [Context.Selected].
type Select struct {
	// Action comes from [Action.With].
	Action      *BoundAction
	Kind        SelectKind
	Placeholder string
	// Options are the 1 to 25 texts to choose from, if Kind is SelectTexts.
	Options []SelectOption
	// Min and Max are how many may be chosen. The default is none or one.
	Min, Max int
	// Anyone lets others choose than the sender who was answered.
	Anyone bool
	// ID is not for plugins: the router sets it, and seals the options' values.
	ID string
}

// SelectKind is what a [Select] offers.
type SelectKind int

// The values of SelectKind.
const (
	SelectTexts SelectKind = iota
	SelectUsers
	SelectRoles
	SelectChannels
)

// SelectOption is one text of a [Select].
type SelectOption struct {
	Label string
	// Value has 89 characters at most; the default is Label.
	Value              string
	Description, Emoji string
}

// Responder answers one message, slash command or press, and returns the ID of
// what it sent. It may be called several times, from any goroutine.
type Responder func(context.Context, Reply) (messageID string, err error)

// Code returns text as inline code, from which nothing in it can break out. Use
// it to quote what a user typed. Text beyond 200 characters is cut.
func Code(text string) string { return markdown.Code(text) }

// Escape returns text on one line with its Markdown and mentions made literal.
// Use it for names that users chose.
func Escape(text string) string { return markdown.Escape(text) }
