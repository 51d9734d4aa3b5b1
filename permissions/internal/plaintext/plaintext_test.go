package plaintext_test

import (
	"testing"

	"github.com/usher-bot/usher/permissions/internal/plaintext"
)

func TestFold(t *testing.T) {
	for text, want := range map[string]string{"Ping": "ping", "ＰＩＮＧ": "ping", "ΟΔΟΣ": "οδοσ", "οδος": "οδοσ", "管理": "管理", "A\xff": "A\xff"} {
		if got := plaintext.Fold(text); got != want {
			t.Errorf("Fold(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestPrintableAndIsWord(t *testing.T) {
	for _, c := range []struct {
		text            string
		printable, word bool
	}{
		{"mods", true, true},
		{"👩\u200d💻", true, true},
		{"", true, false},
		{"two words", true, false},
		{"全角\u3000空格", true, false},
		{"a@b", true, false},
		{"a\tb", false, false},
		{"a\nb", false, false},
		{"a\u200bb", false, false},
		{"a\xff", false, false},
	} {
		if printable, word := plaintext.Printable(c.text), plaintext.IsWord(c.text, "@"); printable != c.printable || word != c.word {
			t.Errorf("%q: printable %v and a word %v, want %v and %v", c.text, printable, word, c.printable, c.word)
		}
	}
}

func TestClipCountsCharacters(t *testing.T) {
	for text, want := range map[string]string{"": "", "一二三": "一二三", "一二三四": "一二…"} {
		if got := plaintext.Clip(text, 3); got != want {
			t.Errorf("Clip(%q, 3) = %q, want %q", text, got, want)
		}
	}
}
