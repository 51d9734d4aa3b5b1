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
// removed follow it, then the divider, then the records that it added.
type EntryHead struct {
	Time record.Instant `json:"time"`
	User string         `json:"user,omitempty"`
	Note string         `json:"note,omitempty"`
	// Undid is the entry that this one undid. If it undid several, Undid is the
	// newest, and AlsoUndid holds the others.
	Undid     int   `json:"undid,omitempty"`
	AlsoUndid []int `json:"also_undid,omitempty"`
}

// Entry is one change in the journal.
type Entry struct {
	EntryHead
	ID int
	// UndoneBy is the undo that stands against this entry, or 0.
	UndoneBy int
	body     string
}

// Diff decodes what the change did.
func (e Entry) Diff() (d record.Diff, err error) {
	removed, added, ok := splitDiff(e.body)
	if !ok {
		return d, fmt.Errorf("%w: change %d is damaged", ErrUnreadable, e.ID)
	}
	if d.Removed, err = decodeRecords(removed); err != nil {
		return d, err
	}
	d.Added, err = decodeRecords(added)
	return d, err
}

func entryKey(id int) string { return fmt.Sprintf("%s%012d", journalPrefix, id) }

func encodeEntry(c Change) ([]byte, error) {
	data, err := json.Marshal(c.About)
	return encodeDiff(append(data, '\n'), c.Diff), err
}

func decodeEntryHead(key string, data []byte) (about EntryHead, body []byte, err error) {
	line, body, ok := bytes.Cut(data, []byte("\n"))
	if !ok {
		return about, nil, damaged(key)
	}
	err = decodeJSON(line, &about)
	return about, body, err
}

// JournalLimits bound a journal. The newest entry stays, whatever its size.
type JournalLimits struct{ Entries, Bytes int }

// appendEntry writes the entry of h.Revision, and drops the oldest ones while
// the journal is over its limits.
func appendEntry(tx storage.Tx, h *Head, c Change, limits JournalLimits) error {
	data, err := encodeEntry(c)
	if err != nil {
		return err
	}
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

// Fits reports whether c, with the entries made after since, is within limits.
// If so, writing c under those limits or wider ones drops none of these entries.
func Fits(r storage.Reader, h Head, c Change, since record.Instant, limits JournalLimits) (bool, error) {
	data, err := encodeEntry(c)
	if err != nil {
		return false, err
	}
	// Entries are in the order of their times, so for the count it is enough to
	// look at the newest that has no room.
	lastWithoutRoom := h.Revision + 1 - limits.Entries
	if lastWithoutRoom > h.Dropped {
		if made, _, err := measureEntry(r, lastWithoutRoom); err != nil || made > since {
			return false, err
		}
	}
	total := h.JournalBytes + len(data)
	for id := h.Dropped + 1; id <= h.Revision && total > limits.Bytes; id++ {
		made, size, err := measureEntry(r, id)
		if err != nil || made > since {
			return false, err
		}
		total -= size
	}
	return total <= limits.Bytes, nil
}

func measureEntry(r storage.Reader, id int) (made record.Instant, size int, err error) {
	data, err := r.Get(entryKey(id))
	if err != nil {
		return 0, 0, fmt.Errorf("read change %d: %w", id, err)
	}
	about, _, err := decodeEntryHead(entryKey(id), data)
	return about.Time, len(data), err
}

// ReadJournal returns the entries, newest first.
func ReadJournal(r storage.Reader) ([]Entry, error) {
	var entries []Entry
	err := r.Scan(journalPrefix, func(key string, data []byte) error {
		id, err := strconv.Atoi(strings.TrimPrefix(key, journalPrefix))
		if err != nil {
			return damaged(key)
		}
		about, body, err := decodeEntryHead(key, data)
		entries = append(entries, Entry{EntryHead: about, ID: id, body: string(body)})
		return err
	})
	slices.Reverse(entries)
	// An undo that was itself undone no longer stands against its entry.
	undoneBy := map[int]int{}
	for i := range entries {
		e := &entries[i]
		if e.UndoneBy = undoneBy[e.ID]; e.UndoneBy == 0 && e.Undid != 0 {
			undoneBy[e.Undid] = e.ID
			for _, id := range e.AlsoUndid {
				undoneBy[id] = e.ID
			}
		}
	}
	return entries, err
}
