package framework

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/usher-bot/usher/framework/internal/supervise"
	"github.com/usher-bot/usher/framework/internal/usererror"
)

// screenPatience is short, as a member waits and a screen only judges.
const screenPatience = 5 * time.Second

// ErrMayNotPost is wrapped by the error of [Context.Post] when the member or the bot
// may not post there. That error is meant for the user.
var ErrMayNotPost = errors.New("may not post there")

type screen struct {
	judge func(*Context) error
	runs  supervise.Handler
}

// Screen registers a function that judges what any plugin is about to post for a member
// with [Context.Post], where this plugin is on. Its Context is that of a message which
// the member sent there, with all the text in Raw. It refuses with [UserErrorf]; if it
// fails in any other way, nothing is posted either.
func (h *Host) Screen(judge func(*Context) error) {
	h.register("Screen", func() error {
		h.plugin.screens = append(h.plugin.screens, &screen{judge: judge})
		return refuseNil("Screen", judge == nil)
	})
}

// As returns the Context of a member who has sent nothing, in a channel of the scope's
// guild or in none. Timers, jobs and event listeners check nodes and post for a member
// through it. No node has admitted the member, and its replies go to the channel.
func (s *Scope) As(who Member, channelID string) (*Context, error) {
	return s.AsSender(Message{Sender: who, ChannelID: channelID})
}

// AsSender is [Scope.As] for the sender of an earlier message. Of that it keeps the
// Sender, ChannelID, Locale and Operator.
func (s *Scope) AsSender(m Message) (*Context, error) {
	a := &arrival{
		bot: s.Bot, direct: true, absent: true,
		message: Message{
			GuildID: s.GuildID, ChannelID: m.ChannelID, Sender: m.Sender, Locale: m.Locale, Operator: m.Operator,
			Sent: s.Bot.router.opts.Clock.Now(),
		},
		respond: func(ctx context.Context, reply Reply) (string, error) { return s.Bot.send(ctx, m.ChannelID, reply) },
	}
	if err := a.identifyWithin(s); err != nil {
		return nil, err
	}
	return a.context(s.Context, s.plugin, ""), nil
}

// Post posts text that a member chose, in a channel of this guild, if the sender may
// write it there now: by the platform's rules, by the guild's blocks, and by every
// plugin's [Host.Screen]. With an empty channelID it is the reply to the call.
func (c *Context) Post(channelID string, reply Reply) (string, error) {
	if err := c.RequireMayPost(channelID, reply); err != nil {
		return "", err
	}
	if channelID == "" {
		return c.Respond(reply)
	}
	return c.Send(channelID, reply)
}

// RequireMayPost returns the refusal that [Context.Post] would, and posts nothing. Ask
// it before promising to post later.
func (c *Context) RequireMayPost(channelID string, reply Reply) error {
	a := c.arrival
	answering := channelID == "" && !a.absent
	switch channelID = cmp.Or(channelID, a.message.ChannelID); {
	case c.GuildID == "" && channelID != a.message.ChannelID:
		return UserErrorf("That works in a server only.")
	case c.GuildID == "" || channelID == ConsoleChannel:
		return nil
	}
	err := c.mayPost(channelID, reply, answering)
	if meant, ok := usererror.As(err); ok {
		return usererror.Wrap(errors.Join(ErrMayNotPost, err), "%s", meant)
	}
	return err
}

func (c *Context) mayPost(channelID string, reply Reply, answering bool) error {
	channel, err := c.Bot.adapter.Channel(c, c.GuildID, channelID)
	switch {
	case err != nil:
	case !answering:
		err = c.RequireWritable(channel)
	case c.arrival.message.Text == "" || c.arrival.message.Console: // a typed message shows that they may
		err = c.requireSenderCanWrite(channel)
	}
	if err != nil {
		return err
	}
	there := *c.arrival
	there.message.ChannelID, there.message.Text, there.message.OtherText = channelID, reply.allText(), nil
	there.identified, there.turn = false, nil
	if err := there.identifyWithin(c); err != nil {
		return err
	}
	if c.Bot.router.opts.Permissions.IsBlocked(c, &there.request) {
		return UserErrorf("You cannot use me in <#%s>, as that has been blocked.", channelID)
	}
	for _, plugin := range c.Bot.router.plugins {
		// What another bot would delete must not get in through this one.
		at := slices.IndexFunc(c.Bot.router.bots, func(b *Bot) bool {
			_, serves := b.adapter.Guild(c.GuildID)
			return len(plugin.screens) > 0 && serves && b.platform == c.Bot.platform && b.runs(plugin, c.GuildID)
		})
		if at < 0 {
			continue
		}
		judged := there
		judged.bot = c.Bot.router.bots[at]
		judged.request.Bot = judged.bot.name
		for _, s := range plugin.screens {
			if err := s.runs.Run(c, c.GuildID, screenPatience, func(ctx context.Context) error {
				own := judged.context(ctx, plugin, "")
				own.Raw, own.screening = own.Message.Text, true
				return own.worded(s.judge(own))
			}); err != nil {
				return err
			}
		}
	}
	return nil
}

// allText returns all in a reply that a reader sees or can follow.
func (r Reply) allText() string {
	texts := []string{r.Text}
	for _, e := range r.Embeds {
		texts = append(texts, e.Author, e.Title, e.URL, e.Description, e.Footer, e.ImageURL, e.ThumbnailURL, e.AuthorIconURL)
		for _, field := range e.Fields {
			texts = append(texts, field.Name, field.Value)
		}
	}
	for _, button := range r.Buttons {
		texts = append(texts, button.Label, button.URL)
	}
	for _, menu := range r.Selects {
		texts = append(texts, menu.Placeholder)
		for _, option := range menu.Options {
			texts = append(texts, option.Label, option.Description)
		}
	}
	return strings.Join(slices.DeleteFunc(texts, func(text string) bool { return text == "" }), "\n")
}
