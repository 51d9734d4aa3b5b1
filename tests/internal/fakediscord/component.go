package fakediscord

import (
	"slices"
	"strings"
	"unicode/utf8"
)

const (
	rowComponent      = 1
	buttonComponent   = 2
	stringSelect      = 3
	textInput         = 4
	userSelect        = 5
	roleSelect        = 6
	mentionableSelect = 7
	channelSelect     = 8
	textDisplay       = 10
	labelComponent    = 18
	fileUpload        = 19
	radioGroup        = 21
	checkboxGroup     = 22
	checkbox          = 23

	linkStyle = 5
)

// Component is an action row, a button, a select menu or any other component.
type Component struct {
	Type        int    `json:"type"`
	Style       int    `json:"style,omitempty"`
	Label       string `json:"label,omitempty"`
	Emoji       *Emoji `json:"emoji,omitempty"`
	CustomID    string `json:"custom_id,omitempty"`
	URL         string `json:"url,omitempty"`
	Content     string `json:"content,omitempty"`
	Disabled    bool   `json:"disabled,omitempty"`
	Placeholder string `json:"placeholder,omitempty"`

	Options       []SelectOption `json:"options,omitempty"`
	DefaultValues []DefaultValue `json:"default_values,omitempty"`
	ChannelTypes  []int          `json:"channel_types,omitempty"`
	MinValues     *int           `json:"min_values,omitempty"`
	MaxValues     *int           `json:"max_values,omitempty"`

	// These are for modals.
	Description *string `json:"description,omitempty"`
	Required    *bool   `json:"required,omitempty"`
	Value       string  `json:"value,omitempty"`
	Default     bool    `json:"default,omitempty"`
	MinLength   *int    `json:"min_length,omitempty"`
	MaxLength   *int    `json:"max_length,omitempty"`

	// Components are those of a row, and Component is that of a label.
	Components []Component `json:"components,omitempty"`
	Component  *Component  `json:"component,omitempty"`
}

// SelectOption is one text of a select menu, radio group or checkbox group.
type SelectOption struct {
	Label       string `json:"label"`
	Value       string `json:"value"`
	Description string `json:"description,omitempty"`
	Emoji       *Emoji `json:"emoji,omitempty"`
	Default     bool   `json:"default,omitempty"`
}

// DefaultValue is a user, role or channel that a select menu begins with.
type DefaultValue struct {
	ID   string `json:"id"`
	Type string `json:"type"`
}

// Buttons returns the buttons of all rows.
func (m *Message) Buttons() []Component {
	return slices.DeleteFunc(m.rowItems(), func(c Component) bool { return c.Type != buttonComponent })
}

// Selects returns the select menus of all rows.
func (m *Message) Selects() []Component {
	return slices.DeleteFunc(m.rowItems(), func(c Component) bool { return !c.isSelect() })
}

func (m *Message) rowItems() []Component {
	var items []Component
	for _, row := range m.Components {
		items = append(items, row.Components...)
	}
	return items
}

func (c Component) isSelect() bool {
	return c.Type == stringSelect || c.Type >= userSelect && c.Type <= channelSelect
}

func valueOr[T any](given *T, standard T) T {
	if given == nil {
		return standard
	}
	return *given
}

// bounds returns how many values the component takes.
func (c Component) bounds() (least, most int) {
	if c.Type == checkboxGroup {
		return valueOr(c.MinValues, 1), valueOr(c.MaxValues, len(c.Options))
	}
	return valueOr(c.MinValues, 1), valueOr(c.MaxValues, 1)
}

func checkRows(f *form, rows []Component) {
	f.atMost("component rows", len(rows), 5)
	seen := map[string]bool{}
	for _, row := range rows {
		f.require(row.Type == rowComponent, "a component of type %d outside a row", row.Type)
		f.require(len(row.Components) >= 1 && len(row.Components) <= 5, "a row of %d components", len(row.Components))
		for _, item := range row.Components {
			f.require(item.Type == buttonComponent || item.isSelect(), "a component of type %d in a message", item.Type)
			f.require(item.Type == buttonComponent || len(row.Components) == 1, "a select menu shares its row")
			item.check(f, seen)
		}
	}
}

// check validates a component that takes input, and adds its custom ID to those seen.
func (c Component) check(f *form, seen map[string]bool) {
	switch c.Type {
	case buttonComponent:
		f.require(c.Style >= 1 && c.Style <= linkStyle, "button style %d", c.Style)
		f.require(c.Label != "" || c.Emoji != nil, "a button has neither label nor emoji")
		f.length("button label", c.Label, 0, 80)
		c.Emoji.check(f)
	case textInput:
		least, most := valueOr(c.MinLength, 0), valueOr(c.MaxLength, 4000)
		f.require(c.Style == 1 || c.Style == 2, "text input style %d", c.Style)
		f.require(least >= 0 && most >= max(least, 1) && most <= 4000, "a text input of %d to %d characters", least, most)
		f.atMost("text input value", utf8.RuneCountInString(c.Value), most)
		f.length("text input placeholder", c.Placeholder, 0, 100)
	case checkbox:
	default:
		c.checkChoosing(f)
	}
	if c.Style == linkStyle {
		f.length("button url", c.URL, 1, 512)
		f.require(c.CustomID == "", "a link button has a custom_id")
		return
	}
	f.length("custom_id", c.CustomID, 1, 100)
	f.require(!seen[c.CustomID], "custom_id %q is used twice", c.CustomID)
	f.require(c.URL == "", "a component that is no link has a url")
	seen[c.CustomID] = true
}

func (c Component) checkChoosing(f *form) {
	limit := 10
	if c.isSelect() {
		limit = 25
	}
	least, most := c.bounds()
	f.require(least >= 0 && most >= max(least, 1) && most <= limit, "a component of type %d takes %d to %d values", c.Type, least, most)
	f.length("placeholder", c.Placeholder, 0, 150)
	f.require(len(c.ChannelTypes) == 0 || c.Type == channelSelect, "channel_types on type %d", c.Type)
	f.require(len(c.DefaultValues) == 0 || len(c.DefaultValues) >= least, "fewer default_values than min_values")
	f.atMost("values chosen by default", len(c.defaults()), most)
	kinds := map[int][]string{userSelect: {"user"}, roleSelect: {"role"}, mentionableSelect: {"user", "role"}, channelSelect: {"channel"}}
	for _, d := range c.DefaultValues {
		f.require(slices.Contains(kinds[c.Type], d.Type) && snowflakePattern.MatchString(d.ID), "default value %+v on type %d", d, c.Type)
	}
	fewest, listed := map[int]int{stringSelect: most, checkboxGroup: max(most, 1), radioGroup: 2}[c.Type]
	if !listed {
		limit = 0
	}
	f.require(len(c.Options) >= fewest && len(c.Options) <= limit, "%d options on type %d, not %d to %d", len(c.Options), c.Type, fewest, limit)
	seen := map[string]bool{}
	for _, o := range c.Options {
		f.length("option label", o.Label, 1, 100)
		f.length("option value", o.Value, 1, 100)
		f.length("option description", o.Description, 0, 100)
		f.require(!seen[o.Value], "option value %q is used twice", o.Value)
		seen[o.Value] = true
		o.Emoji.check(f)
	}
}

// defaults returns the values that are chosen to begin with.
func (c Component) defaults() []string {
	values := each(c.DefaultValues, func(d DefaultValue) string { return d.ID })
	for _, o := range c.Options {
		if o.Default {
			values = append(values, o.Value)
		}
	}
	return values
}

// Emoji is a Unicode emoji or, with an ID, a custom one.
type Emoji struct {
	ID       *string `json:"id"`
	Name     string  `json:"name"`
	Animated bool    `json:"animated,omitempty"`
}

// parseEmoji reads the form of a reaction's URL: the emoji itself, or name:ID.
func parseEmoji(text string) Emoji {
	if name, id, custom := strings.Cut(text, ":"); custom {
		return Emoji{ID: &id, Name: name}
	}
	return Emoji{Name: text}
}

// valid has no list of emoji: it tells them from words and from the form in messages.
func (e Emoji) valid() bool {
	if e.Name == "" || utf8.RuneCountInString(e.Name) > 32 || strings.ContainsAny(e.Name, "<:>% ") {
		return false
	}
	if e.ID != nil {
		return snowflakePattern.MatchString(*e.ID)
	}
	return utf8.RuneCountInString(e.Name) < len(e.Name)
}

func (e *Emoji) check(f *form) {
	if e != nil {
		f.require(e.valid(), "an invalid emoji named %q", e.Name)
	}
}
