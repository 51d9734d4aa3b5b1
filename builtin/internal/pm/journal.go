package pm

import (
	"fmt"
	"strings"

	"github.com/usher-bot/usher/builtin/internal/target"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

type journalArgs struct {
	paging
	scopeFlags
}

func journal(c *call, _ journalArgs) (framework.List, error) {
	entries, err := c.manager.Journal(c, c.target.Scope)
	if len(entries) == 0 {
		return c.pages("No changes yet.", nil), err
	}
	lines := make([]string, len(entries))
	for i, entry := range entries {
		deltas := fit(entry.Deltas, entry.More, room{lines: 3, bytes: 500}, func(d permissions.Delta) string {
			return c.delta(d, tenseOf(false))
		})
		lines[i] = strings.Join(append([]string{c.entryHeading(entry)}, deltas...), "\n")
	}
	return c.pages("", lines, c.hint("pm undo <number>")+" takes a change back."), err
}

func (c *call) entryHeading(entry permissions.Entry) string {
	heading := fmt.Sprintf("**Change %d**", entry.ID)
	switch {
	case target.IsID(entry.User):
		heading += " by <@" + entry.User + ">"
	case entry.User != "":
		heading += " by " + framework.Escape(entry.User)
	}
	heading += ", " + c.target.Ago(entry.Time)
	// A single delta already shows which pm command made it.
	evident := len(entry.Deltas) == 1 && strings.HasPrefix(entry.Note, "pm ") && entry.Note != "pm import"
	if entry.Undid != 0 {
		heading += fmt.Sprintf(", undoing change %d", entry.Undid)
	} else if entry.Note != "" && !evident {
		heading += ", with " + framework.Code(entry.Note)
	}
	if entry.UndoneBy != 0 {
		heading += fmt.Sprintf(" (undone by change %d)", entry.UndoneBy)
	}
	return heading
}

type undoArgs struct {
	Entry int `arg:"entry,optional" min:"1" help:"The change's number in the log; the latest if left out"`
	changeFlags
}

func undo(c *call, a undoArgs) error {
	return c.apply(change{Change: permissions.Undo(a.Entry), dryRun: a.DryRun})
}
