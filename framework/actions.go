package framework

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/usher-bot/usher/framework/internal/seal"
	"github.com/usher-bot/usher/framework/internal/supervise"
)

// The ID of a lasting component is its mark and then, sealed: its place in the message,
// its kind and its bounds, as one character each, and plugin:action:JSON. Messages keep
// these for good, so the form may not change.
const (
	anyoneMark = "*"
	senderMark = "!"
	// longestID leaves an adapter six of Discord's 100 characters.
	longestID  = 94
	buttonKind = 25
	shapeSize  = 4
)

// Action is what a lasting [Button] or a [Select] does. It works after a restart and
// on any process, as all that it needs is in the message. Make it with [NewAction].
type Action[T any] struct{ action *action }

type action struct {
	name, node string
	plugin     *loadedPlugin
	handle     func(c *Context, data []byte) error
	runs       supervise.Handler
}

// BoundAction is an [Action] with its data.
type BoundAction struct {
	action *action
	data   []byte
	err    error
}

// NewAction registers an action during Setup. Old messages call it by its name, so
// keep that, and keep T able to read their data. The node, one of the manifest's or of
// a command registered before, is checked at each use.
func NewAction[T any](h *Host, name, node string, handle func(c *Context, data T) error) Action[T] {
	a := &action{name: name, node: node, plugin: h.plugin, handle: func(c *Context, encoded []byte) error {
		var data T
		if json.Unmarshal(encoded, &data) != nil {
			return outdated()
		}
		return handle(c, data)
	}}
	h.register("NewAction", func() error {
		if !isPlainName(name) || h.plugin.action(name) != nil {
			return fmt.Errorf("an action is named %q; give it a name of its own, of lower-case letters, digits, - and _", name)
		}
		h.plugin.actions = append(h.plugin.actions, a)
		return cmp.Or(refuseNil("NewAction", handle == nil), h.router.needNode(h.plugin, node))
	})
	return Action[T]{a}
}

// With returns the action for one component. The data comes back as it was given, or
// not at all, but anyone who sees the message can read it. As JSON, it has about 70
// characters less the two names: keep more in storage, and give its key.
func (a Action[T]) With(data T) *BoundAction {
	encoded, err := json.Marshal(data)
	return &BoundAction{a.action, encoded, err}
}

func (p *loadedPlugin) action(name string) *action {
	if at := slices.IndexFunc(p.actions, func(a *action) bool { return a.name == name }); at >= 0 {
		return p.actions[at]
	}
	return nil
}

// shape is what a component's use must agree with.
type shape struct{ place, kind, least, most int }

// sealID returns the ID of a component that the scope sends.
func (b *BoundAction) sealID(s *Scope, sh shape, anyone bool) (string, error) {
	if b.action == nil || b.err != nil {
		return "", cmp.Or(b.err, errors.New("an Action must come from NewAction"))
	}
	mark, userID := senderMark, s.userID
	if anyone || userID == "" {
		mark, userID = anyoneMark, ""
	}
	text := fmt.Sprintf("%c%c%c%c%s:%s:%s", 'A'+sh.place, 'A'+sh.kind, 'A'+sh.least, 'A'+sh.most, b.action.plugin.Name, b.action.name, b.data)
	if over := len(mark) + seal.Overhead + utf8.RuneCountInString(text) - longestID; over > 0 {
		return "", fmt.Errorf("the data of action %s is %d characters too long; keep it in storage, and give its key", b.action.name, over)
	}
	sealed, err := s.Bot.router.sealer.Seal(s, text, s.Bot.platform, s.GuildID, userID)
	return mark + sealed, err
}

func outdated() error {
	return refuse(OutcomeUsage, "This no longer works. Run the command again, or ask an admin for a new one.")
}

// openAction returns what the use of a lasting component runs. It trusts nothing that
// the client sent.
func (a *arrival) openAction(ctx context.Context) (armed, error) {
	id, userID, sealer := a.interaction.ID, "", a.bot.router.sealer
	if strings.HasPrefix(id, senderMark) {
		userID = a.message.Sender.ID
	}
	text, err := sealer.Open(ctx, id[1:], a.bot.platform, a.message.GuildID, userID)
	switch {
	case errors.Is(err, seal.ErrBroken) && userID != "":
		return armed{}, refuse(OutcomeDenied, "This is for someone else. Run the command yourself to get your own.")
	case errors.Is(err, seal.ErrBroken):
		return armed{}, outdated()
	case err != nil:
		return armed{}, err
	}
	sh := shape{kind: int(text[1] - 'A'), least: int(text[2] - 'A'), most: int(text[3] - 'A')}
	parts := strings.SplitN(text[shapeSize:], ":", 3)
	plugin := a.bot.plugin(parts[0])
	if plugin == nil {
		return armed{}, refuse(OutcomeUsage, "This is part of the plugin %s, which I no longer have.", Code(parts[0]))
	}
	action := plugin.action(parts[1])
	if action == nil {
		return armed{}, outdated()
	}
	return armed{plugin: plugin, node: action.node, runs: &action.runs, direct: true, run: func(c *Context) (err error) {
		if c.Selected, err = c.readSelection(sh); err != nil {
			return err
		}
		return action.handle(c, []byte(parts[2]))
	}}, nil
}

func (c *Context) readSelection(sh shape) ([]string, error) {
	in := c.arrival.interaction
	selected := slices.Clone(in.Selected)
	if n := len(selected); n < sh.least || n > sh.most || len(slices.Compact(slices.Sorted(slices.Values(selected)))) != n {
		return nil, outdated()
	}
	for i, value := range selected {
		var err error
		switch SelectKind(sh.kind) {
		case SelectTexts:
			if selected[i], err = c.Bot.router.sealer.Open(c, value, in.ID); errors.Is(err, seal.ErrBroken) {
				err = outdated()
			}
		case SelectUsers:
			var member Member
			err = c.lookUpArg(&member, "<@"+value+">")
			selected[i] = member.ID
		case SelectRoles:
			var role Role
			err = c.lookUpArg(&role, "<@&"+value+">")
			selected[i] = role.ID
		case SelectChannels:
			var channel Channel
			err = c.lookUpArg(&channel, "<#"+value+">")
			if selected[i] = channel.ID; err == nil && !c.CanView(channel.ID) {
				err = UserErrorf("You cannot view <#%s>. Choose a channel that you can.", channel.ID)
			}
		}
		if err != nil {
			return nil, err
		}
	}
	return selected, nil
}
