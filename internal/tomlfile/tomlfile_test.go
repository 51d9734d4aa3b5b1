package tomlfile_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/usher-bot/usher/internal/tomlfile"
)

type id string

func (i *id) UnmarshalText(text []byte) error {
	if strings.Trim(string(text), "0123456789") != "" {
		return errors.New("an ID is made of digits")
	}
	*i = id(text)
	return nil
}

type rule struct {
	Node string            `toml:"node"`
	Meta map[string]string `toml:"meta"`
}

type settings struct {
	Token    string `toml:"token"`
	Owners   []id   `toml:"owners"`
	MaxCount uint8
	Ratio    float64
	Enabled  *bool
	Wait     time.Duration
	Until    time.Time
	Rules    []rule `toml:"rule"`
}

func read(text string) (settings, error) {
	var s settings
	file, err := tomlfile.Parse([]byte(text))
	if err != nil {
		return s, err
	}
	return s, file.Decode(&s)
}

const clean = `token = "café 東京"
owners = [123456789012345678, "42"]
max_count = 7
ratio = 2
enabled = true
wait = "2d"
until = 2030-01-31T18:00:00Z
[[rule]]
node = """a
b"""
meta = { Limit = "5" }
`

func TestEveryEditorsFileReadsAlike(t *testing.T) {
	encoded := func(e encoding.Encoding) string {
		text, err := e.NewEncoder().String(strings.ReplaceAll(clean, "\n", "\r\n"))
		if err != nil {
			t.Fatal(err)
		}
		return text
	}
	want := settings{
		Token: "café 東京", Owners: []id{"123456789012345678", "42"}, MaxCount: 7, Ratio: 2, Enabled: new(true),
		Wait: 48 * time.Hour, Until: time.Date(2030, 1, 31, 18, 0, 0, 0, time.UTC),
		Rules: []rule{{Node: "a\nb", Meta: map[string]string{"Limit": "5"}}},
	}
	for name, text := range map[string]string{
		"clean":            clean,
		"BOM":              encoded(unicode.UTF8BOM),
		"two BOMs":         "\ufeff\ufeff" + clean,
		"CR":               strings.ReplaceAll(clean, "\n", "\r"),
		"Ctrl-Z":           clean + "\x1a",
		"UTF-16LE":         encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE":         encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"UTF-16LE, no BOM": encoded(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"UTF-16BE, no BOM": encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"UTF-32LE":         encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
		"letter case":      strings.NewReplacer("token", "TOKEN", "rule", "Rule", "max_count", "MaxCount").Replace(clean),
	} {
		got, err := read(text)
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%s: error %v, difference:\n%s", name, err, diff)
		}
	}
}

func TestFaultsGiveTheLineAndTheFixButNoSecret(t *testing.T) {
	const secret = "MTIzNDU2Nzg5MDEyMzQ1Njc4.Gh7ijk.hunter2hunter2hunter2hunter2"
	for text, want := range map[string]string{
		`tokn = "` + secret + `"`:           "line 2: unknown key tokn; the nearest known key is token",
		"[[rule]]\n[[rule]]\nnod = 1":       "line 4: unknown key rule.nod; the nearest known key is node",
		"token = 'a'\nToken = 'b'":          "line 3: Token is given twice, also as token on line 2",
		"max_count = 1\nmaxcount = 2":       "line 3: maxcount is given twice",
		"token = 'a'\ntoken = 'b'":          "line 3: token is given twice",
		"token = " + secret:                 "line 2: expected one value after the =: text in double quotes",
		`token = "` + secret:                "line 2: a closing quotation mark is missing",
		"token =":                           "line 2: the value is missing",
		"token: " + secret:                  "line 2: expected key = value",
		secret:                              "line 2: expected key = value",
		secret + " = 1":                     "line 2: unknown key (a long key, not shown)",
		"[rule":                             "line 2: a heading is written",
		"token = “" + secret + "”":          "line 2: “ is a typographic quotation mark",
		`token = "a”`:                       "line 2: ” is a typographic quotation mark",
		"```toml":                           "line 2: ``` is a Markdown fence",
		"token ＝ 'a'":                       "line 2: ＝ is a full-width character; type = in",
		"token = 'caf\xe9'":                 "line 2: this line is not UTF-8",
		`token = "C:\Users\me"`:             "line 2: a backslash in double quotes",
		`token = "C:\data"`:                 "line 2: a backslash in double quotes",
		"token = 5":                         "line 2: token must be text in quotes, not a bare number",
		"owners = '" + secret + "'":         "line 2: owners must be a list in square brackets, not text",
		"owners = [\n1,\n'x',\n]":           "line 4: owners: an ID is made of digits",
		"owners = [99999999999999999999]":   "line 2: the number is too large",
		"owners = [1 2]":                    "line 2: a list needs commas",
		"max_count = 256":                   "line 2: max_count is too large",
		"max_count = -1":                    "line 2: max_count is too small",
		"max_count = 1.5":                   "line 2: max_count must be a whole number, not a decimal",
		"ratio = nan":                       "line 2: ratio must be a number",
		"enabled = 'yes'":                   "line 2: enabled must be true or false",
		"wait = 5":                          "line 2: wait must be a length of time",
		"until = '" + secret + "'":          "line 2: until must be a date and time",
		"[rule]":                            "line 2: rule must be a list, not a table; for a list of tables, head each with [[rule]]",
		"a = " + strings.Repeat("[", 1e6):   "line 2: tables and lists may nest at most 16 deep",
		strings.Repeat("a.", 1e6) + "a = 1": "line 2: tables and lists may nest at most 16 deep",
		strings.Repeat("a", 300) + " = 1":   "line 2: expected key = value, with a key of at most 256 bytes",
	} {
		_, err := read("# settings\n" + text + "\n# end\n")
		if _, ours := errors.AsType[*tomlfile.Error](err); !ours || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%.50q: got %v, want %s", text, err, want)
		} else if strings.Contains(err.Error(), "MTIz") || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%q: the error holds the secret: %v", text, err)
		}
	}
}

func TestLines(t *testing.T) {
	file, err := tomlfile.Parse([]byte(`note = """
[[rule]] \""" ""
"""" # [[rule]]
inline = [
  { a = '[', b.c = 1 }, # ]
  { "a b" = 1979-05-27 07:32:00 },
]
[[rule]]
[[ Other ]]
[[rule]]
  NODE = 'x'
[rule.meta]
limit = 1
`))
	if err != nil {
		t.Fatal(err)
	}
	rules := file.Key("rule")
	for _, c := range []struct {
		value tomlfile.Value
		line  int
	}{
		{file.Key("absent"), 0},
		{file.Key("inline").Index(0).Key("b").Key("c"), 5},
		{file.Key("inline").Index(1).Key("a b"), 6},
		{rules.Index(0), 8},
		{file.Key("other").Index(0), 9},
		{rules.Index(1).Key("absent"), 10},
		{rules.Index(1).Key("node"), 11},
		{rules.Index(1).Key("meta").Key("limit"), 13},
	} {
		if got := c.value.Line(); got != c.line {
			t.Errorf("%s is on line %d, want %d", c.value.Name(), got, c.line)
		}
	}
}

func TestSplitLeavesTheRestToASecondReader(t *testing.T) {
	file, err := tomlfile.Parse([]byte("Priority = 3\nlimit = 5\npriorty = 4"))
	if err != nil {
		t.Fatal(err)
	}
	var first struct{ Priority int }
	var second struct{ Limit int }
	rest, err := file.Split(&first)
	if err != nil || first.Priority != 3 {
		t.Fatalf("got %+v, %v", first, err)
	}
	const want = "line 3: unknown key priorty; the nearest known key is priority"
	if err := rest.Decode(&second); second.Limit != 5 || fmt.Sprint(err) != want {
		t.Errorf("got %+v, %v", second, err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(clean)
	f.Add("a = [{b = '''x''''}, \"\\")
	f.Fuzz(func(t *testing.T, text string) {
		_, err := read(text)
		if _, ours := errors.AsType[*tomlfile.Error](err); err != nil && !ours {
			t.Errorf("got a %T: %v", err, err)
		}
	})
}

func BenchmarkManyTables(b *testing.B) {
	text := strings.Repeat("[[rule]]\nnode = \"a.b.c\"\nmeta = { limit = \"5\" }\n\n", 15000)
	for b.Loop() {
		if _, err := read(text); err != nil {
			b.Fatal(err)
		}
	}
}

// FuzzLimits wants nothing to reach the caller that is over the limits, however
// the counting and the TOML library may differ on a file.
func FuzzLimits(f *testing.F) {
	f.Add("a = [1, 2, {b = 1, c.d = '''x'''}]\n[[e]]\nf = 1979-05-27 07:32:00\n[e.g]\n")
	f.Add("a = { b = 1, # c\n \"d\" = [[]] }\n\u00a0e = \"\\\"\"")
	limits := tomlfile.Limits{Values: 12, Tables: 8, Keys: 3, Items: 3, TextKiB: 1}
	var count func(t *testing.T, v tomlfile.Value) int
	count = func(t *testing.T, v tomlfile.Value) (total int) {
		var parts []tomlfile.Value
		for _, key := range v.Keys() {
			parts = append(parts, v.Key(key))
		}
		for i := 0; v.Index(i).Exists(); i++ {
			parts = append(parts, v.Index(i))
		}
		if len(parts) > limits.Keys {
			t.Errorf("%s has %d parts", v.Name(), len(parts))
		}
		for _, part := range parts {
			total += 1 + count(t, part)
		}
		return total
	}
	f.Fuzz(func(t *testing.T, text string) {
		if file, err := tomlfile.ParseWithin([]byte(text), limits); err == nil && count(t, file) > limits.Values {
			t.Errorf("%d values were read", count(t, file))
		}
	})
}

func TestSettingsAreCountedBeforeTheyAreParsed(t *testing.T) {
	for text, want := range map[string]string{
		"a=[" + strings.Repeat("{},", 300_000) + "]": "line 1: the file is over the limit of 50000 tables and lists",
		"a=[" + strings.Repeat("1,", 500_000) + "]":  "line 1: the file is over the limit of 100000 keys and items",
	} {
		_, err := tomlfile.Parse([]byte(text))
		if fault, ok := errors.AsType[*tomlfile.Error](err); !ok || !fault.OverLimit || err.Error() != want {
			t.Errorf("%.20s: got %v, want %s", text, err, want)
		}
	}
}
