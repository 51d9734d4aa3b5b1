// Package remind is the plugin that sends members reminders. It is the example
// of config, bot-wide storage, and a timer that runs in one process only.
package remind

import (
	"context"
	"crypto/rand"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/storage"
)

const (
	defaultLimit = 25
	highestLimit = 1000
	// excerptLength is how many characters of a reminder a list shows.
	excerptLength = 40
)

// Plugin is the remind plugin.
type Plugin struct{}

// Manifest opens the commands to everyone.
func (Plugin) Manifest() framework.Manifest {
	return framework.Manifest{
		Name:        "remind",
		Description: "Reminders that outlast a restart",
		Grants:      framework.ForEveryone("remind.command.user*"),
	}
}

type config struct {
	// Limit is how many reminders one member may have waiting in one guild.
	Limit int `toml:"limit"`
}

type reminders struct {
	host *framework.Host
	config
	// unrecorded holds the keys of reminders that were sent, but that the store
	// has yet to erase. Its outage may outlast Discord's memory of a key.
	unrecorded sync.Map
}

// Setup reads the config, and registers the remind command and its timer.
func (Plugin) Setup(h *framework.Host) error {
	rs := &reminders{host: h, config: config{Limit: defaultLimit}}
	if err := h.Config(&rs.config); err != nil {
		return err
	}
	if rs.Limit < 1 || rs.Limit > highestLimit {
		return fmt.Errorf("limit under [plugins.remind] is %d; make it from 1 to %d", rs.Limit, highestLimit)
	}
	h.Command(framework.Typed(framework.Metadata{
		Name:        "remind",
		Description: "Get a reminder later",
		Help:        "`{{PREFIX}}remind 1h30m stretch` pings you in this channel when the time is up.",
		SlashSelf:   "set",
		Subcommands: []framework.CommandExecutor{
			framework.Typed(framework.Metadata{Name: "list", Description: "List your reminders"}, rs.list),
			framework.Typed(framework.Metadata{Name: "cancel", Description: "Cancel a reminder"}, rs.cancel),
		},
	}, rs.set))
	h.Schedule(framework.Timer{Every: time.Second, Run: rs.deliverDue})
	return nil
}

// leadingTime finds the "30m" of "remind 1h 30m tea".
var leadingTime = regexp.MustCompile(`(?i)^(\d+ ?(s|secs?|seconds?|m|mins?|minutes?|h|hrs?|hours?|d|days?))+(\s|$)`)

type setArgs struct {
	In   time.Duration `arg:"duration" help:"How long from now, such as 10m or 2d" min:"1s" max:"366d"`
	Text string        `arg:"text,rest" help:"What to remind you of" max:"1500"`
}

func (rs *reminders) set(c *framework.Context, a setArgs) error {
	// In a slash command or in quotes, the text is set apart and so leaves no doubt.
	if more := leadingTime.FindString(a.Text); more != "" && c.Message.Text != "" && strings.HasSuffix(strings.TrimSpace(c.Raw), strings.TrimSpace(a.Text)) {
		return framework.UserErrorf("Is %s part of the time? If so, write the time without spaces, as in `1h30m`. If not, put the text in quotes.",
			framework.Code(strings.TrimSpace(more)))
	}
	if err := c.RequireBotCanPost(c.Message.ChannelID); err != nil {
		return err
	}
	due := rs.host.Now().Add(a.In)
	r := reminder{
		author: authorOf(c), Bot: c.Bot.Name(), ChannelID: c.Message.ChannelID, Text: a.Text,
		Due: due, NextTry: due, Key: rand.Text(), Operator: c.Message.Operator,
	}
	err := rs.host.Storage().Update(c, func(tx storage.Tx) error {
		waiting, err := r.reminders(tx)
		if err != nil {
			return err
		}
		if len(waiting) >= rs.Limit {
			return framework.UserErrorf("You have reached the limit of %d reminders here. Cancel one first.", rs.Limit)
		}
		r.Number = 1
		for _, other := range waiting {
			r.Number = max(r.Number, other.Number+1)
		}
		return r.save(tx)
	})
	if err != nil {
		return err
	}
	return c.Replyf("I will remind you %s (reminder %d).", relative(due), r.Number)
}

type listArgs struct {
	Page int `arg:"page,keyword" help:"Which page to show" default:"1" min:"1"`
}

func (rs *reminders) list(c *framework.Context, a listArgs) error {
	return c.ReplyList(a.Page, func(c *framework.Context) (framework.List, error) {
		waiting, err := rs.soonestFirst(c, authorOf(c))
		if len(waiting) == 0 {
			return framework.List{Title: "You have no reminders here."}, err
		}
		page := framework.List{Title: "Your reminders"}
		for _, r := range waiting {
			// Discord would renumber the lines of a Markdown list.
			page.Lines = append(page.Lines, fmt.Sprintf("`%d` %s: %s", r.Number, relative(r.Due), excerpt(r.Text)))
		}
		return page, err
	})
}

func (rs *reminders) soonestFirst(ctx context.Context, who author) (waiting []reminder, err error) {
	err = rs.host.Storage().View(ctx, func(r storage.Reader) (err error) {
		waiting, err = who.reminders(r)
		return err
	})
	slices.SortStableFunc(waiting, byDue)
	return waiting, err
}

type cancelArgs struct {
	Number int `arg:"number" help:"The reminder's number in your list" min:"1"`
}

func (rs *reminders) cancel(c *framework.Context, a cancelArgs) error {
	err := rs.host.Storage().Update(c, func(tx storage.Tx) error {
		r, found, err := authorOf(c).find(tx, a.Number)
		switch {
		case err != nil:
			return err
		case !found:
			return framework.UserErrorf("You have no reminder %d here.", a.Number)
		}
		return r.erase(tx)
	})
	if err != nil {
		return err
	}
	return c.Replyf("Cancelled reminder %d.", a.Number)
}

// relative returns Discord's markup for a time such as "in 2 hours".
func relative(t time.Time) string { return fmt.Sprintf("<t:%d:R>", t.Unix()) }

func excerpt(text string) string {
	if runes := []rune(text); len(runes) > excerptLength {
		text = string(runes[:excerptLength]) + "…"
	}
	return framework.Escape(text)
}
