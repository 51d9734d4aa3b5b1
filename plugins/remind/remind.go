// Package remind is the plugin that sends members reminders. It is the example
// of config, jobs, and posting for a member.
package remind

import (
	"cmp"
	"embed"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

const (
	remindNode = "remind.command.remind"
	manageNode = "remind.manage"

	defaultLimit = 25
	highestLimit = 1000
	// excerptLength is how many characters of a reminder a list shows.
	excerptLength = 40
)

//go:embed locales
var catalogs embed.FS

// Plugin is the remind plugin.
type Plugin struct{}

// Manifest opens the commands to everyone, and keeps remind.manage for admins.
func (Plugin) Manifest() framework.Manifest {
	return framework.Manifest{
		Name:        "remind",
		Description: "Reminders that outlast a restart",
		Nodes:       []permissions.Node{{Name: manageNode, Description: "List and cancel other members' reminders"}},
		Grants:      framework.ForEveryone("remind.command.user*"),
		Catalogs:    catalogs,
	}
}

type config struct {
	// Limit is how many reminders one member may have waiting in one guild.
	Limit int `toml:"limit"`
}

type reminders struct {
	config
	host     *framework.Host
	settings *framework.Settings[settings]
	job      framework.Job[reminder]
	// numbering makes a member's calls from two channels take turns.
	numbering [64]sync.Mutex
}

// reminder is the data of a job.
type reminder struct {
	UserID    string `json:"user"`
	Number    int    `json:"number"`
	ChannelID string `json:"channel"`
	Text      string `json:"text"`
	// Operator is set when the author is at the console, and is no member.
	Operator bool `json:"operator,omitempty"`
	// Key is the same for every try at sending, so that the platform posts once.
	Key string `json:"key"`
}

func (r reminder) jobKey() string { return fmt.Sprintf("%s/%09d/%s", r.UserID, r.Number, r.Key) }

func (rs *reminders) of(s *framework.Scope, userID string) ([]framework.ScheduledJob[reminder], error) {
	return rs.job.List(s, userID+"/")
}

// Setup reads the config, registers the remind command and its job, and takes over
// the reminders of the first release.
func (Plugin) Setup(h *framework.Host) error {
	rs := &reminders{host: h, config: config{Limit: defaultLimit}}
	if err := h.Config(&rs.config); err != nil {
		return err
	}
	if rs.Limit < 1 || rs.Limit > highestLimit {
		return fmt.Errorf("limit under [plugins.remind] is %d; make it from 1 to %d", rs.Limit, highestLimit)
	}
	rs.settings = framework.NewSettings(h, checkSettings)
	rs.job = framework.NewJob(h, "deliver", rs.deliver)
	manages := []string{manageNode}
	h.Command(framework.Typed(framework.Metadata{
		Name:        "remind",
		Aliases:     []string{"remindme"},
		Description: "Get a reminder later",
		Help: "`{{PREFIX}}remind 1h30m stretch` pings you in this channel when the time is up. " +
			"The time may also be like `in 2 hours`, `tomorrow 9am`, `friday 18:00` or `2031-03-01`.",
		SlashSelf: "set",
		Subcommands: []framework.CommandExecutor{
			framework.Typed(framework.Metadata{Name: "list", Description: "List your reminders", Nodes: manages}, rs.list),
			framework.Typed(framework.Metadata{Name: "cancel", Description: "Cancel a reminder", Nodes: manages}, rs.cancel),
			framework.Typed(framework.Metadata{Name: "timezone", Description: "Show or set your time zone"}, rs.timezone),
		},
	}, rs.set))
	return rs.migrate()
}

// whose returns the ID of the member that a command is about.
func whose(c *framework.Context, member *framework.User) (id string, own bool, err error) {
	switch {
	case member == nil || member.ID == c.Message.Sender.ID:
		return c.Message.Sender.ID, true, nil
	case c.GuildID == "":
		return "", false, framework.UserErrorf("In DMs you have only your own reminders.")
	}
	if decision := c.Check(manageNode); !decision.Allowed {
		return "", false, cmp.Or(decision.Err, framework.UserErrorf("You need %s for another member's reminders.", manageNode))
	}
	return member.ID, false, nil
}

type listArgs struct {
	Member *framework.User `arg:"member" help:"Whose reminders, if not yours"`
	Page   int             `arg:"page,keyword" help:"Which page to show" default:"1" min:"1"`
}

func (rs *reminders) list(c *framework.Context, a listArgs) error {
	return c.ReplyList(a.Page, func(c *framework.Context) (framework.List, error) {
		userID, own, err := whose(c, a.Member)
		if err != nil {
			return framework.List{}, err
		}
		waiting, err := rs.of(&c.Scope, userID)
		page := framework.List{Title: listTitle(c, userID, own, len(waiting) == 0)}
		for _, job := range waiting {
			text := excerpt(job.Data.Text)
			if !own && !c.CanView(job.Data.ChannelID) {
				text = c.T("(in a channel that you cannot view)")
			}
			// Discord would renumber the lines of a Markdown list.
			page.Lines = append(page.Lines, c.T("`%d` %s: %s", job.Data.Number, relative(job.Due), text))
		}
		return page, err
	})
}

func listTitle(c *framework.Context, userID string, own, empty bool) string {
	switch {
	case own && empty:
		return c.T("You have no reminders here.")
	case own:
		return c.T("Your reminders")
	case empty:
		return c.T("<@%s> has no reminders here.", userID)
	}
	return c.T("The reminders of <@%s>", userID)
}

type cancelArgs struct {
	Number int             `arg:"number" help:"The reminder's number in your list" min:"1"`
	Member *framework.User `arg:"member" help:"Whose reminder, if not yours"`
}

func (rs *reminders) cancel(c *framework.Context, a cancelArgs) error {
	userID, own, err := whose(c, a.Member)
	if err != nil {
		return err
	}
	waiting, err := rs.of(&c.Scope, userID)
	found := false
	if at := slices.IndexFunc(waiting, func(job framework.ScheduledJob[reminder]) bool { return job.Data.Number == a.Number }); at >= 0 {
		found, err = rs.job.Cancel(&c.Scope, waiting[at].Key)
	}
	switch {
	case err != nil:
		return err
	case found:
		return c.Replyf("Cancelled reminder %d.", a.Number)
	case own:
		return framework.UserErrorf("You have no reminder %d here.", a.Number)
	}
	return framework.UserErrorf("<@%s> has no reminder %d here.", userID, a.Number)
}

// relative returns Discord's markup for a time such as "in 2 hours".
func relative(t time.Time) string { return fmt.Sprintf("<t:%d:R>", t.Unix()) }

func excerpt(text string) string {
	if runes := []rune(text); len(runes) > excerptLength {
		text = string(runes[:excerptLength]) + "…"
	}
	return framework.Escape(text)
}
