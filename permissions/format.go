package permissions

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"strconv"
	"strings"

	"github.com/usher-bot/usher/storage"
)

// The stored format, which docs/permissions.md describes. Every later version
// must go on reading it.
const (
	formatVersion = 1
	bucketPrefix  = "permissions/"
	headKey       = "head"
	recordsKey    = "records"
	journalPrefix = "journal/"
)

// errUnreadable marks stored data that reading again will not mend.
var errUnreadable = errors.New("the stored permissions cannot be read")

func (s Scope) bucket() string {
	return bucketPrefix + url.PathEscape(s.Platform) + "/" + url.PathEscape(s.Guild)
}

func scopeOfBucket(bucket string) (Scope, bool) {
	platform, guild, ok := strings.Cut(strings.TrimPrefix(bucket, bucketPrefix), "/")
	platform, platformErr := url.PathUnescape(platform)
	guild, guildErr := url.PathUnescape(guild)
	return Scope{platform, guild}, ok && platformErr == nil && guildErr == nil
}

// head holds the counters of a scope.
type head struct {
	Format int `json:"format"`
	// Revision counts the changes, and so is the number of the newest entry.
	Revision int `json:"revision"`
	LastRule int `json:"last_rule"`
	// Dropped counts the entries that have left the journal.
	Dropped      int `json:"dropped"`
	JournalBytes int `json:"journal_bytes"`
}

func readHead(r storage.Reader) (head, error) {
	data, err := r.Get(headKey)
	if errors.Is(err, storage.ErrNotFound) {
		return head{Format: formatVersion}, checkUnused(r)
	}
	if err != nil {
		return head{}, err
	}
	var h head
	if err := decodeJSON(data, &h); err != nil {
		return h, err
	}
	if h.Format != formatVersion {
		return h, fmt.Errorf("%w: they have format %d, and this version reads format %d; use the version that wrote them",
			errUnreadable, h.Format, formatVersion)
	}
	return h, nil
}

// checkUnused keeps a scope that has lost its head from passing for a new one.
func checkUnused(r storage.Reader) error {
	switch _, err := r.Get(recordsKey); {
	case err == nil:
		return fmt.Errorf("%w: the head is missing; restore a backup", errUnreadable)
	case !errors.Is(err, storage.ErrNotFound):
		return err
	}
	return nil
}

func readRecords(r storage.Reader, h head) (records, error) {
	if h.Revision == 0 {
		return records{}, nil
	}
	data, err := r.Get(recordsKey)
	if errors.Is(err, storage.ErrNotFound) {
		return records{}, fmt.Errorf("%w: the records are missing; restore a backup", errUnreadable)
	}
	if err != nil {
		return records{}, err
	}
	return decodeRecords(string(data))
}

// encode appends one line for each record. No field can hold a tab or a line
// break, so none needs escaping.
func (rs records) encode(out []byte) []byte {
	line := func(fields ...string) {
		for _, field := range fields {
			out = append(append(out, field...), '\t')
		}
		out[len(out)-1] = '\n'
	}
	for _, g := range rs.groups {
		line("g", g.Name, strconv.Itoa(g.Priority), g.Display)
	}
	for _, m := range rs.members {
		line("m", m.group, m.subject.String(), m.until.encode())
	}
	for _, r := range rs.rules {
		line("r", strconv.Itoa(r.id), r.node, r.place, r.subject.String(), valueWord(r.allow),
			r.until.encode(), string(r.when), string(r.meta))
	}
	return out
}

func valueWord(allow bool) string {
	if allow {
		return "allow"
	}
	return "deny"
}

func (i instant) encode() string {
	if i == never {
		return ""
	}
	return strconv.FormatInt(int64(i), 10)
}

func decodeInstant(text string) (instant, bool) {
	if text == "" {
		return never, true
	}
	n, err := strconv.ParseInt(text, 10, 64)
	return instant(n), err == nil
}

func decodeRecords(text string) (records, error) {
	rs := records{
		members: make([]member, 0, strings.Count(text, "\nm\t")+1),
		rules:   make([]rule, 0, strings.Count(text, "\nr\t")+1),
	}
	var fields []string
	for line := range strings.Lines(text) {
		line, whole := strings.CutSuffix(line, "\n")
		fields = fields[:0]
		for field := range strings.SplitSeq(line, "\t") {
			fields = append(fields, field)
		}
		if !whole || !rs.decodeLine(fields) {
			return records{}, fmt.Errorf("%w: the record %q is damaged; restore a backup", errUnreadable, clip(line, 80))
		}
	}
	if len(rs.rules) > MaxRules || len(rs.groups) > maxGroupsInAll {
		return records{}, fmt.Errorf("%w: they are over this version's limits", errUnreadable)
	}
	return rs, nil
}

func (rs *records) decodeLine(f []string) bool {
	switch {
	case f[0] == "g" && len(f) == 4:
		priority, err := strconv.Atoi(f[2])
		rs.groups = append(rs.groups, Group{Name: f[1], Priority: priority, Display: f[3]})
		return err == nil
	case f[0] == "m" && len(f) == 4:
		subject, subjectOK := splitSubject(f[2])
		until, untilOK := decodeInstant(f[3])
		rs.members = append(rs.members, member{memberKey{f[1], subject}, until})
		return subjectOK && untilOK
	case f[0] == "r" && len(f) == 9:
		id, err := strconv.Atoi(f[1])
		subject, subjectOK := splitSubject(f[4])
		until, untilOK := decodeInstant(f[6])
		rs.rules = append(rs.rules, rule{id, f[2], f[3], subject, f[5] == "allow", until, pairs(f[7]), pairs(f[8])})
		return err == nil && subjectOK && untilOK && (f[5] == "allow" || f[5] == "deny")
	}
	return false
}

func decodeJSON(data []byte, into any) error {
	if err := json.Unmarshal(data, into); err != nil {
		return fmt.Errorf("%w: %w; restore a backup", errUnreadable, err)
	}
	return nil
}
