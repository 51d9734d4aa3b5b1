package pretend

import (
	"slices"
	"strings"
	"sync"
)

// buttonsKept is how many of the latest buttons can be pressed.
const buttonsKept = 256

// Button is a button that a bot has shown.
type Button struct{ ID, Label, Bot, ChannelID, MessageID string }

// Buttons remembers the buttons that can be pressed. The zero value is empty,
// and is safe for concurrent use.
type Buttons struct {
	mu    sync.Mutex
	shown []Button // the latest post first
}

// Add remembers the buttons of a post, except for links, in place of those that
// it had before an edit.
func (b *Buttons) Add(post Post) {
	if post.Edited {
		b.Remove(post.ID)
	}
	var added []Button
	for _, button := range post.Buttons {
		if button.URL == "" {
			added = append(added, Button{button.ID, button.Label, post.Bot, post.ChannelID, post.ID})
		}
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.shown = slices.Insert(b.shown, 0, added...)
	b.shown = b.shown[:min(len(b.shown), buttonsKept)]
}

// Remove forgets the buttons of a message.
func (b *Buttons) Remove(messageID string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.shown = slices.DeleteFunc(b.shown, func(button Button) bool { return button.MessageID == messageID })
}

// In returns the buttons of a channel, those of the latest post first.
func (b *Buttons) In(channelID string) []Button {
	b.mu.Lock()
	defer b.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(b.shown), func(button Button) bool { return button.ChannelID != channelID })
}

// Find returns the latest button of a channel with the label, in any letter case.
func (b *Buttons) Find(channelID, label string) (Button, bool) {
	for _, button := range b.In(channelID) {
		if strings.EqualFold(button.Label, label) {
			return button, true
		}
	}
	return Button{}, false
}
