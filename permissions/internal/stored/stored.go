// Package stored reads and writes the bucket of a scope: its head, its records
// and its journal. No other package knows the keys or the bytes.
package stored

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/url"
	"strings"

	"github.com/usher-bot/usher/permissions/internal/record"
	"github.com/usher-bot/usher/storage"
)

// The stored format, which docs/formats.md describes. Every later version must
// go on reading it. Format 1 is format 2 with no stamp and no patches, so a
// scope is migrated by the transaction of its next change.
const (
	oldestFormat  = 1
	formatVersion = 2
	headKey       = "head"
	recordsKey    = "records"
	patchPrefix   = "patch/"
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
	// Stamp is drawn anew for each change. Format 1 has none.
	Stamp Stamp `json:"stamp,string"`
	// RecordsBytes is the size of the records as they were last written whole.
	RecordsBytes int `json:"records_bytes"`
	// Patches counts the changes since then.
	Patches    int `json:"patches"`
	PatchBytes int `json:"patch_bytes"`
}

// Stamp identifies one state of a scope. A revision does not: after a failover
// that loses a commit, or a restore, the same number is given out again.
type Stamp uint64

// Matches reports whether two stamps are known to be of the same state.
func (s Stamp) Matches(other Stamp) bool { return s != 0 && s == other }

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
	if h.Format < oldestFormat || h.Format > formatVersion {
		return h, fmt.Errorf("%w: they have format %d, and this version reads up to format %d; use the version that wrote them",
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
	// Before is the whole scope as it is stored, and After as it is to be. They
	// differ by Diff, and by the records that have ended.
	Before, After record.Set
}

// Write stores c as the revision that follows h, and returns the new head. It
// keeps the journal within limits.
func Write(tx storage.Tx, h Head, c Change, limits JournalLimits) (Head, error) {
	h.Format, h.Revision, h.Stamp = formatVersion, h.Revision+1, Stamp(rand.Uint64()|1)
	if err := appendEntry(tx, &h, c, limits); err != nil {
		return Head{}, fmt.Errorf("write the journal: %w", err)
	}
	if err := writeRecords(tx, &h, c); err != nil {
		return Head{}, fmt.Errorf("write the rules: %w", err)
	}
	return h, storage.Put(tx, headKey, h)
}

func decodeJSON(data []byte, into any) error {
	if err := json.Unmarshal(data, into); err != nil {
		return fmt.Errorf("%w: %w; restore a backup", ErrUnreadable, err)
	}
	return nil
}

func damaged(what string) error {
	return fmt.Errorf("%w: %s is damaged; restore a backup", ErrUnreadable, what)
}
