package bottest

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/usher-bot/usher/bot/internal/pretend"
	"github.com/usher-bot/usher/framework"
)

// Chat is one member in one channel. It is a value: In and To return changed
// copies. A name that the server lacks fails the test.
type Chat struct {
	server *Server
	seat   pretend.Seat
	bot    string // empty for no bot in particular
}

// As returns a chat for the named member in #general.
func (s *Server) As(member string) Chat {
	s.t.Helper()
	seat, err := s.pretend.As(pretend.FirstSeat(), member)
	s.must(err)
	return Chat{server: s, seat: seat}
}

// In returns the chat moved to a channel or thread, such as "#games", or to "dm".
func (c Chat) In(place string) Chat {
	c.server.t.Helper()
	var err error
	c.seat, err = c.server.pretend.In(c.seat, place)
	c.server.must(err)
	return c
}

// To returns a chat that reaches the named bot alone. Without it, every bot gets
// the messages in a guild, and the first bot gets DMs and slash commands.
func (c Chat) To(bot string) Chat {
	c.server.t.Helper()
	if c.bot = bot; len(c.inboxes()) == 0 {
		c.server.t.Fatalf("bottest: no bot is named %q; name it in a [[bots]] table of Options.Config", bot)
	}
	return c
}

// Say sends a message with any files attached. As on Discord, a command in a
// guild needs the prefix, and @alice, @Mods and #games become mentions.
func (c Chat) Say(text string, files ...framework.File) Result {
	c.server.t.Helper()
	message := c.message(text)
	for _, file := range files {
		message.Attachments = append(message.Attachments, pretend.Attach(file))
	}
	return c.send(message)
}

// Edit changes the text of the member's latest message in this channel.
func (c Chat) Edit(text string) Result {
	s := c.server
	s.t.Helper()
	message, ok := s.said[c.seat]
	if !ok {
		s.t.Fatal("bottest: Edit needs an earlier Say by the same member in the same channel")
	}
	fresh := c.message(text)
	// The router tells edits apart by their times, and the clock may not have moved.
	edited := s.Now()
	if !edited.After(message.Edited) {
		edited = message.Edited.Add(time.Millisecond)
	}
	message.Text, message.Sender, message.Edited = fresh.Text, fresh.Sender, edited
	return c.send(message)
}

// Slash calls a slash command by its whole name, such as "tag add". The options
// are by argument name, and the files fill the attachment arguments in order.
func (c Chat) Slash(path string, options map[string]string, files ...framework.File) Result {
	c.server.t.Helper()
	inbox := c.inboxes()[0]
	call := c.call(path, options)
	names := attachmentParams(inbox.Bot().Commands(), call.Path)
	if len(files) > len(names) {
		c.server.t.Fatalf("bottest: /%s takes %d files, not %d", path, len(names), len(files))
	}
	for i, file := range files {
		call.Attachments[names[i]] = pretend.Attach(file)
	}
	return c.server.deliver("/"+path, []*framework.Inbox{inbox}, func(in *framework.Inbox) <-chan framework.Outcome {
		return in.HandleCall(call, c.responder(in))
	})
}

// Complete returns what a slash command offers for one option, of which the
// member has typed a part.
func (c Chat) Complete(path, option, typed string) []framework.Choice {
	return c.inboxes()[0].Complete(c.server.t.Context(), c.call(path, map[string]string{option: typed}), option)
}

// Press presses the latest button with the label in this channel. Those of a
// message that was replaced, edited or deleted are gone.
func (c Chat) Press(label string) Result {
	s := c.server
	s.t.Helper()
	button, ok := s.buttons.Find(c.seat.ChannelID, label)
	if !ok {
		s.t.Fatalf("bottest: no button in %s is labelled %q", s.pretend.ChannelName(c.seat.ChannelID), label)
	}
	return s.deliver("a press of "+label, c.To(button.Bot).inboxes(), func(in *framework.Inbox) <-chan framework.Outcome {
		return in.HandlePress(c.message(""), button.ID, func(ctx context.Context, reply framework.Reply) (string, error) {
			if reply.Replace {
				return button.MessageID, in.Bot().Adapter().Edit(ctx, button.ChannelID, button.MessageID, reply)
			}
			return c.responder(in)(ctx, reply)
		})
	})
}

func (c Chat) send(message framework.Message) Result {
	c.server.t.Helper()
	c.server.said[c.seat] = message
	inboxes := c.inboxes()
	if message.GuildID == "" {
		inboxes = inboxes[:1]
	}
	action := fmt.Sprintf("%s's %.100q", message.Sender.Name, message.Text)
	return c.server.deliver(action, inboxes, func(in *framework.Inbox) <-chan framework.Outcome {
		return in.HandleMessage(message, c.responder(in))
	})
}

func (c Chat) message(text string) framework.Message {
	return c.server.pretend.Message(c.seat, text, c.server.Now())
}

func (c Chat) call(path string, options map[string]string) framework.Call {
	call := framework.Call{
		Message: c.message(""), Path: strings.Fields(strings.TrimPrefix(path, "/")),
		Options: map[string]string{}, Attachments: map[string]framework.Attachment{},
	}
	for name, value := range options {
		call.Options[name] = c.server.pretend.Names().Pick(value)
	}
	return call
}

func (c Chat) inboxes() []*framework.Inbox {
	return slices.DeleteFunc(c.server.router.Inboxes(), func(in *framework.Inbox) bool {
		return c.bot != "" && in.Bot().Name() != c.bot
	})
}

func (c Chat) responder(in *framework.Inbox) framework.Responder {
	return pretend.Responder(in.Bot(), c.seat.ChannelID)
}

// attachmentParams names the attachment arguments of the command at path.
func attachmentParams(commands []*framework.Command, path []string) (names []string) {
	i := slices.IndexFunc(commands, func(c *framework.Command) bool { return len(path) > 0 && c.Is(path[0]) })
	if i < 0 {
		return nil
	}
	if len(path) > 1 && path[1] != commands[i].SlashSelf {
		return attachmentParams(commands[i].Subcommands, path[1:])
	}
	for _, param := range commands[i].Params {
		if param.Type == framework.ParamAttachment {
			names = append(names, param.Name)
		}
	}
	return names
}
