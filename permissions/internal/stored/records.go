package stored

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/usher-bot/usher/permissions/internal/plaintext"
	"github.com/usher-bot/usher/permissions/internal/record"
	"github.com/usher-bot/usher/storage"
)

// ReadRecords returns all the records of the scope whose head is h, sorted.
func ReadRecords(r storage.Reader, h Head) (record.Set, error) {
	if h.Revision == 0 {
		return record.Set{}, nil
	}
	data, err := r.Get(recordsKey)
	if errors.Is(err, storage.ErrNotFound) {
		return record.Set{}, fmt.Errorf("%w: the records are missing; restore a backup", ErrUnreadable)
	}
	if err != nil {
		return record.Set{}, err
	}
	rs, err := decodeRecords(string(data))
	if err != nil {
		return record.Set{}, err
	}
	rs.Sort()
	if h.Patches > 0 {
		return applyPatches(r, h, rs)
	}
	return rs, nil
}

// encodeRecords appends one line for each record. No field can hold a tab or a line
// break, so none needs escaping.
func encodeRecords(out []byte, rs record.Set) []byte {
	line := func(fields ...string) {
		for _, field := range fields {
			out = append(append(out, field...), '\t')
		}
		out[len(out)-1] = '\n'
	}
	for _, g := range rs.Groups {
		line("g", g.Name, strconv.Itoa(g.Priority), g.Display)
	}
	for _, m := range rs.Members {
		line("m", m.Group, m.Subject.String(), encodeInstant(m.Until))
	}
	for _, r := range rs.Rules {
		line("r", strconv.Itoa(r.ID), r.Reach(), r.Place, r.Subject.String(), r.Value(),
			encodeInstant(r.Until), string(r.When), string(r.Meta))
	}
	return out
}

// divider stands between the records that a change removed and those that it added.
const divider = "=>\n"

func encodeDiff(out []byte, d record.Diff) []byte {
	return encodeRecords(append(encodeRecords(out, d.Removed), divider...), d.Added)
}

// splitDiff returns the lines on each side of the divider.
func splitDiff(text string) (removed, added string, ok bool) {
	if added, ok = strings.CutPrefix(text, divider); ok {
		return "", added, true
	}
	end := strings.Index(text, "\n"+divider) + 1
	if end == 0 {
		return "", "", false
	}
	return text[:end], text[end+len(divider):], true
}

func encodeInstant(i record.Instant) string {
	if i == record.Never {
		return ""
	}
	return strconv.FormatInt(int64(i), 10)
}

func decodeInstant(text string) (record.Instant, bool) {
	if text == "" {
		return record.Never, true
	}
	n, err := strconv.ParseInt(text, 10, 64)
	return record.Instant(n), err == nil
}

func decodeRecords(text string) (record.Set, error) {
	rs := record.Set{
		Members: make([]record.Member, 0, strings.Count(text, "\nm\t")+1),
		Rules:   make([]record.Rule, 0, strings.Count(text, "\nr\t")+1),
	}
	var fields []string
	for line := range strings.Lines(text) {
		line, whole := strings.CutSuffix(line, "\n")
		fields = fields[:0]
		for field := range strings.SplitSeq(line, "\t") {
			fields = append(fields, field)
		}
		if !whole || !decodeLine(&rs, fields) {
			return record.Set{}, fmt.Errorf("%w: the record %q is damaged; restore a backup", ErrUnreadable, plaintext.Clip(line, 80))
		}
	}
	return rs, checkSize(rs)
}

func checkSize(rs record.Set) error {
	if len(rs.Rules) > record.MaxRules || len(rs.Groups) > record.MaxGroups {
		return fmt.Errorf("%w: they are over this version's limits", ErrUnreadable)
	}
	return nil
}

func decodeLine(rs *record.Set, f []string) bool {
	switch {
	case f[0] == "g" && len(f) == 4:
		priority, err := strconv.Atoi(f[2])
		rs.Groups = append(rs.Groups, record.Group{Name: f[1], Priority: priority, Display: f[3]})
		return err == nil
	case f[0] == "m" && len(f) == 4:
		subject, subjectOK := record.ParseSubject(f[2])
		until, untilOK := decodeInstant(f[3])
		rs.Members = append(rs.Members, record.Member{MemberKey: record.MemberKey{Group: f[1], Subject: subject}, Until: until})
		return subjectOK && untilOK
	case f[0] == "r" && len(f) == 9:
		id, err := strconv.Atoi(f[1])
		subject, subjectOK := record.ParseSubject(f[4])
		until, untilOK := decodeInstant(f[6])
		block := f[5] == record.BlockWord && f[2] == "*"
		if block {
			f[2] = record.BlockNode
		}
		rs.Rules = append(rs.Rules, record.Rule{
			ID: id, Node: f[2], Place: f[3], Subject: subject, Allow: f[5] == record.AllowWord,
			Until: until, When: record.Pairs(f[7]), Meta: record.Pairs(f[8]),
		})
		return err == nil && subjectOK && untilOK && (block || f[5] == record.AllowWord || f[5] == record.DenyWord)
	}
	return false
}
