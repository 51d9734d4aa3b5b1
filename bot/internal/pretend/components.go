package pretend

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/usher-bot/usher/framework"
)

// componentsKept is how many of the latest buttons and select menus can be used.
const componentsKept = 256

// Component is a button or select menu that a bot has shown.
type Component struct {
	// Label is a menu's placeholder, or the emoji of a button that has no label.
	ID, Label, Emoji          string
	Bot, ChannelID, MessageID string
	// Menu is nil for a button.
	Menu *framework.Select
}

// Components remembers those that can be used. The zero value is empty, and is
// safe for concurrent use.
type Components struct {
	mu    sync.Mutex
	shown []Component // the latest post first
}

// Add remembers the components of a post, except for links, in place of those that
// it had before an edit.
func (c *Components) Add(post Post) {
	if post.Edited {
		c.Remove(post.ID)
	}
	var added []Component
	for _, button := range post.Buttons {
		if button.URL == "" {
			added = append(added, Component{button.ID, cmp.Or(button.Label, button.Emoji), button.Emoji, post.Bot, post.ChannelID, post.ID, nil})
		}
	}
	for _, menu := range post.Selects {
		added = append(added, Component{menu.ID, menu.Placeholder, "", post.Bot, post.ChannelID, post.ID, &menu})
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.shown = slices.Insert(c.shown, 0, added...)
	c.shown = c.shown[:min(len(c.shown), componentsKept)]
}

// Remove forgets the components of messages.
func (c *Components) Remove(messageIDs ...string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.shown = slices.DeleteFunc(c.shown, func(one Component) bool { return slices.Contains(messageIDs, one.MessageID) })
}

// Buttons returns those of a channel, of the latest post first.
func (c *Components) Buttons(channelID string) []Component { return c.in(channelID, false) }

// Menus returns those of a channel, of the latest post first.
func (c *Components) Menus(channelID string) []Component { return c.in(channelID, true) }

func (c *Components) in(channelID string, menus bool) []Component {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(c.shown), func(one Component) bool {
		return one.ChannelID != channelID || (one.Menu != nil) != menus
	})
}

// FindButton returns the latest button of a channel with the label, in any letter case.
func (c *Components) FindButton(channelID, label string) (Component, bool) {
	for _, button := range c.Buttons(channelID) {
		if isLabelled(label, button.Emoji, button.Label) {
			return button, true
		}
	}
	return Component{}, false
}

func isLabelled(text, emoji, label string) bool {
	return strings.EqualFold(text, label) || strings.EqualFold(text, withEmoji(emoji, label)) || emoji != "" && text == emoji
}

// Choose returns the latest menu of a channel that takes the choices, and the values
// that a client would send for them. A placeholder, if given, must be the menu's.
func (c *Components) Choose(channelID, placeholder string, choices []string, names Names) (Component, []string, error) {
	var latest error
	for _, menu := range c.Menus(channelID) {
		if placeholder != "" && !strings.EqualFold(placeholder, menu.Label) {
			continue
		}
		values, err := names.selected(menu.Menu, choices)
		if err == nil {
			return menu, values, nil
		}
		latest = cmp.Or(latest, err)
	}
	if placeholder == "" {
		return Component{}, nil, cmp.Or(latest, errors.New("there is no select menu here"))
	}
	return Component{}, nil, cmp.Or(latest, fmt.Errorf("no select menu here has the placeholder %q", placeholder))
}

// Opening returns how the mentions that a menu offers begin, or "" for one of texts.
func Opening(kind framework.SelectKind) string {
	return map[framework.SelectKind]string{framework.SelectUsers: "<@", framework.SelectRoles: "<@&", framework.SelectChannels: "<#"}[kind]
}

func (n Names) selected(menu *framework.Select, choices []string) ([]string, error) {
	values := []string{}
	for _, choice := range choices {
		at := slices.IndexFunc(menu.Options, func(o framework.SelectOption) bool { return isLabelled(choice, o.Emoji, o.Label) })
		var value string
		if at >= 0 {
			value = menu.Options[at].Value
		} else if menu.Kind != framework.SelectTexts {
			value = n.findID(Opening(menu.Kind), choice)
		}
		if value == "" {
			return nil, fmt.Errorf("the menu %s does not offer %q", renderSelect(*menu), choice)
		}
		if !slices.Contains(values, value) {
			values = append(values, value)
		}
	}
	if len(values) < menu.Min || len(values) > menu.Max {
		return nil, fmt.Errorf("the menu %s takes %d to %d choices", renderSelect(*menu), menu.Min, menu.Max)
	}
	return values, nil
}

// findID returns the ID that text gives as a name, a mention or itself, of those
// whose mentions begin with opening, or "".
func (n Names) findID(opening, text string) string {
	bare := func(mention string) string {
		id := strings.TrimSuffix(strings.TrimPrefix(mention, opening), ">")
		if strings.Trim(id, "0123456789") != "" {
			return ""
		}
		return id
	}
	var found string
	for mention, name := range n {
		// Of two with one name, the same must win every time.
		if id := bare(mention); id != "" && (strings.EqualFold(name, text) || strings.EqualFold(name[1:], text)) && (found == "" || id < found) {
			found = id
		}
	}
	return cmp.Or(found, bare(text))
}

// SplitList returns the items of a list that has commas between them.
func SplitList(text string) []string {
	var items []string
	for item := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ',' || r == '，' }) {
		if item = strings.TrimSpace(item); item != "" {
			items = append(items, item)
		}
	}
	return items
}

// FieldValues returns what a client sends for a field of a form that is filled with
// text. Where the field is a menu of several, text has commas between the choices.
func (n Names) FieldValues(field framework.FormField, text string) []string {
	opening := map[framework.ParamType]string{framework.ParamUser: "<@", framework.ParamRole: "<@&", framework.ParamChannel: "<#"}[field.Type]
	if opening == "" && len(field.Choices) == 0 {
		return []string{text}
	}
	values := []string{strings.TrimSpace(text)}
	if field.List {
		values = SplitList(text)
	}
	for i, value := range values {
		if id := n.findID(opening, value); id != "" && opening != "" {
			values[i] = opening + id + ">"
		}
	}
	return values
}
