package fakediscord

import (
	"crypto/rand"
	"fmt"
	"slices"
	"strings"
	"time"
)

const (
	commandInteraction      = 2
	componentInteraction    = 3
	autocompleteInteraction = 4
)

// Interaction is a slash call, a button press or a request for completions.
type Interaction struct {
	// Token authorises the answers. It is a secret.
	Token string
	// Answers holds what the bot does about the interaction.
	Answers Feed[Answer]

	id         string
	kind       int
	bot        *Bot
	channel    *Channel
	began      time.Time
	focus      int    // the type of the option being completed
	pressed    string // the ID of the message with the button
	answered   bool
	originalID string
}

// AnswerKind says how a bot answered an interaction.
type AnswerKind string

// The kinds of answer.
const (
	Replied   AnswerKind = "replied"   // with a new message, at once or as a follow-up
	Deferred  AnswerKind = "deferred"  // with a promise to answer
	Edited    AnswerKind = "edited"    // a deferral, an earlier answer or the button's message
	Deleted   AnswerKind = "deleted"   // an earlier answer
	Suggested AnswerKind = "suggested" // completions
)

// Answer is one thing that a bot did about an interaction.
type Answer struct {
	Kind    AnswerKind
	Message *Message
	Choices []Choice
}

// Args are the options of a slash call, by name. A value is a string, int,
// float64, bool, *User, *Role, *Channel, File or Typing.
type Args map[string]any

// Typing is the text so far of the option that has the focus. It turns a slash
// call into a request for completions.
type Typing string

// Slash calls a command by its full name, such as "pm group add". It fails, as
// Discord's client would, if the call does not fit the registered definition.
func (u *User) Slash(b *Bot, c *Channel, name string, args Args) (*Interaction, error) {
	defer u.server.lock()()
	words := strings.Fields(name)
	at := slices.IndexFunc(b.commands, func(c Command) bool { return c.Type == slashCommand && c.Name == words[0] })
	if at < 0 {
		return nil, fmt.Errorf("/%s is not registered", words[0])
	}
	command := b.commands[at]
	if c.Kind == DM && (!*command.DMPermission || command.Contexts != nil && !slices.Contains(command.Contexts, 1)) {
		return nil, fmt.Errorf("/%s is not offered in DMs", name)
	}
	in := slashInput{user: u, channel: c, args: args, resolved: map[string]object{}}
	options, err := in.options(command.Options, words[1:])
	if err != nil {
		return nil, fmt.Errorf("/%s: %w", name, err)
	}
	data := object{"id": command.ID, "name": command.Name, "type": slashCommand}
	if len(options) > 0 {
		data["options"] = options
	}
	if len(in.resolved) > 0 {
		data["resolved"] = in.resolved
	}
	i := &Interaction{kind: commandInteraction, bot: b, channel: c, focus: in.focus}
	if in.focus != 0 {
		i.kind = autocompleteInteraction
	}
	i.begin(u, object{"data": data})
	return i, nil
}

// Press presses the enabled button of a bot's message whose label holds the text.
func (u *User) Press(m *Message, label string) (*Interaction, error) {
	defer u.server.lock()()
	for _, button := range m.Buttons() {
		if strings.Contains(button.Label, label) && !button.Disabled && button.CustomID != "" {
			i := &Interaction{kind: componentInteraction, bot: m.Author.bot, channel: m.Channel, pressed: m.ID}
			i.begin(u, object{"message": m.json(), "data": object{"component_type": buttonComponent, "custom_id": button.CustomID}})
			return i, nil
		}
	}
	return nil, fmt.Errorf("no button %q can be pressed among %+v", label, m.Buttons())
}

// Expire ends the time for a first answer.
func (i *Interaction) Expire() {
	defer i.bot.server.lock()()
	i.began = time.Now().Add(-i.bot.settings.AnswerWindow - time.Second)
}

func (i *Interaction) begin(u *User, o object) {
	s, c := u.server, i.channel
	i.id, i.Token, i.began = s.newID(), "aW50ZXJhY3Rpb246"+rand.Text()+rand.Text(), time.Now()
	s.interactions[i.Token] = i
	o["id"], o["token"], o["type"], o["application_id"], o["version"] = i.id, i.Token, i.kind, i.bot.AppID, 1
	o["channel_id"], o["channel"], o["app_permissions"] = c.ID, c.json().without("permission_overwrites"), c.permissionsOf(i.bot.User)
	o["locale"], o["entitlements"], o["attachment_size_limit"] = "en-US", []object{}, i.bot.settings.FileLimit
	if g := c.Guild; g != nil {
		o["guild_id"], o["context"], o["authorizing_integration_owners"] = g.ID, 0, object{"0": g.ID}
		o["member"] = g.members[u].json().with("permissions", c.permissionsOf(u))
	} else {
		o["user"], o["context"], o["authorizing_integration_owners"] = u.json(), 1, object{"0": "0"}
	}
	i.bot.dispatch(c.Guild, 0, "INTERACTION_CREATE", o)
}
