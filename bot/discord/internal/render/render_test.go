package render

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/goccy/go-json"
	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/usher-bot/usher/framework"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.checks", "2000")
	os.Exit(m.Run())
}

func TestSplit(t *testing.T) {
	line, family := strings.Repeat("x", 25), "👩‍👧"
	for name, c := range map[string]struct {
		want []string
		text string
	}{
		"at line ends":  {[]string{line + "\n" + line, line}, line + "\n" + line + "\n" + line},
		"at spaces":     {[]string{line + " " + line, line}, line + " " + line + " " + line},
		"a short block": {[]string{line, "```\n" + line + "\n" + line + "\n```"}, line + "\n```\n" + line + "\n" + line + "\n```"},
		"a long block": {
			[]string{"```go\n" + line + "\n```", "```go\n" + line + "\n```"}, "```go\n" + line + "\n" + line + "\n```",
		},
		"emoji": {[]string{"abc" + strings.Repeat(family, 10), family + family}, "abc" + strings.Repeat(family, 12)},
	} {
		if diff := cmp.Diff(c.want, split(c.text, 60)); diff != "" {
			t.Errorf("%s:\n%s", name, diff)
		}
	}
}

func TestSplitLosesNothingAndLeavesNoBlockOpen(t *testing.T) {
	pieces := rapid.SampledFrom([]string{"\n", "\n\n", " ", "x", "😀", "東京", "\n```\n", "\n```go\n", " ```x", strings.Repeat("y", 70), strings.Repeat(" ", 40)})
	bare := strings.NewReplacer("```go", "", "```x", "x", "`", "", " ", "", "\n", "")
	rapid.Check(t, func(t *rapid.T) {
		text := strings.Join(rapid.SliceOfN(pieces, 0, 60).Draw(t, "text"), "")
		parts := split(text, 100)
		for i, part := range parts {
			if Length(part) > 100 || !utf8.ValidString(part) || strings.TrimSpace(part) == "" || i < len(parts)-1 && openFence(part) >= 0 {
				t.Fatalf("bad part %q of %q", part, parts)
			}
		}
		// The word after a fence is repeated where its block is reopened.
		got, want := bare.Replace(strings.Join(parts, "")), bare.Replace(text)
		if strings.ReplaceAll(got, "x", "") != strings.ReplaceAll(want, "x", "") || len(got) < len(want) {
			t.Fatalf("%q became %q", text, parts)
		}
	})
}

func TestBodies(t *testing.T) {
	const silent = `"allowed_mentions":{"parse":[],"replied_user":false}`
	card := []framework.Embed{{Title: "T", Fields: []framework.Field{{Name: "n", Value: "v"}}, Footer: "f"}}
	for name, c := range map[string]struct {
		reply framework.Reply
		want  string
	}{
		"text":     {framework.Reply{Text: "@everyone"}, `{"content":"@everyone",` + silent + `}`},
		"no embed": {framework.Reply{Text: "a", Embeds: card}, `{"content":"a\n**T**\n**n**\nv\nf",` + silent + `}`},
		"no file": {
			framework.Reply{Files: []framework.File{{Name: "a"}}},
			"{\"content\":\"I need the Attach Files permission here to send `a`.\"," + silent + `}`,
		},
		"pings": {
			framework.Reply{Text: "a", PingUsers: []string{"1", "1", "everyone"}, PingRoles: []string{"2"}},
			`{"content":"a","allowed_mentions":{"parse":[],"users":["1"],"roles":["2"],"replied_user":false}}`,
		},
		"buttons": {
			framework.Reply{Buttons: []framework.Button{{Label: "No", Style: framework.ButtonDanger, ID: "7"}, {Label: "Docs", URL: "https://a.invalid"}}},
			`{"components":[{"type":1,"components":[{"type":2,"style":4,"label":"No","custom_id":"usher:7"},` +
				`{"type":2,"style":5,"label":"Docs","url":"https://a.invalid"}]}],` + silent + `}`,
		},
	} {
		messages, err := Messages(c.reply, Allowed{})
		if got, _ := json.Marshal(messages); err != nil || string(got) != "["+c.want+"]" {
			t.Errorf("%s: got %s, %v; want %s", name, got, err, c.want)
		}
	}
	want := `{"content":"","embeds":[],"components":[],"attachments":[],` + silent + `}`
	if got, _ := json.Marshal(Message{}.Replacement()); string(got) != want {
		t.Errorf("a replacement is %s, want %s", got, want)
	}
}

func TestLargeRepliesAreSpreadOverMessages(t *testing.T) {
	text := func(n int) string { return strings.Repeat("x", n) }
	for name, c := range map[string]struct {
		reply   framework.Reply
		noFiles bool
		want    string // for each message: characters/embeds/files/rows of buttons
	}{
		"just fits":      {reply: framework.Reply{Text: text(2000)}, want: "2000/0/0/0"},
		"two parts":      {reply: framework.Reply{Text: text(2001), Buttons: make([]framework.Button, 6)}, want: "1996/0/0/0 5/0/0/2"},
		"a file":         {reply: framework.Reply{Text: text(9000)}, want: "42/0/1/0"},
		"cut off":        {reply: framework.Reply{Text: text(99000)}, noFiles: true, want: strings.Repeat("1996/0/0/0 ", 9) + "65/0/0/0"},
		"many embeds":    {reply: framework.Reply{Embeds: slices.Repeat([]framework.Embed{{Title: "t"}}, 11)}, want: "0/10/0/0 0/1/0/0"},
		"large embeds":   {reply: framework.Reply{Embeds: slices.Repeat([]framework.Embed{{Description: text(4000)}}, 2)}, want: "0/1/0/0 0/1/0/0"},
		"too long title": {reply: framework.Reply{Embeds: []framework.Embed{{Title: text(300)}}}, want: "304/0/0/0"},
		"one URL twice":  {reply: framework.Reply{Embeds: slices.Repeat([]framework.Embed{{Title: "t", URL: "https://a.invalid"}}, 2)}, want: "0/1/0/0 0/1/0/0"},
		"not a URL":      {reply: framework.Reply{Embeds: []framework.Embed{{Title: "t", URL: "a.invalid"}}}, want: "15/0/0/0"},
		"not an image":   {reply: framework.Reply{Embeds: []framework.Embed{{ImageURL: "a.png"}}}, want: "5/0/0/0"},
		"an own image":   {reply: framework.Reply{Embeds: []framework.Embed{{ImageURL: "attachment://a.png"}}}, want: "0/1/0/0"},
		"a blank embed":  {reply: framework.Reply{Text: "a", Embeds: []framework.Embed{{Description: " \n"}}}, want: "1/0/0/0"},
		"large files":    {reply: framework.Reply{Files: slices.Repeat([]framework.File{{Data: make([]byte, 9<<20)}}, 3)}, want: "0/0/2/0 0/0/1/0"},
		"many files":     {reply: framework.Reply{Files: make([]framework.File, 11)}, want: "0/0/10/0 0/0/1/0"},
	} {
		messages, err := Messages(c.reply, Allowed{Embeds: true, Files: !c.noFiles})
		var shapes []string
		for _, m := range messages {
			shapes = append(shapes, fmt.Sprintf("%d/%d/%d/%d", Length(m.Content), len(m.Embeds), len(m.Files), len(m.Components)))
		}
		if got := strings.Join(shapes, " "); err != nil || got != c.want {
			t.Errorf("%s: got %s, %v; want %s", name, got, err, c.want)
		}
	}
}

func TestWhatDiscordWouldRefuseIsAnError(t *testing.T) {
	for _, reply := range []framework.Reply{
		{}, {Text: " \n"}, {Embeds: []framework.Embed{{}}}, {Buttons: make([]framework.Button, 26)},
		{Buttons: []framework.Button{{URL: "a.invalid"}}}, {Buttons: []framework.Button{{URL: "https://a.invalid/" + strings.Repeat("x", 512)}}},
	} {
		if _, err := Messages(reply, Allowed{Embeds: true}); err == nil {
			t.Errorf("%+v gave no error", reply)
		}
	}
}

func TestAnAttachmentsIDIsASnowflake(t *testing.T) {
	messages, _ := Messages(framework.Reply{Files: []framework.File{{Name: "a"}, {}}}, Allowed{Files: true})
	const want = `[{"id":"0","filename":"a"},{"id":"1","filename":"file"}]`
	if got, _ := json.Marshal(messages[0].Attachments); string(got) != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
