package editor

import (
	"slices"
	"strconv"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

const entriesPerPage = 20

type logPage struct {
	// Saved is the change that the member has just made, or 0.
	Saved   int
	Entries []logLine
	Pager   pager
}

type logLine struct {
	ID      int
	Heading string
	Deltas  []string
	Undone  bool
}

func (v *visit) logLine(e permissions.Entry) logLine {
	line := logLine{ID: e.ID, Undone: e.UndoneBy != 0}
	line.Heading, line.Deltas = v.desk.Entry(e)
	return line
}

func showLog(v *visit) (any, error) {
	entries, err := v.host.Permissions().Journal(v, v.target.Scope)
	var p logPage
	entries, p.Pager = paged(v, entries, entriesPerPage)
	for _, e := range entries {
		if p.Entries = append(p.Entries, v.logLine(e)); strconv.Itoa(e.ID) == v.asked("saved") && e.User == v.session.User {
			p.Saved = e.ID
		}
	}
	return p, err
}

// askedEntry returns the change that the parameter "entry" names.
func (v *visit) askedEntry() (permissions.Entry, error) {
	entries, err := v.host.Permissions().Journal(v, v.target.Scope)
	if err != nil {
		return permissions.Entry{}, err
	}
	at := slices.IndexFunc(entries, func(e permissions.Entry) bool { return strconv.Itoa(e.ID) == v.asked("entry") })
	if at < 0 {
		return permissions.Entry{}, framework.UserErrorf("The log has no change %s.", framework.Code(v.asked("entry")))
	}
	return entries[at], nil
}

func showUndo(v *visit) (any, error) {
	entry, err := v.askedEntry()
	if err != nil {
		return nil, err
	}
	r := v.review(permissions.Undo(entry.ID))
	r.Entry = v.logLine(entry)
	return r, nil
}

func applyUndo(v *visit) error {
	entry, err := v.askedEntry()
	if err != nil {
		return err
	}
	return v.apply(permissions.Undo(entry.ID))
}
