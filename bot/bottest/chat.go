package bottest

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/usher-bot/usher/bot/internal/pretend"
	"github.com/usher-bot/usher/framework"
)

// Chat is one member in one channel. It is a value: In, To and Locale return
// changed copies. A name that the server lacks fails the test, as does an action that
// Discord would not let the member take: in a timeout, while pending, or after leaving.
type Chat struct {
	server *Server
	seat   pretend.Seat
	bot    string // empty for no bot in particular
	locale string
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

// Locale returns a chat whose member has set Discord to a language, such as "zh-CN".
// As there, the bots learn it from all but typed messages.
func (c Chat) Locale(tag string) Chat {
	c.locale = tag
	return c
}

// Say sends a message with any files attached, which also answers a bot's question. As
// on Discord, a command in a guild needs the prefix, and @alice, @Mods and #games become
// mentions.
func (c Chat) Say(text string, files ...framework.File) Result {
	c.server.t.Helper()
	return c.send(c.message(text, files...))
}

// Reply is Say in reply to a message of this channel, whose ID is a [Result.MessageID]
// or a [Reply.ID].
func (c Chat) Reply(messageID, text string, files ...framework.File) Result {
	c.server.t.Helper()
	replied, err := c.server.pretend.Fetch(c.seat.ChannelID, messageID)
	c.server.must(err)
	message := c.message(text, files...)
	replied.Reactions, replied.ReplyTo, message.ReplyTo = nil, nil, &replied
	return c.send(message)
}

// React adds the member's reaction to a message of this channel.
func (c Chat) React(messageID, emoji string) Result {
	c.server.t.Helper()
	return c.react(messageID, emoji, true)
}

// Unreact takes it back.
func (c Chat) Unreact(messageID, emoji string) Result {
	c.server.t.Helper()
	return c.react(messageID, emoji, false)
}

func (c Chat) react(messageID, emoji string, add bool) Result {
	s := c.server
	s.t.Helper()
	s.must(s.pretend.CanAct(c.seat))
	s.must(s.pretend.React(c.seat.ChannelID, messageID, c.seat.UserID, emoji, add))
	return s.collect("the reaction "+emoji, framework.OutcomeIgnored)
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
		return in.HandleCall(call, c.responder(in, "", true))
	})
}

// Complete returns what a slash command offers for one option, of which the
// member has typed a part.
func (c Chat) Complete(path, option, typed string) []framework.Choice {
	return c.inboxes()[0].Complete(c.server.t.Context(), c.call(path, map[string]string{option: typed}), option)
}

func (c Chat) send(message framework.Message) Result {
	c.server.t.Helper()
	c.server.said[c.seat] = message
	c.server.pretend.Remember(message)
	inboxes := c.inboxes()
	if message.GuildID == "" {
		inboxes = inboxes[:1]
	}
	action := fmt.Sprintf("%s's %.100q", message.Sender.Name, message.Text)
	result := c.server.deliver(action, inboxes, func(in *framework.Inbox) <-chan framework.Outcome {
		return in.HandleMessage(message, pretend.Responder(in.Bot(), c.seat.ChannelID))
	})
	result.MessageID = message.ID
	return result
}

func (c Chat) message(text string, files ...framework.File) framework.Message {
	s := c.server
	s.t.Helper()
	s.must(s.pretend.CanAct(c.seat))
	message := s.pretend.Message(c.seat, text, s.Now())
	for _, file := range files {
		message.Attachments = append(message.Attachments, pretend.Attach(file))
	}
	return message
}

func (c Chat) call(path string, options map[string]string) framework.Call {
	c.server.t.Helper()
	call := framework.Call{
		Message: c.interaction(), Path: strings.Fields(strings.TrimPrefix(path, "/")),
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
