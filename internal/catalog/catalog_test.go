package catalog_test

import (
	"strings"
	"testing"
	"testing/fstest"

	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"

	"github.com/usher-bot/usher/internal/catalog"
	"github.com/usher-bot/usher/internal/phrase"
)

// poedit has what that editor writes: a wrapped header, comments, a fuzzy entry
// with its former text, and obsolete entries.
const poedit = `# A comment.
#, fuzzy
msgid ""
msgstr ""
"Content-Type: text/plain; charset=UTF-8\n"
"Plural-Forms: nplurals=3; plural=(n%10==1 && n%100!=11 ? 0 : n%10>=2 && "
"n%10<=4 && (n%100<12 || n%100>14) ? 1 : 2);\n"
"X-Generator: Poedit 3.4\n"

#: a.go:1
msgid ""
"Saved "
"%s."
msgstr ""
"已保存"
" %s。"

#, fuzzy
#| msgid "Remove"
msgid "Removed"
msgstr "删除"

#, fuzzy
#~ msgid "Gone"
#~ msgstr "没了"

msgid "%d rule"
msgid_plural "%d rules"
msgstr[0] "%d правило"
msgstr[1] "%d правила"
msgstr[2] "%d правил"

msgid "Empty"
msgstr ""

msgctxt "typed"
msgid "help"
msgstr "帮助 幫助"
`

func domain(t *testing.T, files map[string]string) *catalog.Domain {
	t.Helper()
	d, folder := catalog.NewDomain(), fstest.MapFS{}
	for name, text := range files {
		folder[name] = &fstest.MapFile{Data: []byte(text)}
	}
	if problems := d.Add(folder); problems != nil {
		t.Fatal(problems)
	}
	return d
}

func TestACatalogLoadsAsEditorsSaveIt(t *testing.T) {
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(poedit)
	for name, text := range map[string]string{
		"plain": poedit, "UTF-16": wide, "no last line end": strings.TrimSpace(poedit),
		"Windows": "\ufeff" + strings.ReplaceAll(poedit, "\n", "\r\n"),
	} {
		d := domain(t, map[string]string{"locales/zh_CN.po": text})
		rules := func(n int) phrase.Phrase { return phrase.Plural("%d rule", "%d rules", n, n) }
		all := phrase.Commas([]phrase.Phrase{
			phrase.New("Saved %s.", "x"), phrase.New("Removed"), phrase.New("Empty"), phrase.New("help"), rules(21), rules(3), rules(11),
		})
		got := all.Translate(d.For("zh").Translator()) + " " + strings.Join(d.Typed("help"), "/")
		if want := "已保存 x。, Removed, Empty, help, 21 правило, 3 правила, 11 правил 帮助/幫助"; got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}

func TestABrokenCatalogNamesItsLine(t *testing.T) {
	legacy, _ := simplifiedchinese.GBK.NewEncoder().String("msgid \"a\"\nmsgstr \"中文\"")
	for text, want := range map[string]string{
		"msgid \"a\"\nmsgstr “b”":                                      "line 2: expected",
		"msgid \"a\"\nmsgstr \"say \"b\"\"":                            "line 2: the text cannot be read",
		"\nmsgid \"a\"\n\nmsgid \"b\"\nmsgstr \"\"":                    "line 4: this is out of place",
		"\nmsgid \"a\"":                                                "line 2: the entry has no msgstr",
		"msgid \"a\"\nmsgstr \"b\"\nmsgid \"a\"\nmsgstr \"c\"":         "line 3: line 1 has the same",
		"\n\nmsgid \"%s of %d\"\nmsgstr \"%d 的 %s\"":                   "line 3: the placeholders",
		"msgid \"%d\"\nmsgstr \"%d%的\"":                                "line 1: the placeholders",
		"msgid \"{{PREFIX}}help\"\nmsgstr \"!help\"":                   "line 1: the placeholders",
		"msgid \"a\"\nmsgid_plural \"b\"\nmsgstr[0] \"c\"":             "line 1: the entry has 1 plural forms",
		"msgid \"\"\nmsgstr \"Plural-Forms: nplurals=2; plural=n%;\"":  "line 1: the header's Plural-Forms",
		"msgid \"\"\nmsgstr \"Plural-Forms: nplurals=1; plural=n>1;\"": "line 1: the header's Plural-Forms",
		legacy: "line 2: this line is not UTF-8",
	} {
		if _, err := catalog.Parse([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestOnlyTheSameLanguageAndWritingMatch(t *testing.T) {
	d := domain(t, map[string]string{"zh-CN.po": "", "pt-BR.po": ""})
	for wish, want := range map[string]string{
		"zh": "zh-CN", "ZH_cn": "zh-CN", "zh-Hans": "zh-CN", "pt": "pt-BR", "en-GB": "en",
		"zh-TW": "", "de": "", "cy": "", "中文": "", "": "",
	} {
		if got, _ := d.Match(wish); got != want {
			t.Errorf("%q matches %q, want %q", wish, got, want)
		}
	}
}

func TestAnEarlierCatalogOverridesEntryByEntry(t *testing.T) {
	d := domain(t, map[string]string{
		"a/zh.po":    "msgid \"one\"\nmsgstr \"壹\"",
		"b/zh-CN.po": "msgid \"one\"\nmsgstr \"一\"\nmsgid \"two\"\nmsgstr \"二\"",
	})
	translate := d.For("de", "zh-CN").Translator()
	if got := phrase.Text(translate, "one") + phrase.Text(translate, "two"); got != "壹二" {
		t.Errorf("got %q, want 壹二", got)
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(poedit))
	f.Fuzz(func(t *testing.T, data []byte) {
		c, err := catalog.Parse(data)
		if err != nil {
			return
		}
		for id := range c.Messages {
			if (catalog.Stack{c}).Translator()(id, "many", len(data)) == "" {
				t.Errorf("%q has an empty translation", id)
			}
		}
	})
}
