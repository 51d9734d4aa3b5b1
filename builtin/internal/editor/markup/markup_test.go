package markup_test

import (
	"html"
	"regexp"
	"strings"
	"testing"

	"github.com/usher-bot/usher/builtin/internal/editor/markup"
	"github.com/usher-bot/usher/framework"
)

func names(kind, id string) string { return "<" + kind + id + "!>" }

func TestHTML(t *testing.T) {
	for text, want := range map[string]string{
		"a `*b*` **c**\nd":    "a <code>*b*</code> <strong>c</strong><br>d",
		"<@1> <@&2><#3>":      "<bdi>&lt;@1!&gt;</bdi> <bdi>&lt;@&amp;2!&gt;</bdi><bdi>&lt;#3!&gt;</bdi>",
		`\<@1> \*\*a \q \`:    `&lt;@1&gt; **a \q \`,
		"<@> <#1 `open * <b>": "&lt;@&gt; &lt;#1 `open * &lt;b&gt;",
		"**open":              "<strong>open</strong>",
	} {
		if got := string(markup.HTML(text, names)); got != want {
			t.Errorf("%q gives %q, want %q", text, got, want)
		}
	}
}

func FuzzHTML(f *testing.F) {
	for _, seed := range []string{"<img src=x onerror=alert(1)>", "**`a`** <@&1>", `\`, "# a\n`", "<#1"} {
		f.Add(seed)
	}
	own := regexp.MustCompile(`<code>([^<]*)</code>|<strong>([^<]*)</strong>|<bdi>([^<]*)</bdi>`)
	plain := regexp.MustCompile(`^[ -~]*$`) // Escape turns control characters into spaces
	f.Fuzz(func(t *testing.T, text string) {
		bare := own.ReplaceAllString(strings.ReplaceAll(string(markup.HTML(text, names)), "<br>", "\n"), "$1$2$3")
		if strings.ContainsAny(bare, `<>"'`) || html.UnescapeString(bare) != markup.Text(text, names) {
			t.Errorf("beside its own tags, %q gives %q", text, bare)
		}
		if got := markup.Text(framework.Escape(text), names); plain.MatchString(text) && got != text {
			t.Errorf("the name %q shows as %q", text, got)
		}
	})
}
