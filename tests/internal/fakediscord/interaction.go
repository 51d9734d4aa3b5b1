package fakediscord

import (
	"cmp"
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
	modalInteraction        = 5
)

// Interaction is a command, the use of a component or modal, or a request for completions.
type Interaction struct {
	// Token authorises the answers. It is a secret.
	Token string
	// Answers holds what the bot does about the interaction.
	Answers Feed[Answer]

	id         string
	kind       int
	bot        *Bot
	user       *User
	channel    *Channel
	began      time.Time
	focus      int    // the type of the option being completed
	pressed    string // the ID of the message with the component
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
	Opened    AnswerKind = "opened"    // a modal
)

// Answer is one thing that a bot did about an interaction.
type Answer struct {
	Kind    AnswerKind
	Message *Message
	Choices []Choice
	Modal   *Modal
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
	command, err := b.offered(c, slashCommand, words[0])
	if err != nil {
		return nil, err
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
	i := &Interaction{kind: commandInteraction, bot: b, channel: c, focus: in.focus}
	if in.focus != 0 {
		i.kind = autocompleteInteraction
	}
	i.begin(u, object{"data": in.attach(data)})
	return i, nil
}

// offered returns the command that the client shows under a name.
func (b *Bot) offered(in *Channel, kind int, name string) (Command, error) {
	at := slices.IndexFunc(b.commands, func(c Command) bool { return c.Type == kind && c.Name == name })
	if at < 0 {
		return Command{}, fmt.Errorf("%q is not registered with type %d", name, kind)
	}
	c := b.commands[at]
	if in.Kind == DM && (!*c.DMPermission || c.Contexts != nil && !slices.Contains(c.Contexts, 1)) {
		return c, fmt.Errorf("%q is not offered in DMs", name)
	}
	return c, nil
}

// Expire ends the time for a first answer.
func (i *Interaction) Expire() {
	defer i.bot.server.lock()()
	i.began = time.Now().Add(-i.bot.settings.AnswerWindow - time.Second)
}

func (i *Interaction) begin(u *User, o object) {
	s, c := u.server, i.channel
	i.id, i.Token, i.began = s.newID(), "aW50ZXJhY3Rpb246"+rand.Text()+rand.Text(), time.Now()
	s.interactions[i.Token], i.user = i, u
	o["id"], o["token"], o["type"], o["application_id"], o["version"] = i.id, i.Token, i.kind, i.bot.AppID, 1
	o["channel_id"], o["channel"], o["app_permissions"] = c.ID, c.json().without("permission_overwrites"), c.permissionsOf(i.bot.User)
	o["locale"], o["entitlements"], o["attachment_size_limit"] = cmp.Or(u.locale, "en-US"), []object{}, i.bot.settings.FileLimit
	if g := c.Guild; g != nil {
		o["guild_id"], o["context"], o["authorizing_integration_owners"] = g.ID, 0, object{"0": g.ID}
		o["member"], o["guild_locale"] = g.members[u].json().with("permissions", c.permissionsOf(u)), "en-US"
	} else {
		o["user"], o["context"], o["authorizing_integration_owners"] = u.json(), 1, object{"0": "0"}
	}
	i.bot.dispatch(c.Guild, 0, "INTERACTION_CREATE", o)
}
