package bottest

import (
	"context"
	"maps"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/usher-bot/usher/bot/internal/pretend"
	"github.com/usher-bot/usher/framework"
)

// Press presses the latest button with the label, or the emoji, in this channel. Those
// of a message that was replaced, edited or deleted are gone.
func (c Chat) Press(label string) Result {
	s := c.server
	s.t.Helper()
	button, ok := s.components.FindButton(c.seat.ChannelID, label)
	if !ok {
		s.t.Fatalf("bottest: no button in %s is labelled %q", s.pretend.ChannelName(c.seat.ChannelID), label)
	}
	return c.use("a press of "+label, button.Bot, button.MessageID, framework.Interaction{ID: button.ID})
}

// Choose chooses in the latest select menu of this channel that has the placeholder, or
// any if that is empty, and offers the choices. Those are the labels of options, or the
// names of members, roles or channels.
func (c Chat) Choose(placeholder string, choices ...string) Result {
	s := c.server
	s.t.Helper()
	menu, values, err := s.components.Choose(c.seat.ChannelID, placeholder, choices, s.pretend.Names())
	s.must(err)
	return c.use("the choice of "+strings.Join(choices, ", "), menu.Bot, menu.MessageID, framework.Interaction{ID: menu.ID, Selected: values})
}

// openForm is a form on a member's screen.
type openForm struct {
	*framework.Form
	// messageID is that of the component which opened it, if one did.
	bot, messageID string
}

// Submit sends the form that the member last opened in this channel, and closes it. The
// values are by field name, with commas between several choices, and a field that is left
// out keeps what it shows. The files fill the attachment fields in order, and a list takes
// all that remain. After a typed command, first press "Open the form".
func (c Chat) Submit(values map[string]string, files ...framework.File) Result {
	s := c.server
	s.t.Helper()
	s.mu.Lock()
	form, open := s.forms[c.seat]
	delete(s.forms, c.seat)
	s.mu.Unlock()
	if !open {
		s.t.Fatal("bottest: Submit needs a form that the same member has opened in the same channel, by Slash, Press, Choose or RightClick")
	}
	sent := framework.Interaction{ID: form.ID, Fields: map[string][]string{}, Files: map[string][]framework.Attachment{}}
	unused := maps.Clone(values)
	for _, field := range form.Fields {
		if field.Type == framework.ParamAttachment {
			for ; len(files) > 0 && (field.List || len(sent.Files[field.Name]) == 0); files = files[1:] {
				sent.Files[field.Name] = append(sent.Files[field.Name], pretend.Attach(files[0]))
			}
			continue
		}
		sent.Fields[field.Name] = slices.Clone(field.Values)
		if text, given := values[field.Name]; given {
			sent.Fields[field.Name] = s.pretend.Names().FieldValues(field, text)
		}
		delete(unused, field.Name)
	}
	if len(unused) > 0 || len(files) > 0 {
		s.t.Fatalf("bottest: the form %q has no place for the values %v and %d of the files", form.Title, unused, len(files))
	}
	return c.use("the form "+form.Title, form.bot, form.messageID, sent)
}

// RightClick runs the command with a label from the right-click menu of a target: a member,
// such as "@bob", or a message of this channel, by ID.
func (c Chat) RightClick(target, label string) Result {
	s := c.server
	s.t.Helper()
	kind := framework.RightClickMessage
	clicked, err := s.pretend.Fetch(c.seat.ChannelID, target)
	if strings.HasPrefix(target, "@") {
		kind = framework.RightClickUser
		clicked.Sender, err = s.pretend.FindAnyone(c.seat.GuildID, target)
	}
	s.must(err)
	inbox, command, err := pretend.FindRightClick(c.inboxes(), kind, label)
	s.must(err)
	return s.collect(label+" on "+target, <-inbox.HandleCall(pretend.RightClick(c.interaction(), command, clicked), c.responder(inbox, "", true)))
}

func (c Chat) use(action, bot, messageID string, used framework.Interaction) Result {
	c.server.t.Helper()
	used.Message = c.interaction()
	inbox := c.To(bot).inboxes()[0]
	return c.server.collect(action, <-inbox.HandleInteraction(used, c.responder(inbox, messageID, used.Fields == nil)))
}

// interaction is the message that stands for a slash command, component or form.
func (c Chat) interaction() framework.Message {
	c.server.t.Helper()
	message := c.message("")
	message.Locale = c.locale
	return message
}

// responder answers an interaction. As on Discord, only the first answer can be a form,
// and no form can answer another.
func (c Chat) responder(in *framework.Inbox, messageID string, mayOpenForm bool) framework.Responder {
	s, bot := c.server, in.Bot().Name()
	respond := s.pretend.InteractionResponder(bot, c.seat.ChannelID, messageID)
	var answered atomic.Bool
	return func(ctx context.Context, reply framework.Reply) (string, error) {
		switch late := answered.Swap(true); {
		case reply.Form == nil:
			return respond(ctx, reply)
		case late || !mayOpenForm:
			return "", framework.ErrNoForm
		}
		s.mu.Lock()
		defer s.mu.Unlock()
		s.forms[c.seat], s.unread.Form = openForm{reply.Form, bot, messageID}, reply.Form
		return "", nil
	}
}
