package builtin_test

import (
	"cmp"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	gocmp "github.com/google/go-cmp/cmp"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

// messageLimit is the most characters that Discord takes in one message.
const messageLimit = 2000

var (
	typedLine = regexp.MustCompile(`^(operator|alice|bob|carol|dave)(?: in (\S+))?> (.*)$`)
	changing  = regexp.MustCompile(`^!?(pm (allow|deny|block|unblock|reset|add|set|remove|delete|undo|import|group (create|set|rename|delete|add|remove))|` +
		`(permission|perm|权限) (update|permit|cancel|cancelall)|plugin (enable|disable|on|off)|prefix \S+)( |$)`)
	// changingInChinese holds what the Chinese transcript changes things with.
	changingInChinese = regexp.MustCompile(`^\S+ (中文|添加|设置|撤销|移除|屏蔽|允许|拒绝|解除屏蔽|用户组 (创建|添加|删除))( |$)`)
)

// TestTranscripts plays the chats in testdata, each on a fresh server. A line
// such as "dave in #games> !ping" is typed, one that begins with // is a remark,
// and the rest are the exact answers. ":wait 1h" moves the clock, and ":press
// Next" presses a button. UPDATE_TRANSCRIPTS=1 writes the answers anew.
func TestTranscripts(t *testing.T) {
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
			want := strings.ReplaceAll(string(data), "\r\n", "\n")
			got := play(t, newServer(t), want)
			if os.Getenv("UPDATE_TRANSCRIPTS") != "" {
				if err := os.WriteFile(file, []byte(got), 0o600); err != nil {
					t.Fatal(err)
				}
			} else if diff := gocmp.Diff(want, got); diff != "" {
				t.Errorf("-want +got:\n%s", diff)
			}
		})
	}
}

func play(t *testing.T, s *bottest.Server, transcript string) string {
	var out strings.Builder
	for line := range strings.SplitSeq(transcript, "\n") {
		if strings.HasPrefix(line, "//") {
			out.WriteString("\n" + line + "\n")
		}
		if typed := typedLine.FindStringSubmatch(line); typed != nil {
			out.WriteString(line + "\n")
			result := act(t, s, s.As(typed[1]).In(cmp.Or(typed[2], "#general")), typed[3])
			wantFitForDiscord(t, result)
			if text := result.Text(); text != "" {
				out.WriteString(text + "\n")
			} else if result.Outcome == framework.OutcomeUsage || result.Outcome == framework.OutcomeDenied && !isBlocked(t, s, typed[1]) {
				t.Errorf("%s: too many refusals in a row to be answered; add a :wait", line)
			}
		}
	}
	return strings.TrimPrefix(out.String(), "\n")
}

// isBlocked reports whether a block is for this member or for everyone, whom the bot
// then does not answer.
func isBlocked(t *testing.T, s *bottest.Server, who string) bool {
	rules, err := s.Permissions().Rules(t.Context(), scopeOf(s.ID("guild")))
	return err == nil && slices.ContainsFunc(rules, func(r permissions.Rule) bool {
		return r.Block && (r.Subject.ID == "" || r.Subject.ID == s.ID("@"+who))
	})
}

func act(t *testing.T, s *bottest.Server, chat bottest.Chat, text string) bottest.Result {
	switch verb, rest, _ := strings.Cut(text, " "); verb {
	case ":press":
		return chat.Press(rest)
	case ":wait":
		length, err := time.ParseDuration(rest)
		if err != nil {
			t.Fatal(err)
		}
		return s.Advance(length)
	}
	if (changing.MatchString(text) || changingInChinese.MatchString(text)) && !strings.Contains(text, "dry-run") && !strings.Contains(text, "--预览") {
		return rehearse(t, s, chat, text)
	}
	before := stored(t, s)
	result := chat.Say(text)
	if stored(t, s) != before {
		t.Errorf("%s wrote to the store", text)
	}
	return result
}

// rehearse makes a change after a dry run of it, which must write nothing and
// foretell the answer. A change that is refused must write nothing either.
func rehearse(t *testing.T, s *bottest.Server, chat bottest.Chat, text string, files ...framework.File) bottest.Result {
	t.Helper()
	before := stored(t, s)
	tried := chat.Say(text+" --dry-run", files...)
	wantFitForDiscord(t, tried)
	if stored(t, s) != before {
		t.Errorf("a dry run of %s wrote to the store", text)
	}
	made := chat.Say(text, files...)
	if made.Outcome != tried.Outcome {
		t.Errorf("%s: the dry run was %s, and the real one %s", text, tried.Outcome, made.Outcome)
	}
	if made.Outcome != framework.OutcomeOK {
		if stored(t, s) != before {
			t.Errorf("%s was refused, but wrote to the store", text)
		}
		return made
	}
	if !strings.Contains(tried.Text(), "预览：未作任何更改。\n") {
		tried.WantContains("Dry run: nothing was changed.\n")
	}
	foretell := strings.NewReplacer("Added", "Would add", "Updated", "Would update", "Removed", "Would remove", "Undid", "Would undo", "Renamed", "Would rename",
		"已添加", "将添加", "已更新", "将更新", "已移除", "将移除", "已把", "将把", "已撤销", "将撤销")
	for line := range strings.SplitSeq(made.Text(), "\n") {
		if foretold := foretell.Replace(line); foretold != line || strings.HasPrefix(line, "Warning") || strings.HasPrefix(line, "警告") {
			tried.WantContains(foretold)
		}
	}
	return made
}

// wantFitForDiscord checks what holds for every answer of a built-in.
func wantFitForDiscord(t *testing.T, r bottest.Result) {
	t.Helper()
	if r.Outcome == framework.OutcomeError || r.Outcome == framework.OutcomePanic {
		t.Errorf("outcome %s: %s", r.Outcome, r.Text())
	}
	for _, reply := range r.Replies {
		if len(reply.PingUsers)+len(reply.PingRoles) > 0 {
			t.Errorf("this pings someone: %s", reply.Text)
		}
		if n := utf8.RuneCountInString(reply.Text); n > messageLimit {
			t.Errorf("an answer of %d characters: %s", n, reply.Text)
		}
	}
}
