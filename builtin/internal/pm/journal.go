package pm

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/usher-bot/usher/builtin/internal/target"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

type journalArgs struct {
	Member *string `arg:"member,optional" help:"Only the changes that this member made"`
	paging
	scopeFlags
}

func journal(c *call, a journalArgs) (framework.List, error) {
	author, err := optional(a.Member, c.findAuthor)
	if err != nil {
		return framework.List{}, err
	}
	entries, err := c.manager.Journal(c, c.target.Scope)
	footer := c.T("%s takes a change back.", c.hint("pm undo <number>"))
	if author != nil {
		entries = slices.DeleteFunc(entries, func(e permissions.Entry) bool { return e.User != author.ID })
		if len(entries) == 0 {
			return c.pages(c.T("The log has no change by %s.", c.target.Name(*author)), nil), err
		}
		footer = c.T("%s takes a change back, and %s all of them.", c.hint("pm undo <number>"), c.hint("pm undo --by "+author.ID))
	}
	if len(entries) == 0 {
		return c.pages(c.T("No changes yet."), nil), err
	}
	lines := make([]string, len(entries))
	for i, entry := range entries {
		deltas := fit(c, entry.Deltas, entry.More, room{lines: 3, bytes: 500}, func(d permissions.Delta) string {
			return c.delta(d, tenseOf(false))
		})
		lines[i] = strings.Join(append([]string{c.entryHeading(entry)}, deltas...), "\n")
	}
	return c.pages("", lines, footer), err
}

// findAuthor returns the user whom text names. An ID or a mention in the log
// needs no member, since the one to clean up after has often been removed.
func (c *call) findAuthor(text string) (permissions.Subject, error) {
	who, findErr := c.target.FindSubject(text)
	if findErr == nil && who.Kind == permissions.SubjectUser {
		return who, nil
	}
	id := strings.Trim(strings.TrimPrefix(target.Plain(text), "user:"), "<@!>")
	entries, err := c.manager.Journal(c, c.target.Scope)
	if id != "" && slices.ContainsFunc(entries, func(e permissions.Entry) bool { return e.User == id }) {
		return permissions.Subject{Kind: permissions.SubjectUser, ID: id}, nil
	}
	if err = cmp.Or(err, findErr); err != nil {
		return who, err
	}
	return who, framework.UserErrorf("%s", c.T("Changes are made by members, so name one member in place of %s.", c.target.Name(who)))
}

func (c *call) entryHeading(entry permissions.Entry) string {
	var heading string
	switch ago := c.target.Ago(entry.Time); {
	case target.IsID(entry.User):
		heading = c.T("**Change %d** by %s, %s", entry.ID, "<@"+entry.User+">", ago)
	case entry.User != "":
		heading = c.T("**Change %d** by %s, %s", entry.ID, framework.Escape(entry.User), ago)
	default:
		heading = c.T("**Change %d**, %s", entry.ID, ago)
	}
	// A single delta already shows which pm command made it.
	evident := len(entry.Deltas) == 1 && strings.HasPrefix(entry.Note, "pm ") && entry.Note != "pm import"
	switch {
	case len(entry.AlsoUndid) > 0:
		heading = c.T("%s, undoing changes %s", heading, c.numbers(entry.Undid, entry.AlsoUndid))
	case entry.Undid != 0:
		heading = c.T("%s, undoing change %d", heading, entry.Undid)
	case entry.Note != "" && !evident:
		heading = c.T("%s, with %s", heading, framework.Code(entry.Note))
	}
	if entry.UndoneBy != 0 {
		heading = c.T("%s (undone by change %d)", heading, entry.UndoneBy)
	}
	return heading
}

type undoArgs struct {
	Entry int            `arg:"entry,optional" min:"1" help:"The change's number in the log; the latest if left out"`
	By    *string        `arg:"by,flag" help:"Take back all the changes of this member, as one change"`
	Since *time.Duration `arg:"since,flag" min:"1s" help:"With by: only the changes of this long ago or later, such as 2d"`
	changeFlags
}

func undo(c *call, a undoArgs) error {
	switch {
	case a.By == nil && a.Since != nil:
		return framework.UserErrorf("`--since` needs `--by`, to say whose changes to take back.")
	case a.By == nil:
		return c.apply(change{Change: permissions.Undo(a.Entry), dryRun: a.DryRun})
	case a.Entry != 0:
		return framework.UserErrorf("Give the number of a change or `--by`, not both.")
	}
	author, err := c.findAuthor(*a.By)
	if err != nil {
		return err
	}
	var since time.Time
	if a.Since != nil {
		since = c.host.Now().Add(-*a.Since)
	}
	return c.apply(change{Change: permissions.UndoBy(author.ID, since), dryRun: a.DryRun})
}

// notUndone names the changes that an undo of several had to leave.
func (c *call) notUndone(entries []int) []string {
	if len(entries) == 0 {
		return nil
	}
	why := c.hint("pm undo " + strconv.Itoa(entries[0]) + " --dry-run")
	if len(entries) == 1 {
		return []string{c.T("Warning: change %d cannot be undone. %s says what is in the way.", entries[0], why)}
	}
	return []string{c.T("Warning: changes %s cannot be undone. %s says what is in the way of the newest.", c.numbers(entries[0], entries[1:]), why)}
}

// numbers lists changes, given newest first, with runs such as "3-9" kept short.
func (c *call) numbers(newest int, older []int) string {
	all := append([]int{newest}, older...)
	slices.Reverse(all)
	var runs []string
	for len(all) > 0 {
		n := 1
		for n < len(all) && all[n] == all[0]+n {
			n++
		}
		run := strconv.Itoa(all[0])
		if n > 1 {
			run += "-" + strconv.Itoa(all[n-1])
		}
		runs, all = append(runs, run), all[n:]
	}
	return join(c, runs, 0, room{lines: 30, bytes: 150})
}
