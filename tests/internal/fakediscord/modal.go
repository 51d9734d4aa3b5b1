package fakediscord

import (
	"fmt"
	"maps"
	"slices"
	"unicode/utf8"
)

// Modal is a form that a bot has opened.
type Modal struct {
	CustomID, Title string
	Components      []Component

	opener *Interaction
}

// Fill is what a user enters in a modal, by label: a string, a bool for a checkbox, a
// choice as for [User.Choose], a File, or a []any of several. A field that is left out
// keeps what it began with.
type Fill map[string]any

func (m *Modal) check() *apiError {
	var f form
	f.length("custom_id", m.CustomID, 1, 100)
	f.length("title", m.Title, 1, 45)
	f.require(len(m.Components) >= 1 && len(m.Components) <= 5, "a modal of %d components", len(m.Components))
	seen := map[string]bool{}
	for _, outer := range m.Components {
		if outer.Type == textDisplay {
			f.length("text display", outer.Content, 1, 4000)
			continue
		}
		label, c := outer.field()
		if c == nil {
			f.require(false, "a component of type %d holds no field of a modal", outer.Type)
			continue
		}
		f.length("label", label, 1, 45)
		f.length("label description", valueOr(outer.Description, "none"), 1, 100)
		f.require(c.isSelect() || slices.Contains([]int{textInput, fileUpload, radioGroup, checkboxGroup, checkbox}, c.Type), "type %d in a modal", c.Type)
		f.require(!c.Disabled, "%s: a modal's component is disabled", label)
		f.require(!valueOr(c.Required, true) || valueOr(c.MinValues, 1) >= 1, "%s: required, with min_values 0", label)
		c.check(&f, seen)
	}
	return f.err()
}

// field returns the input within a label or, in the older form, a row.
func (c Component) field() (label string, input *Component) {
	switch {
	case c.Type == labelComponent:
		return c.Label, c.Component
	case c.Type == rowComponent && len(c.Components) == 1 && c.Components[0].Type == textInput:
		return c.Components[0].Label, &c.Components[0]
	}
	return "", nil
}

// Submit sends the modal, as the user for whom it opened. It fails, as Discord's
// client would, if the entries do not fit.
func (m *Modal) Submit(fill Fill) (*Interaction, error) {
	from := m.opener
	defer from.bot.server.lock()()
	in := slashInput{user: from.user, channel: from.channel, resolved: map[string]object{}}
	left, components := maps.Clone(fill), []object{}
	for n, outer := range m.Components {
		sent := object{"type": outer.Type, "id": 2*n + 1}
		components = append(components, sent)
		label, c := outer.field()
		if c == nil {
			continue
		}
		entry, err := in.enter(*c, fill[label])
		if err != nil {
			return nil, fmt.Errorf("%s: %w", label, err)
		}
		entry["type"], entry["id"], entry["custom_id"] = c.Type, 2*n+2, c.CustomID
		if delete(left, label); outer.Type == rowComponent {
			sent["components"] = []object{entry}
		} else {
			sent["component"] = entry
		}
	}
	if len(left) > 0 {
		return nil, fmt.Errorf("the modal has no fields for %v", left)
	}
	i := &Interaction{kind: modalInteraction, bot: from.bot, channel: from.channel, pressed: from.pressed}
	payload := object{"data": in.attach(object{"custom_id": m.CustomID, "components": components})}
	if pressed := from.bot.server.messages[from.pressed]; pressed != nil {
		payload["message"] = pressed.json()
	}
	i.begin(from.user, payload)
	return i, nil
}

func (in *slashInput) enter(c Component, entry any) (object, error) {
	required := valueOr(c.Required, true)
	switch c.Type {
	case checkbox:
		return object{"value": entry == true || entry == nil && c.Default}, nil
	case textInput:
		text := c.Value
		if entry != nil {
			text = fmt.Sprint(entry)
		}
		n := utf8.RuneCountInString(text)
		if n > valueOr(c.MaxLength, 4000) || (n > 0 || required) && n < max(valueOr(c.MinLength, 0), 1) {
			return nil, fmt.Errorf("%d characters do not fit", n)
		}
		return object{"value": text}, nil
	}
	choices, several := entry.([]any)
	switch {
	case entry == nil:
		choices = in.chosenByDefault(c)
	case !several:
		choices = []any{entry}
	}
	values, err := []string{}, error(nil)
	if required || len(choices) > 0 {
		values, err = in.choose(c, choices)
	}
	switch {
	case c.Type != radioGroup:
		return object{"values": values}, err
	case len(values) == 0:
		return object{"value": nil}, err
	}
	return object{"value": values[0]}, nil
}

func (in *slashInput) chosenByDefault(c Component) (choices []any) {
	for _, o := range c.Options {
		if o.Default {
			choices = append(choices, o.Label)
		}
	}
	s := in.user.server
	for _, d := range c.DefaultValues {
		switch g := in.channel.Guild; {
		case d.Type == "user" && s.users[d.ID] != nil:
			choices = append(choices, s.users[d.ID])
		case d.Type == "channel" && s.channels[d.ID] != nil:
			choices = append(choices, s.channels[d.ID])
		case d.Type == "role" && g != nil && g.role(d.ID) != nil:
			choices = append(choices, g.role(d.ID))
		}
	}
	return choices
}
