// Package stored reads and writes the bucket of a scope: its head, its records
// and its journal. No other package knows the keys or the bytes.
package stored

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"strings"

	"github.com/usher-bot/usher/permissions/internal/record"
	"github.com/usher-bot/usher/storage"
)

// The stored format, which docs/permissions.md describes. Every later version
// must go on reading it.
const (
	formatVersion = 1
	headKey       = "head"
	recordsKey    = "records"
	journalPrefix = "journal/"
)

// BucketPrefix begins the name of every bucket that holds a scope.
const BucketPrefix = "permissions/"

// ErrUnreadable marks stored data that reading again will not mend.
var ErrUnreadable = errors.New("the stored permissions cannot be read")

// Bucket returns the name of the bucket of a scope.
func Bucket(platform, guild string) string {
	return BucketPrefix + url.PathEscape(platform) + "/" + url.PathEscape(guild)
}

// ParseBucket is the inverse of Bucket.
func ParseBucket(bucket string) (platform, guild string, ok bool) {
	platform, guild, ok = strings.Cut(strings.TrimPrefix(bucket, BucketPrefix), "/")
	platform, platformErr := url.PathUnescape(platform)
	guild, guildErr := url.PathUnescape(guild)
	return platform, guild, ok && platformErr == nil && guildErr == nil
}

// Head holds the counters of a scope.
type Head struct {
	Format int `json:"format"`
	// Revision counts the changes, and so is the number of the newest entry.
	Revision int `json:"revision"`
	LastRule int `json:"last_rule"`
	// Dropped counts the entries that have left the journal.
	Dropped      int `json:"dropped"`
	JournalBytes int `json:"journal_bytes"`
}

// ReadHead returns the head of a scope, which has revision 0 if it was never changed.
func ReadHead(r storage.Reader) (Head, error) {
	data, err := r.Get(headKey)
	if errors.Is(err, storage.ErrNotFound) {
		return Head{Format: formatVersion}, checkUnused(r)
	}
	if err != nil {
		return Head{}, err
	}
	var h Head
	if err := decodeJSON(data, &h); err != nil {
		return h, err
	}
	if h.Format != formatVersion {
		return h, fmt.Errorf("%w: they have format %d, and this version reads format %d; use the version that wrote them",
			ErrUnreadable, h.Format, formatVersion)
	}
	return h, nil
}

// checkUnused keeps a scope that has lost its head from passing for a new one.
func checkUnused(r storage.Reader) error {
	switch _, err := r.Get(recordsKey); {
	case err == nil:
		return fmt.Errorf("%w: the head is missing; restore a backup", ErrUnreadable)
	case !errors.Is(err, storage.ErrNotFound):
		return err
	}
	return nil
}

// Change is all that is written for one change.
type Change struct {
	About EntryHead
	Diff  record.Diff
	// Records is the whole scope after the change.
	Records record.Set
}

// Write stores c as the revision that follows h, and returns its number. It
// keeps the journal within limits.
func Write(tx storage.Tx, h Head, c Change, limits JournalLimits) (revision int, err error) {
	h.Revision++
	if err := appendEntry(tx, &h, c.About, c.Diff, limits); err != nil {
		return 0, fmt.Errorf("write the journal: %w", err)
	}
	if err := errors.Join(tx.Put(recordsKey, encodeRecords(nil, c.Records)), storage.Put(tx, headKey, h)); err != nil {
		return 0, fmt.Errorf("write the rules: %w", err)
	}
	return h.Revision, nil
}

func decodeJSON(data []byte, into any) error {
	if err := json.Unmarshal(data, into); err != nil {
		return fmt.Errorf("%w: %w; restore a backup", ErrUnreadable, err)
	}
	return nil
}
