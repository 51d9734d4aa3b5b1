package storage

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func filesIn(t *testing.T, dir, pattern string) []string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(dir, pattern))
	must(t, err)
	return paths
}

// spoil rewrites the first file that matches pattern, or removes it if change returns nil.
func spoil(t *testing.T, dir, pattern string, change func([]byte) []byte) {
	t.Helper()
	path := filesIn(t, dir, pattern)[0]
	data, err := os.ReadFile(path)
	must(t, err)
	must(t, os.Remove(path))
	if data = change(data); data != nil {
		must(t, os.WriteFile(path, data, 0o600))
	}
}

func remove([]byte) []byte         { return nil }
func empty([]byte) []byte          { return []byte{} }
func dropEnd(data []byte) []byte   { return data[:len(data)-3] }
func keepStart(data []byte) []byte { return data[:16] }
func flipMiddle(data []byte) []byte {
	data[len(data)/2] ^= 0x40
	return data
}

func TestBadgerRefusesDamage(t *testing.T) {
	for name, test := range map[string]struct {
		file   string
		change func([]byte) []byte
		want   string
	}{
		"flipped table":    {"*.sst", flipMiddle, ".sst does not match"},
		"truncated table":  {"*.sst", dropEnd, ".sst does not match"},
		"empty table":      {"*.sst", empty, ".sst does not match"},
		"missing table":    {"*.sst", remove, ".sst is missing"},
		"flipped manifest": {"MANIFEST", flipMiddle, "MANIFEST"},
		"torn manifest":    {"MANIFEST", dropEnd, "MANIFEST is cut short"},
		"blank manifest":   {"MANIFEST", keepStart, "MANIFEST is cut short"},
		"missing manifest": {"MANIFEST", remove, "MANIFEST cannot be read"},
		"empty format":     {"FORMAT", empty, "FORMAT does not hold"},
	} {
		t.Run(name, func(t *testing.T) {
			dir := closedStore(t, "v")
			spoil(t, dir, test.file, test.change)
			before := filesIn(t, dir, "*")
			_, err := OpenBadger(dir, Options{})
			wantError(t, err, nil, "damaged", test.want, "restore a backup")
			if after := filesIn(t, dir, "*"); !slices.Equal(before, after) {
				t.Errorf("the files were %q, and are now %q", before, after)
			}
		})
	}
}

func TestNoDamageToTableEndsTheProcess(t *testing.T) {
	const value = "a value to look for"
	data, err := os.ReadFile(filesIn(t, closedStore(t, value), "*.sst")[0])
	must(t, err)
	start := strings.Index(string(data), value)
	for i := range data {
		if tableIsSound(slices.Clone(data[:i]), 1, 4096) {
			t.Errorf("the first %d bytes of %d pass for a table", i, len(data))
		}
		for bit := range 8 {
			flipped := slices.Clone(data)
			flipped[i] ^= 1 << bit
			if tableIsSound(flipped, 1, 4096) && i < start+len(value) {
				t.Errorf("bit %d of byte %d went unnoticed", bit, i)
			}
		}
	}
}

func TestBadgerReportsUnreadableValue(t *testing.T) {
	for name, change := range map[string]func([]byte) []byte{"flipped": flipMiddle, "truncated": dropEnd} {
		t.Run(name, func(t *testing.T) {
			dir := closedStore(t, strings.Repeat("v", valueLogThreshold))
			spoil(t, dir, "*.vlog", change)
			must(t, mustOpenBadger(t, dir).View(t.Context(), "b", func(r Reader) error {
				_, err := r.Get("k")
				wantError(t, err, nil, "damaged")
				wantError(t, r.Scan("", func(string, []byte) error { return nil }), nil, "damaged")
				return nil
			}))
		})
	}
}

func TestBadgerOpensWithEmptyLogs(t *testing.T) {
	dir := closedStore(t, "v")
	for _, name := range []string{"00007.mem", "000007.vlog"} {
		must(t, os.WriteFile(filepath.Join(dir, name), nil, 0o600))
	}
	wantContent(t, mustOpenBadger(t, dir), "k=v")
}

func TestBadgerRefusesAnotherProgramsData(t *testing.T) {
	dir := closedStore(t, "v")
	spoil(t, dir, formatFile, remove)
	_, err := OpenBadger(dir, Options{})
	wantError(t, err, nil, "no FORMAT file")
}
