package fakediscord

import (
	"fmt"
	"slices"
	"strings"
)

// Press presses the enabled button of a bot's message whose label holds the text.
func (u *User) Press(m *Message, label string) (*Interaction, error) {
	defer u.server.lock()()
	for _, button := range m.Buttons() {
		if strings.Contains(button.Label, label) && !button.Disabled && button.CustomID != "" {
			return u.use(m, object{"component_type": buttonComponent, "custom_id": button.CustomID}), nil
		}
	}
	return nil, fmt.Errorf("no button %q can be pressed among %+v", label, m.Buttons())
}

// Choose chooses in the select menu whose placeholder holds the text. A choice is an
// option's label, a *User, a *Role or a *Channel.
func (u *User) Choose(m *Message, placeholder string, choices ...any) (*Interaction, error) {
	defer u.server.lock()()
	for _, menu := range m.Selects() {
		if !strings.Contains(menu.Placeholder, placeholder) || menu.Disabled {
			continue
		}
		in := slashInput{user: u, channel: m.Channel, resolved: map[string]object{}}
		values, err := in.choose(menu, choices)
		if err != nil {
			return nil, err
		}
		return u.use(m, in.attach(object{"component_type": menu.Type, "custom_id": menu.CustomID, "values": values})), nil
	}
	return nil, fmt.Errorf("no select menu %q can be used among %+v", placeholder, m.Selects())
}

// Forge uses a component as a changed client could: with any custom ID and values,
// whether or not the message has them.
func (u *User) Forge(m *Message, c Component, values ...string) *Interaction {
	defer u.server.lock()()
	data := object{"component_type": c.Type, "custom_id": c.CustomID}
	if c.isSelect() {
		data["values"] = append([]string{}, values...)
	}
	return u.use(m, data)
}

func (u *User) use(m *Message, data object) *Interaction {
	i := &Interaction{kind: componentInteraction, bot: m.Author.bot, channel: m.Channel, pressed: m.ID}
	i.begin(u, object{"message": m.json(), "data": data})
	return i
}

// choose returns the values of the choices, if the client would send them.
func (in *slashInput) choose(c Component, choices []any) ([]string, error) {
	kinds := map[int]int{
		userSelect: userOption, roleSelect: roleOption, mentionableSelect: mentionableOption,
		channelSelect: channelOption, fileUpload: attachmentOption,
	}
	values := []string{}
	for _, choice := range choices {
		if at := slices.IndexFunc(c.Options, func(o SelectOption) bool { return choice == any(o.Label) }); at >= 0 {
			values = append(values, c.Options[at].Value)
			continue
		}
		id, fits := in.value(Option{Type: kinds[c.Type], ChannelTypes: c.ChannelTypes}, choice)
		if !fits {
			return nil, fmt.Errorf("%+v does not offer %T %[2]v", c, choice)
		}
		values = append(values, fmt.Sprint(id))
	}
	if least, most := c.bounds(); len(values) < least || len(values) > most {
		return nil, fmt.Errorf("%d choices, not %d to %d", len(values), least, most)
	}
	return values, nil
}

// RightClick calls a command of the menu of a *Message or a *User.
func (u *User) RightClick(b *Bot, c *Channel, name string, target any) (*Interaction, error) {
	defer u.server.lock()()
	in := slashInput{user: u, channel: c, resolved: map[string]object{}}
	kind, id := userCommand, any(nil)
	if m, ok := target.(*Message); ok {
		kind, id = messageCommand, in.resolve("messages", m.ID, m.json())
	} else if id, ok = in.value(Option{Type: userOption}, target); !ok {
		return nil, fmt.Errorf("a %T has no menu", target)
	}
	command, err := b.offered(c, kind, name)
	if err != nil {
		return nil, err
	}
	i := &Interaction{kind: commandInteraction, bot: b, channel: c}
	i.begin(u, object{"data": in.attach(object{"id": command.ID, "name": name, "type": kind, "target_id": id})})
	return i, nil
}
