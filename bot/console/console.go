package console

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/usher-bot/usher/bot/internal/pretend"
	"github.com/usher-bot/usher/framework"
)

// ErrQuit is returned by [Console.Run] after :quit or Ctrl-C, which ask for the
// process to stop.
var ErrQuit = errors.New("the operator quit")

// Console reads lines for the bots of a router, and shows their replies.
type Console struct {
	in     io.Reader
	screen *screen
	server *pretend.Server // nil when the bots are real
	// manyBots is set when each reply must say which bot sent it.
	manyBots   atomic.Bool
	components pretend.Components
	// These are set once :press and :choose have been explained.
	pressTaught, chooseTaught atomic.Bool
	lastID                    atomic.Int64

	// These belong to the goroutine of Run.
	router   *framework.Router
	attached []framework.Attachment // for the next message
	filling  *filling               // the form whose fields the next lines fill

	mu       sync.Mutex
	seat     pretend.Seat
	lastFile *framework.File
	// opened is a form that a handler has opened, until its line has finished.
	opened *filling
}

// New returns a console that reads from in and writes to out, such as os.Stdin
// and os.Stdout. It touches neither until it is used.
func New(in io.Reader, out io.Writer) *Console {
	return &Console{in: in, screen: &screen{out: out}, seat: operatorSeat()}
}

// Pretend adds a bot to the pretend server, and returns its adapter for
// [framework.BotOptions]. Call it for every bot or for none, before the router
// starts.
func (c *Console) Pretend(bot string) framework.Adapter {
	if c.server == nil {
		c.server = pretend.New(pretend.Watcher{Posted: c.show, Deleted: c.showDeletion, Audited: c.showAudit, Reacted: c.showReaction})
		c.seat = pretend.FirstSeat()
	} else {
		c.manyBots.Store(true)
	}
	return c.server.AddBot(bot)
}

// Respond shows a reply. It is the value for [framework.Options.Console].
func (c *Console) Respond(_ context.Context, reply framework.Reply) (string, error) {
	id := c.nextID()
	return id, c.show(pretend.Post{Reply: reply, ChannelID: framework.ConsoleChannel, ID: id})
}

// Logs wraps the writer of the log, so that lines bound for the terminal appear
// above the prompt and leave what is being typed whole.
func (c *Console) Logs(w io.Writer) io.Writer {
	if _, ok := terminal(w); !ok {
		return w
	}
	return logWriter{c.screen, w}
}

// Run hands each line to the bots of a started router. It returns nil when the
// input or ctx ends, and leaves the terminal as it found it. Calls must not overlap.
func (c *Console) Run(ctx context.Context, router *framework.Router) error {
	c.router = router
	c.manyBots.Store(len(router.Inboxes()) > 1)
	if c.server != nil {
		for _, inbox := range router.Inboxes() {
			inbox.SetOwners([]string{pretend.OperatorID})
		}
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	lines, restore := c.open(ctx, func() { stop(ErrQuit) })
	defer restore()

	err := c.serve(ctx, lines)
	switch {
	case errors.Is(context.Cause(ctx), ErrQuit):
		return ErrQuit
	case ctx.Err() != nil:
		return nil
	case errors.Is(err, io.EOF):
		if c.server == nil {
			c.screen.hint("The console is closed. The bots run on until Ctrl-C.")
		}
		return nil
	}
	return err
}

func (c *Console) serve(ctx context.Context, readLine func() (string, error)) error {
	for ctx.Err() == nil {
		line, err := readLine()
		if err != nil && !errors.Is(err, errLongLine) {
			return err
		}
		if err == nil {
			err = c.take(ctx, line)
		}
		if errors.Is(err, ErrQuit) {
			return err
		}
		if err = cmp.Or(err, c.settle(ctx)); err != nil {
			c.screen.note(sentence(err))
		}
		c.beginForm()
		if err := c.screen.fault(); err != nil {
			return fmt.Errorf("write to the console: %w", err)
		}
	}
	return nil
}

func (c *Console) take(ctx context.Context, line string) error {
	switch trimmed := strings.TrimSpace(line); {
	case c.filling != nil:
		return c.fill(ctx, line)
	case strings.HasPrefix(trimmed, ":"):
		return c.obey(ctx, trimmed)
	case trimmed != "":
		return c.say(ctx, line, nil)
	}
	return nil
}

// settle gives the bots the events of the pretend server.
func (c *Console) settle(ctx context.Context) error {
	if c.server == nil {
		return nil
	}
	return c.server.Settle(func(event framework.Event) {
		for _, inbox := range c.router.Inboxes() {
			c.await(ctx, inbox.HandleEvent(event))
		}
	})
}

// canAct refuses a member whom Discord would not let write here.
func (c *Console) canAct() error {
	if c.server == nil {
		return nil
	}
	return c.server.CanAct(c.where())
}

// say gives a line to each bot in turn.
func (c *Console) say(ctx context.Context, text string, replyTo *framework.Message) error {
	if err := c.canAct(); err != nil {
		return err
	}
	message := c.message(text)
	message.ReplyTo, message.Attachments, c.attached = replyTo, c.attached, nil
	if c.server != nil {
		c.server.Remember(message)
	}
	understood := false
	for _, inbox := range c.inboxes() {
		outcome := c.await(ctx, inbox.HandleMessage(message, c.responder(inbox, nil)))
		if outcome == framework.OutcomeWaiting {
			c.screen.hint("Your next line is the answer.")
		}
		understood = understood || outcome != framework.OutcomeIgnored && outcome != framework.OutcomeUsage
	}
	if !understood {
		c.suggestColon(ctx, text)
	}
	return nil
}

// await returns the outcome, or nothing if ctx ends first.
func (c *Console) await(ctx context.Context, pending <-chan framework.Outcome) (outcome framework.Outcome) {
	select {
	case <-ctx.Done():
	case outcome = <-pending:
	}
	if outcome == framework.OutcomeShed {
		c.screen.note("The bot is too busy, or is stopping: that line did not run.")
	}
	return outcome
}

// inboxes returns those of the bots that are where the console is.
func (c *Console) inboxes() []*framework.Inbox {
	guildID := c.where().GuildID
	var present []*framework.Inbox
	for _, inbox := range c.router.Inboxes() {
		if _, ok := inbox.Bot().Adapter().Guild(guildID); ok {
			present = append(present, inbox)
		}
	}
	if len(present) == 0 {
		return c.router.Inboxes()
	}
	return present
}

func (c *Console) message(text string) framework.Message {
	seat := c.where()
	if c.server != nil {
		message := c.server.Message(seat, text, time.Now())
		message.Console = true
		return message
	}
	return framework.Message{
		ID: c.nextID(), GuildID: seat.GuildID, ChannelID: seat.ChannelID, Text: text, Sent: time.Now(),
		Sender: framework.Member{ID: operator, Name: operator}, Console: true, Operator: true,
	}
}

func (c *Console) nextID() string { return "console-" + strconv.FormatInt(c.lastID.Add(1), 10) }
