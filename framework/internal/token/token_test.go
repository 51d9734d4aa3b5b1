package token

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

const (
	family   = "👨\u200d👩\u200d👧"
	scotland = "🏴\U000e0067\U000e0062\U000e0073\U000e0063\U000e0074\U000e007f"
)

func splitCases() map[string][]string {
	return map[string][]string{
		`island send <#42> "你好\n \"世界\""`: {"island", "send", "<#42>", "你好\n \"世界\""},
		`"a\tb\\c\d" "" x`:                {"a\tb\\c\\d", "", "x"},
		`C:\new\\dir`:                     {`C:\new\\dir`},
		"a\nb\r\nc\td":                    {"a", "b", "c", "d"},
		"":                                {},

		`"C:\new\temp" “D:\temp\” x`:   {`C:\new\temp`, `D:\temp\`, "x"},
		`"\\nas\temp" "%APPDATA%\npm"`: {`\\nas\temp`, `%APPDATA%\npm`},
		`"cd ..\test" "\frac12\times"`: {`cd ..\test`, `\frac12\times`},
		`"C:\\new" "C:\dir\\new"`:      {`C:\new`, `C:\dir\new`},
		`"Q:\nWhy\nA:\n1" "\*a\*\nb"`:  {"Q:\nWhy\nA:\n1", "\\*a\\*\nb"},
		"\"C:\new\" \"\\\\a\nb\"":      {"C:\new", "\\a\nb"},

		`“red fox” b`:                  {"red fox", "b"},
		`“red fox" b`:                  {"red fox", "b"},
		`"blue jay” b`:                 {"blue jay", "b"},
		`"he said “hi” twice"`:         {"he said “hi” twice"},
		`„roter Fuchs“ ”röd räv”`:      {"roter Fuchs", "röd räv"},
		`«renard roux» »rød ræv«`:      {"renard roux", "rød ræv"},
		`「東 京」「大阪」 『京 都』 ＂奈 良＂`:        {"東 京", "大阪", "京 都", "奈 良"},
		`it’s dog's 5"`:                {"it’s", "dog's", `5"`},
		`'a b' ‘c d’`:                  {"'a", "b'", "‘c", "d’"},
		`--display=“Big Mods” k="open`: {"--display=Big Mods", `k="open`},

		"東京\u3000大阪":                                  {"東京", "大阪"},
		"a\u00a0b\u202fc\u2003d\u3164e\u2800f":        {"a", "b", "c", "d", "e", "f"},
		"\u200bpi\u00adng\u200e \ufeff \u2068x\u2069": {"ping", "x"},
		"ping\ufe0f \u200da\u200db\u200d":             {"ping", "ab"},
		"\u200e\"a b\"\u200f c":                       {"a b", "c"},
		"\u200b" + family + "\u200b " + scotland:      {family, scotland},
		"❤\ufe0f\u200d🔥 1\ufe0f\u20e3":                {"❤\ufe0f\u200d🔥", "1\ufe0f\u20e3"},
		"می\u200cخواهم":                               {"می\u200cخواهم"},
	}
}

func TestSplit(t *testing.T) {
	for text, want := range splitCases() {
		if got, err := Split(text); err != nil || !slices.Equal(got, want) {
			t.Errorf("Split(%+q) = %+q, %v; want %+q", text, got, err, want)
		}
	}
}

func TestSplitPointsAtAmbiguousQuotation(t *testing.T) {
	for text, want := range map[string]QuoteError{
		`a "cold b`:  {Unclosed: true, Spot: `"cold b`},
		`a "b\"`:     {Unclosed: true, Spot: `"b\"`},
		`"it"s fine`: {Spot: `"it"s fine`},
		`「東京」へ`:      {Spot: `「東京」へ`},
	} {
		_, err := Split(text)
		if got, ok := errors.AsType[*QuoteError](err); !ok || *got != want {
			t.Errorf("Split(%q) failed with %#v; want %#v", text, err, want)
		}
	}
}

func TestRest(t *testing.T) {
	for _, text := range []string{"a\nb", `C:\new\\dir \d+`, `-1 is "cold`, `"a" "b"`, `"open`, "```go\n\tx := \"\\n\"\n```"} {
		if got := Rest(" " + text).Text; got != text {
			t.Errorf("Rest(%q) = %q", text, got)
		}
	}
	if got := Rest(` “a\nb” `).Text; got != "a\nb" {
		t.Errorf("a single quoted token gave %q", got)
	}
}

func TestFoldAndCutPrefix(t *testing.T) {
	for _, word := range []string{"Ping", "ｐｉｎｇ", "PİNG", "𝐩𝐢𝐧𝐠"} {
		if got := Fold(word); got != "ping" {
			t.Errorf("Fold(%q) = %q", word, got)
		}
	}
	if got := Fold("Bob’s"); got != "bob's" {
		t.Errorf("a phone's apostrophe folds to %q", got)
	}
	for text, prefix := range map[string]string{
		"！x": "!", "\u200e!x": "!", "。x": ".", "Hey\u00a0Botx": "hey bot", "!x": "！",
		"—x": "--", "’x": "'", "…x": "...", "ーx": "-", "〜x": "~", "、x": ",", "ˋx": "`", "｡x": ".",
	} {
		if rest, ok := CutPrefix(text, prefix); !ok || rest != "x" {
			t.Errorf("CutPrefix(%q, %q) = %q, %v", text, prefix, rest, ok)
		}
	}
	if _, ok := CutPrefix("!", "!!"); ok {
		t.Error("half a prefix matched")
	}
}

func TestFlag(t *testing.T) {
	for _, text := range []string{"--dry-run", "—dry-run", "–Dry‑Run", "——dry-run", "－－ｄｒｙ－ｒｕｎ", "ーーdryーrun", "−−dry-run"} {
		if got, ok := Flag(text); !ok || got != (FlagText{Name: "dry-run", Long: true}) {
			t.Errorf("Flag(%q) = %+v, %v", text, got, ok)
		}
	}
	for _, text := range []string{"-1", "--5", "—", "--", "a-b", "-.5"} {
		if _, ok := Flag(text); ok {
			t.Errorf("%q read as a flag", text)
		}
	}
}

func roundTrips(tokens []string) ([]string, bool) {
	quoted := make([]string, len(tokens))
	for i, text := range tokens {
		quoted[i] = Quote(text)
	}
	got, err := Split(strings.Join(quoted, " "))
	return got, err == nil && slices.Equal(got, tokens)
}

func TestQuoteThenSplitIsIdentity(t *testing.T) {
	awkward := rapid.StringOf(rapid.RuneFrom([]rune("\"“”«»「」\\ntC:e=- \n\t\u3000\u200b\u200d\ufe0fa東👩")))
	texts := rapid.SliceOf(rapid.OneOf(awkward, rapid.String()))
	for seed := range 2000 {
		tokens := texts.Example(seed)
		if got, ok := roundTrips(tokens); !ok {
			t.Fatalf("seed %d: %+q came back as %+q", seed, tokens, got)
		}
	}
}

func FuzzSplit(f *testing.F) {
	for text := range splitCases() {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		tokens, _ := Split(text)
		tokens = append(tokens, text)
		if got, ok := roundTrips(tokens); !ok {
			t.Fatalf("%+q came back as %+q", tokens, got)
		}
	})
}
