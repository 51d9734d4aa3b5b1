package phrase_test

import (
	"errors"
	"fmt"
	"io"
	"testing"

	"github.com/usher-bot/usher/internal/phrase"
)

func chinese(singular, plural string, n int) string {
	if text, ok := map[string]string{
		"%s has %s.": "%[2]s属于%[1]s。", "one rule": "%d 条规则", ", ": "、", "Not saved: %w": "未保存：%w", "full": "已满",
	}[singular]; ok {
		return text
	}
	return phrase.English(singular, plural, n)
}

func TestPhrasesNestAndValuesStayAsTheyAre(t *testing.T) {
	rules := func(n int) phrase.Phrase { return phrase.Plural("one rule", "%d rules", n, n) }
	for _, c := range []struct {
		text             phrase.Worder
		english, chinese string
	}{
		{phrase.New("%s has %s.", "full", rules(1)), "full has one rule.", "1 条规则属于full。"},
		{phrase.New("%s has %s.", "%d%s", rules(2)), "%d%s has 2 rules.", "2 条规则属于%d%s。"},
		{phrase.Commas([]phrase.Phrase{rules(2), phrase.New("full")}), "2 rules, full", "2 条规则、已满"},
		{phrase.Errorf("Not saved: %w", phrase.Errorf("full")), "Not saved: full", "未保存：已满"},
		{phrase.Of(fmt.Errorf("disk: %w", phrase.Errorf("full"))), "disk: full", "disk: full"},
	} {
		if english, translated := c.text.Translate(nil), c.text.Translate(chinese); english != c.english || translated != c.chinese {
			t.Errorf("got %q and %q, want %q and %q", english, translated, c.english, c.chinese)
		}
	}
}

func TestAnErrorWrapsItsCause(t *testing.T) {
	if err := phrase.Errorf("Not saved: %w", io.EOF); !errors.Is(err, io.EOF) {
		t.Errorf("%v does not wrap its cause", err)
	}
}

func TestAPerCentSignInATranslationWithoutValuesStays(t *testing.T) {
	for _, written := range []string{"100%完成", "100%%完成"} {
		if got := phrase.New("All done").Translate(func(string, string, int) string { return written }); got != "100%完成" {
			t.Errorf("%q gave %q", written, got)
		}
	}
}
