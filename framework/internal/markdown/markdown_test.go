package markdown_test

import (
	"testing"

	"github.com/usher-bot/usher/framework/internal/markdown"
)

func TestTextStaysText(t *testing.T) {
	for _, c := range []struct{ got, want string }{
		{markdown.Code("a`b\nc"), "`aˋb c`"},
		{markdown.Code(""), "` `"},
		{markdown.Escape("# *a* <@1>\u202e"), `\# \*a\* \<@1>`},
		{markdown.Word("<@12>."), "<@12>"},
		{markdown.Word("<@everyone>"), "`<@everyone>`"},
	} {
		if c.got != c.want {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
}
