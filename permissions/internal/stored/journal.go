package stored

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/usher-bot/usher/permissions/internal/record"
	"github.com/usher-bot/usher/storage"
)

// EntryHead is the first line of a stored entry. The records that the change
// removed follow it, then entryDivider, then the records that it added.
type EntryHead struct {
	Time  record.Instant `json:"time"`
	User  string         `json:"user,omitempty"`
	Note  string         `json:"note,omitempty"`
	Undid int            `json:"undid,omitempty"`
}

const entryDivider = "=>\n"

// Entry is one change in the journal.
type Entry struct {
	EntryHead
	ID int
	// UndoneBy is the undo that stands against this entry, or 0.
	UndoneBy int
	body     string // begins with the line break that ends the head
}

// Diff decodes what the change did.
func (e Entry) Diff() (d record.Diff, err error) {
	at := strings.Index(e.body, "\n"+entryDivider)
	if at < 0 {
		return d, fmt.Errorf("%w: change %d is damaged", ErrUnreadable, e.ID)
	}
	if d.Removed, err = decodeRecords(e.body[1 : at+1]); err != nil {
		return d, err
	}
	d.Added, err = decodeRecords(e.body[at+1+len(entryDivider):])
	return d, err
}

func entryKey(id int) string { return fmt.Sprintf("%s%012d", journalPrefix, id) }

// JournalLimits bound a journal. The newest entry stays, whatever its size.
type JournalLimits struct{ Entries, Bytes int }

// appendEntry writes the entry of h.Revision, and drops the oldest ones while
// the journal is over its limits.
func appendEntry(tx storage.Tx, h *Head, about EntryHead, d record.Diff, limits JournalLimits) error {
	data, err := json.Marshal(about)
	if err != nil {
		return err
	}
	data = encodeRecords(append(data, '\n'), d.Removed)
	data = encodeRecords(append(data, entryDivider...), d.Added)
	h.JournalBytes += len(data)
	for h.Dropped < h.Revision-1 && (h.Revision-h.Dropped > limits.Entries || h.JournalBytes > limits.Bytes) {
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

// ReadJournal returns the entries, newest first.
func ReadJournal(r storage.Reader) ([]Entry, error) {
	var entries []Entry
	err := r.Scan(journalPrefix, func(key string, data []byte) error {
		id, err := strconv.Atoi(strings.TrimPrefix(key, journalPrefix))
		end := bytes.IndexByte(data, '\n')
		if err != nil || end < 0 {
			return fmt.Errorf("%w: %s is damaged", ErrUnreadable, key)
		}
		entries = append(entries, Entry{ID: id, body: string(data[end:])})
		return decodeJSON(data[:end], &entries[len(entries)-1].EntryHead)
	})
	slices.Reverse(entries)
	// An undo that was itself undone no longer stands against its entry.
	undoneBy := map[int]int{}
	for i := range entries {
		e := &entries[i]
		if e.UndoneBy = undoneBy[e.ID]; e.UndoneBy == 0 && e.Undid != 0 {
			undoneBy[e.Undid] = e.ID
		}
	}
	return entries, err
}
