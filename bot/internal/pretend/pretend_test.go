package pretend

import (
	"errors"
	"testing"
	"time"

	"github.com/usher-bot/usher/framework"
)

func TestPick(t *testing.T) {
	names := New(Watcher{}).Names()
	for typed, want := range map[string]string{
		"@alice, @MODS\t#games":           "<@201>, <@&302>\t<#402>",
		"a@alice @alicex @everyone #nope": "a@alice @alicex @everyone #nope",
		"` @alice` ```\n@bob\n``` @bob":   "` @alice` ```\n@bob\n``` <@202>",
	} {
		if got := names.Pick(typed); got != want {
			t.Errorf("Pick(%q) = %q, want %q", typed, got, want)
		}
	}
}

func TestShow(t *testing.T) {
	names, now := New(Watcher{}).Names(), time.Unix(1_000_000, 5e8)
	for text, want := range map[string]string{
		"<@201> <@!202> <@&302> <@&100> <#421>":      "@alice @bob @Mods @everyone #chess",
		"<@9> `<@201>` \\<@201> C:\\new **b**":       "<@9> `<@201>` \\<@201> C:\\new **b**",
		"<t:1000090:R> <t:1003599:R> <t:999990:R>":   "in 1m30s in 1h 10s ago",
		"<t:1000000:R> <t:0> <t:9999999999999999:R>": "just now 1970-01-01 00:00 UTC <t:9999999999999999:R>",
	} {
		if got := names.Show(text, now); got != want {
			t.Errorf("Show(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestRender(t *testing.T) {
	got := New(Watcher{}).Names().Render(framework.Reply{
		Text: "Hi <@201>",
		Embeds: []framework.Embed{{
			Title: "Score", Description: "a\nb", Footer: "end",
			Fields: []framework.Field{{Name: "Best", Value: "<@202>"}, {Name: "Rest", Value: "x\ny"}},
		}},
		Files:   []framework.File{{Name: "a.txt", Data: []byte("<@201>\n")}, {Name: "a.png", Data: []byte{0x89, 0}}},
		Buttons: []framework.Button{{Label: "Next"}, {Label: "Docs", URL: "https://example.test"}},
	}, time.Time{})
	const want = `Hi @alice
| Score
| a
| b
| Best: @bob
| Rest:
| x
| y
| end
[file a.txt, 7 bytes]
<@201>
[file a.png, 2 bytes]
[Next] [Docs](https://example.test)`
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestAdapterKeepsGuildsApart(t *testing.T) {
	server := New(Watcher{})
	server.AddSecondGuild()
	bot := server.AddBot("main")
	if _, err := bot.Channel(t.Context(), secondGuildID, GeneralID); !errors.Is(err, framework.ErrNotFound) {
		t.Errorf("a channel of another guild gave %v", err)
	}
	for guildID, want := range map[string]int{GuildID: 0, secondGuildID: 1, "": 0} {
		if bob, err := bot.Member(t.Context(), guildID, "@Bob"); err != nil || len(bob.Roles) != want {
			t.Errorf("in guild %q, bob is %+v, %v", guildID, bob, err)
		}
	}
}

func TestSendRefusesWhatDiscordWould(t *testing.T) {
	posts := 0
	bot := New(Watcher{Posted: func(Post) error { posts++; return nil }}).AddBot("main")
	for _, channelID := range []string{"", "7", "general", communityID, "5999"} {
		if _, err := bot.Send(t.Context(), channelID, framework.Reply{Text: "x"}); !errors.Is(err, framework.ErrNotFound) {
			t.Errorf("a send to %q gave %v", channelID, err)
		}
	}
	if _, err := bot.Send(t.Context(), GeneralID, framework.Reply{}); err == nil {
		t.Error("an empty reply was sent")
	}
	first, _ := bot.Send(t.Context(), GeneralID, framework.Reply{Text: "x", Key: "k"})
	if again, _ := bot.Send(t.Context(), GeneralID, framework.Reply{Text: "x", Key: "k"}); again != first || posts != 1 {
		t.Errorf("one key gave %d posts, with the IDs %q and %q", posts, first, again)
	}
}
