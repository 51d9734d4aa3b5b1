package lineedit

import (
	"io"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"
)

func readAll(keys string, width int) (lines []string) {
	editor := New(strings.NewReader(keys), io.Discard, Options{
		Width: func() int { return width }, Paint: strings.Clone, Complete: strings.ToUpper,
	})
	for {
		line, err := editor.ReadLine("> ")
		if err != nil {
			return lines
		}
		lines = append(lines, line)
	}
}

func TestKeys(t *testing.T) {
	const left, up, down = "\x1b[D", "\x1b[A", "\x1b[B"
	for keys, want := range map[string][]string{
		"你好" + left + "们\r":                       {"你们好"},
		"a👨‍👩‍👧e\u0301\x7f\x7f\r":                 {"a"},
		"ab\x1bOH\x1b[3~\x1b[Fc\r":                {"bc"},
		"one two three\x17\x1bb\x0b\r":            {"one "},
		"one two\x01\x1b[1;5C\x15\r":              {"two"},
		"ab\x14\r界\x14\r":                         {"ba", "界"},
		"ab" + left + "\t\r":                      {"Ab"},
		"a\r\nb\n\r":                              {"a", "b", ""},
		"a\x1a\x1b[15~\xff\x00b\r":                {"ab"},
		"a\r\x04b\r":                              {"a"},
		"a\rb\rb\r \r" + up + up + up + "\r":      {"a", "b", "b", " ", "a"},
		"a\rdraft" + up + down + down + "\r":      {"a", "draft"},
		"a\r" + up + "x\r" + up + up + "\r":       {"a", "ax", "a"},
		strings.Repeat("界", longestLine+1) + "\r": {strings.Repeat("界", longestLine)},
	} {
		if got := readAll(keys, 80); !slices.Equal(got, want) {
			t.Errorf("%.60q gave %.60q, want %.60q", keys, got, want)
		}
	}
}

func FuzzKeys(f *testing.F) {
	f.Add("你\x1b[D\x14\x1b[1;3Cx\x1b\x1b[\x7f\x0c\r\x10\r", 3)
	f.Add("\x1b[11111111111111111111111\u009b\r", 0)
	f.Fuzz(func(t *testing.T, keys string, width int) {
		for _, line := range readAll(keys, width%200) {
			if !utf8.ValidString(line) || strings.ContainsFunc(line, unicode.IsControl) {
				t.Errorf("%q gave the line %q", keys, line)
			}
		}
	})
}
