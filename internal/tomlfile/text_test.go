package tomlfile

import (
	"maps"
	"testing"
)

func TestPastedSpacesCountOnlyInsideStrings(t *testing.T) {
	const text = "\u00a0\u00a0a\u00a0=\u3000'1\u00a0'\u200b # it's\n" +
		"\u200eb\u2009= \"\\\"#\u200d\"\u202f\n" +
		"c = \"\"\"\n\u00a0\"\n\u00a0\"\"\"\"\u00a0\n" +
		"d\u00a0= '''x\n\u00a0'''\n"
	file, err := Parse([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	var got map[string]string
	want := map[string]string{"a": "1\u00a0", "b": "\"#\u200d", "c": "\u00a0\"\n\u00a0\"", "d": "x\n\u00a0"}
	if err := file.Decode(&got); err != nil || !maps.Equal(got, want) {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}
