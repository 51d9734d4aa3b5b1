package builtin_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// TestTranscriptsInChineseShowNoEnglish plays every chat again on a Chinese server. What
// is left of an answer without its code, mentions and nodes may hold names alone.
func TestTranscriptsInChineseShowNoEnglish(t *testing.T) {
	notProse := regexp.MustCompile("``.*?``|`[^`]*`|[@#][\\w-]+|\\w+(\\.[\\w*]+)+|--[\\w-]+")
	word := regexp.MustCompile(`[A-Za-z]{2,}`)
	names := strings.Fields("ID TOML MiB Discord English zh CN system toy pm Pretend Second Server The Crew")
	files, err := filepath.Glob("testdata/*.txt")
	if err != nil || len(files) == 0 {
		t.Fatalf("no transcripts: %v", err)
	}
	for _, file := range files {
		t.Run(strings.TrimSuffix(filepath.Base(file), ".txt"), func(t *testing.T) {
			data, err := os.ReadFile(file)
			if err != nil {
				t.Fatal(err)
			}
			s := newServer(t)
			s.As("dave").In("#general").Say("!language zh-CN").WantContains("服务器的语言")
			for _, who := range []string{"operator", "alice", "bob", "carol", "dave"} {
				s.As(who).In("#general").Say("!language me zh-CN") // for DMs, and the other server
			}
			var typed string
			for line := range strings.SplitSeq(play(t, s, strings.ReplaceAll(string(data), ":press Next", ":press 下一页")), "\n") {
				t.Log(line)
				if typedLine.MatchString(line) {
					typed = line
				}
				if line == typed || strings.HasPrefix(line, "//") || strings.HasPrefix(line, "ran ") {
					continue
				}
				for _, english := range word.FindAllString(notProse.ReplaceAllString(line, ""), -1) {
					if !slices.Contains(names, english) && !strings.Contains(typed, english) {
						t.Errorf("%s\nhas %q in: %s", typed, english, line)
						break
					}
				}
			}
		})
	}
}

func TestARefusalHasNoSpacesBetweenChineseWords(t *testing.T) {
	s := newServer(t)
	s.As("dave").Say("!language zh-CN")
	s.As("dave").Say("!pm allow pm @Mods")
	s.As("carol").Say("!pm block *").WantContains("才能屏蔽所有人或")
}
