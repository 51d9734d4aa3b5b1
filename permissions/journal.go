package permissions

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/usher-bot/usher/storage"
)

const deltasPerEntry = 10

// Entry is one change in the journal.
type Entry struct {
	ID   int
	Time time.Time
	// User is ApplyOptions.By.User, and Note is ApplyOptions.Note.
	User, Note string
	// Undid is the entry that this one undid, or 0.
	Undid int
	// UndoneBy is the undo that stands against this entry, or 0.
	UndoneBy int
	// Deltas holds the first ten things that changed, and More counts the rest.
	Deltas []Delta
	More   int
}

// Delta is one thing that a change did: to a rule, a group or a membership.
// The other two fields are zero.
type Delta struct {
	Rule   Versions[Rule]
	Group  Versions[Group]
	Member Versions[Member]
}

// Versions is something as it was and as it became. Before is nil if it was
// added, and After is nil if it was removed.
type Versions[T any] struct{ Before, After *T }

func publish[From, To any](before, after *From, public func(From) To) (v Versions[To]) {
	if before != nil {
		v.Before = new(public(*before))
	}
	if after != nil {
		v.After = new(public(*after))
	}
	return v
}

func (d diff) deltas(yield func(Delta) bool) {
	for before, after := range d.groups() {
		v := publish(before, after, func(g Group) Group { return g })
		// A built-in group has a record only while it has a display name.
		if before == nil && isBuiltIn(after.Name) {
			v.Before = &Group{Name: after.Name}
		}
		if after == nil && isBuiltIn(before.Name) {
			v.After = &Group{Name: before.Name}
		}
		if !yield(Delta{Group: v}) {
			return
		}
	}
	for before, after := range d.rules() {
		if !yield(Delta{Rule: publish(before, after, rule.public)}) {
			return
		}
	}
	for before, after := range d.members() {
		if !yield(Delta{Member: publish(before, after, member.public)}) {
			return
		}
	}
}

// Journal returns the changes of scope, newest first: the last 1,000, or as
// many as fit in 16 MiB. It reads the store.
func (m *Manager) Journal(ctx context.Context, scope Scope) ([]Entry, error) {
	var stored []entry
	err := m.store.View(ctx, scope.bucket(), func(r storage.Reader) (err error) {
		if _, err = readHead(r); err == nil {
			stored, err = readJournal(r)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	entries := make([]Entry, len(stored))
	for i, e := range stored {
		d, err := e.diff()
		if err != nil {
			return nil, err
		}
		entries[i] = Entry{ID: e.id, Time: e.Time.time(), User: e.User, Note: e.Note, Undid: e.Undid, UndoneBy: e.undoneBy}
		for delta := range d.deltas {
			if len(entries[i].Deltas) < deltasPerEntry {
				entries[i].Deltas = append(entries[i].Deltas, delta)
			} else {
				entries[i].More++
			}
		}
	}
	return entries, nil
}

// entryHead is the first line of a stored entry. The records that the change
// removed follow it, then entryDivider, then the records that it added.
type entryHead struct {
	Time  instant `json:"time"`
	User  string  `json:"user,omitempty"`
	Note  string  `json:"note,omitempty"`
	Undid int     `json:"undid,omitempty"`
}

const entryDivider = "=>\n"

type entry struct {
	entryHead
	id, undoneBy int
	body         string // begins with the line break that ends the head
}

func (e entry) diff() (d diff, err error) {
	at := strings.Index(e.body, "\n"+entryDivider)
	if at < 0 {
		return d, fmt.Errorf("%w: change %d is damaged", errUnreadable, e.id)
	}
	if d.removed, err = decodeRecords(e.body[1 : at+1]); err != nil {
		return d, err
	}
	d.added, err = decodeRecords(e.body[at+1+len(entryDivider):])
	return d, err
}

func entryKey(id int) string { return fmt.Sprintf("%s%012d", journalPrefix, id) }

// appendEntry writes the entry of h.Revision, and drops the oldest ones while
// the journal is over its limits.
func appendEntry(tx storage.Tx, h *head, about entryHead, d diff) error {
	data, err := json.Marshal(about)
	if err != nil {
		return err
	}
	data = d.added.encode(append(d.removed.encode(append(data, '\n')), entryDivider...))
	h.JournalBytes += len(data)
	for h.Dropped < h.Revision-1 && (h.Revision-h.Dropped > MaxEntries || h.JournalBytes > maxJournalBytes) {
		h.Dropped++
		oldest, err := tx.Get(entryKey(h.Dropped))
		if err != nil {
			return err
		}
		h.JournalBytes -= len(oldest)
		if err := tx.Delete(entryKey(h.Dropped)); err != nil {
			return err
		}
	}
	return tx.Put(entryKey(h.Revision), data)
}

// readJournal returns the entries, newest first.
func readJournal(r storage.Reader) ([]entry, error) {
	var entries []entry
	err := r.Scan(journalPrefix, func(key string, data []byte) error {
		id, err := strconv.Atoi(strings.TrimPrefix(key, journalPrefix))
		end := bytes.IndexByte(data, '\n')
		if err != nil || end < 0 {
			return fmt.Errorf("%w: %s is damaged", errUnreadable, key)
		}
		entries = append(entries, entry{id: id, body: string(data[end:])})
		return decodeJSON(data[:end], &entries[len(entries)-1].entryHead)
	})
	slices.Reverse(entries)
	// An undo that was itself undone no longer stands against its entry.
	undoneBy := map[int]int{}
	for i := range entries {
		e := &entries[i]
		if e.undoneBy = undoneBy[e.id]; e.undoneBy == 0 && e.Undid != 0 {
			undoneBy[e.Undid] = e.id
		}
	}
	return entries, err
}
