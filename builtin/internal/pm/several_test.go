package pm

import (
	"strings"
	"testing"
)

func FuzzExpandBraces(f *testing.F) {
	for _, seed := range []string{"a.{b,c}", "{a,{b,c}}.{d,e}", "}{", "{}", "{{a}", "｛a，b｝", strings.Repeat("{a,b}", 40)} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		texts, err := expandBraces(text)
		if (err == nil) == (len(texts) == 0) || len(texts) > mostExpansions || strings.ContainsAny(strings.Join(texts, ""), "{}") {
			t.Errorf("%q gives %q and %v", text, texts, err)
		}
	})
}
