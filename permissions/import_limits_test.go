package permissions_test

import (
	"bytes"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"testing"

	perm "github.com/usher-bot/usher/permissions"
)

// filled returns a file of nearly the largest size: head, and then the parts.
func filled(head string, part func(n int) string, tail string) []byte {
	file := bytes.NewBufferString(head)
	for n := 0; ; n++ {
		next := part(n)
		if file.Len()+len(next)+len(tail) > perm.MaxImportSize {
			return append(file.Bytes(), tail...)
		}
		file.WriteString(next)
	}
}

type hostileFile struct {
	name, refusal string
	kind          error
	data          func() []byte
}

func hostileFiles() []hostileFile {
	repeated := func(head, part, tail string) func() []byte {
		return func() []byte { return filled(head, func(int) string { return strings.Repeat(part, 100) }, tail) }
	}
	counted := func(head, part string) func() []byte {
		return func() []byte { return filled(head, func(n int) string { return fmt.Sprintf(part, n) }, "") }
	}
	var keys string
	for n := range 60 {
		keys += fmt.Sprintf("k%d=1,", n)
	}
	longName := strings.Repeat(strings.Repeat("a", 250)+".", 10)
	return []hostileFile{
		{"empty tables", "limit of 20000 items", perm.ErrLimit, repeated("rule=[", "{},", "]")},
		{"numbers", "limit of 20000 items", perm.ErrLimit, repeated("rule=[", "1,", "]")},
		{"headings", "limit of 20000 items", perm.ErrLimit, repeated("", "[[rule]]         \n", "")},
		{"keys", "limit of 64 keys", perm.ErrLimit, counted("", "k%d=1           \n")},
		{"short keys", "limit of 1000000 lines", perm.ErrLimit, counted("", "k%d=1\n")},
		{"meta values", "limit of 64 keys", perm.ErrLimit, counted("[[rule]]\nmeta={", "k%d=1,")},
		{"nested lists", "limit of 40000 tables", perm.ErrLimit, repeated("rule=[", "[[[[[[]]]]]],", "]")},
		{"dotted keys", "limit of 40000 tables", perm.ErrLimit, repeated("", "[[rule]]\na.b.c.d.e.f.g.h.i.j.k.l.m.n=1\n", "")},
		{"full tables", "limit of 600000 keys", perm.ErrLimit, repeated("rule=[", "{"+keys+"},", "]")},
		{"long names", "limit of 16 MiB", perm.ErrLimit, repeated(longName+"a=[", "{"+keys+"},", "]")},
		{"depth", "at most 16 deep", perm.ErrLimit, repeated("a=", "[", "")},
		{"blank lines", "limit of 1000000 lines", perm.ErrLimit, repeated("", "\n", "=")},
		{"comments", "limit of 1000000 lines", perm.ErrLimit, repeated("", "#\n", "=")},
		{"an open string", "limit of 4 KiB", perm.ErrLimit, repeated(`a="`, "\\\"\u00a0", "\n")},
		{"spaces", "expected key = value", perm.ErrInvalid, repeated("\u00a0", " ", "=")},
		{"one number", "limit of 256 bytes", perm.ErrLimit, repeated("a=", "1", "")},
		{"one node", "limit of 4 KiB", perm.ErrLimit, repeated("[[rule]]\nplace='*'\nwho='*'\nvalue='deny'\nnode='", "\ufdfa", "'")},
	}
}

// What is allocated in all is more than is ever held, and does not vary as time does.
func TestAHostileFileIsRefusedCheaply(t *testing.T) {
	w := newWorld(t)
	for _, c := range hostileFiles() {
		data := c.data()
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := w.try(perm.Import(data), byOwner())
		runtime.ReadMemStats(&after)
		if !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.refusal) {
			t.Errorf("%s: got the error %.200q, want %q", c.name, err, c.refusal)
		}
		if spent := (after.TotalAlloc - before.TotalAlloc) / 1e6; spent > 150 {
			t.Errorf("%s: the refusal took %d MB", c.name, spent)
		}
	}
}

// fullestGuild returns the legal file that has the most keys.
func fullestGuild() []byte {
	var pairs []string
	for _, key := range "abcdefghijklmnopqrstuvwxyz0123456789_-!$%&()+,./:;" {
		pairs = append(pairs, fmt.Sprintf("'%c'=1", key))
	}
	file, _, _ := bytes.Cut(largestGuild(), []byte("[[rule]]"))
	for n := range perm.MaxRules {
		file = fmt.Appendf(file, "[[rule]]\nnode='x.%0198d'\nplace='%040[1]d'\nwho='user:%040[1]d'\nvalue='deny'\nuntil=2999-01-01T00:00:00Z\nwhen={%s}\nmeta={%[2]s}\n", n, strings.Join(pairs, ","))
	}
	return file
}

func TestTheExportWithTheMostKeysImports(t *testing.T) {
	w := newWorld(t)
	w.do(perm.Import(fullestGuild()))
	rules := w.rules(home())
	equal(t, "the rules, conditions and meta values", []int{len(rules), len(rules[0].When), len(rules[0].Meta)}, []int{perm.MaxRules, 50, 50})
	equal(t, "the entry of an import of its export", w.do(perm.ImportReplacing([]byte(w.export(home())))).Entry, 0)
}

// BenchmarkImport reads each hostile file, and the two largest legal ones.
func BenchmarkImport(b *testing.B) {
	for _, c := range append(hostileFiles(), hostileFile{name: "largest", data: largestGuild}, hostileFile{name: "fullest", data: fullestGuild}) {
		b.Run(c.name, func(b *testing.B) {
			data := c.data()
			b.ReportAllocs()
			for b.Loop() {
				if _, err := newWorld(b).try(perm.Import(data), byOwner()); !errors.Is(err, c.kind) {
					b.Fatalf("got the error %.200v, want %v", err, c.kind)
				}
			}
		})
	}
}
