package filter_test

import (
	"context"
	"testing"
	"time"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/plugins/basics"
	"github.com/usher-bot/usher/plugins/filter"
	"github.com/usher-bot/usher/plugins/tags"
)

func wantDeleted(t *testing.T, result bottest.Result, want bool) {
	t.Helper()
	if result.Deleted != want {
		t.Errorf("deleted: %t, want %t", result.Deleted, want)
	}
}

func TestMute(t *testing.T) {
	s := bottest.New(t, filter.Plugin{}, basics.Plugin{})
	alice := s.As("alice")
	wantDeleted(t, alice.Say("hello https://example.com"), false)
	s.As("dave").Say("!pm add filter.chat #games @alice deny --for 1h")

	muted := alice.In("#chess").Say("!ping")
	muted.Want("")
	wantDeleted(t, muted, true)
	wantDeleted(t, alice.Say("hello"), false)
	wantDeleted(t, s.As("bob").In("#games").Say("hello"), false)
	alice.In("#games").Say("!help").WantContains("help")
	s.Advance(time.Hour + time.Second)
	alice.In("#games").Say("!ping").Want("Pong!")
}

func TestLeavesDMsAlone(t *testing.T) {
	s := bottest.New(t, filter.Plugin{}, basics.Plugin{})
	s.As("operator").Say("!pm add filter.chat * @alice deny --global")
	wantDeleted(t, s.As("alice").Say("hello"), true)
	s.As("alice").In("dm").Say("ping").Want("Pong!")
}

func TestALinkEditedIn(t *testing.T) {
	s := bottest.New(t, filter.Plugin{})
	s.As("dave").Say("!pm add filter.links * * deny")
	alice := s.As("alice")
	wantDeleted(t, alice.Say("look"), false)
	s.Advance(time.Hour)
	wantDeleted(t, alice.Edit("look here"), false)
	wantDeleted(t, alice.Edit("look at example.com"), true)
	wantDeleted(t, s.As("dave").Say("example.com"), false)
}

func TestWhatCountsAsALink(t *testing.T) {
	s := bottest.New(t, filter.Plugin{})
	s.As("dave").Say("!pm add filter.links * * deny")
	for _, text := range []string{
		"https://example.test", "HTTP://EXAMPLE.TEST/x", "<https://example.test>", "[free](https://example.test)",
		"steam://run/1", "www.example.test", "see example.com.", "discord.gg/abc", "t.me/abc", "youtu.be/abc", "192.0.2.1:8080",
		"hxxps://example.test", "h t t p s : / / example . com", "https : // example", "<ht\ntps://example.test>",
		"discord . gg / abc", "discord .gg/abc", "discord. gg/abc", "example dot com", "example[.]com", "example (dot) com",
		"discord。gg/abc", "ｅｘａｍｐｌｅ．ｃｏｍ", "example.c\u200bom", "example.cоm", "example.cöm",
		"example**.**com", "||example||.||com||", `example\.com`, "`example.com`", "见example.com",
	} {
		if !s.As("alice").Say(text).Deleted {
			t.Errorf("%q passed", text)
		}
	}
	for _, text := range []string{
		"Hello. Come in.", "edit main.go and readme.md", "e.g. 3.14 or v1.2.3.4", "node.js/deno", "I use .NET", "and/or 1/2",
		"the dot com boom", "default: // nothing", `log.Info("x")`, "wait...com on", "ok.come here", "こんにちは。元気？", "trust.me", "",
	} {
		if s.As("alice").Say(text).Deleted {
			t.Errorf("%q was deleted", text)
		}
	}
}

func TestTheBotPostsForAMemberOnlyWhatTheyCouldPost(t *testing.T) {
	s := bottest.New(t, filter.Plugin{}, basics.Plugin{}, tags.Plugin{})
	carol, dave := s.As("carol"), s.As("dave")
	carol.Say("!tag add prize https://example.com/prize")
	dave.Say("!pm add say * @Mods allow")
	dave.Say("!pm add filter.links #general * deny")
	const refusal = "You may not post links in #general, so I do not post one for you."
	carol.Slash("echo", map[string]string{"text": "https://example.com/prize"}).Want(refusal)
	carol.Slash("args", map[string]string{"arguments": "https://example.com/prize"}).Want(refusal)
	carol.Say("!tag show prize").Want(refusal)
	carol.In("#games").Say("!say #general https://example.com/prize").Want(refusal)
	carol.In("#games").Say("!tag show prize").Want("https://example.com/prize")
	carol.Say("!echo no link").Want("no link")

	dave.Say("!pm add filter.chat * @carol deny")
	carol.Slash("echo", map[string]string{"text": "hi"}).Want("You may not chat in #general, so I do not post there for you.")
	carol.Say("!language me zh")
	carol.Slash("echo", map[string]string{"text": "hi"}).Want("你不能在 #general 发言，所以我不会替你发。")
	dave.Say("!plugin disable filter")
	carol.Slash("echo", map[string]string{"text": "hi"}).Want("hi")
	s.As("alice").In("#announcements").Slash("echo", map[string]string{"text": "hi"}).WantContains("You cannot write in #announcements")
}

func TestOrdinaryChatStays(t *testing.T) {
	s := bottest.New(t, filter.Plugin{})
	s.As("dave").Say("!pm add filter.links * * deny")
	for text, deleted := range map[string]bool{
		"打完了。GG": false, "ok。GG": false, "好的.cn的域名便宜": false, "red dot site is better": false, "polka dot net": false,
		"```cs\nusing System.IO;\nusing System.Net;\n```": false, "using System.IO;": false, "`self.net`": false, "ASP.NET Core": false,
		"socket.io or logger.info": false, "nice.gg": false, "write to bob@example.com": false, "a dot com firm": false,
		"快来example.com领取奖励": true, "快来example.cn领取": true, "example。com": true, "```\nhttps://example.test\n```": true,
		"discord dot gg/abc": true, "https://bob@example.com": true,
	} {
		if s.As("alice").Say(text).Deleted != deleted {
			t.Errorf("%q: want deleted to be %t", text, deleted)
		}
	}
}

func TestAllowedLinksPassAndTheirLookAlikesDoNot(t *testing.T) {
	s := bottest.New(t, filter.Plugin{})
	dave := s.As("dave")
	dave.Say("!pm add filter.links * * deny")
	dave.Say("!plugin set filter domains example.org/path").WantContains("is no domain")
	dave.Say("!plugin set filter domains https://www.Example.org/ go.dev").WantContains("`example.org`, `go.dev`")
	const gif, own = "https://tenor.com/view/cat-gif-1", "https://discord.com/channels/100/401/10001"
	for text, deleted := range map[string]bool{
		gif: false, "<https://media.giphy.com/a.gif>": false, own: false, "see example.org.": false, "看https://docs.example.org/a吧": false,
		"[docs](https://example.org)": false, "https://example.org?q=1": false,
		"https://discord.com/channels/1001/1/2": true, own + "/../../../../invite/x": true, "https://discord.com/invite/x": true,
		"https://tenor.com.evil.test": true, "https://eviltenor.com": true, "https://tenor.com@evil.test": true, "https://tenor.com。evil.test": true,
		"https://tenоr.com/x": true, "https://tenor.com:x@evil.test": true, "https://evil.test/tenor.com": true, "https://tenor.com!@evil.test": true,
		"[" + gif + "](https://evil.test)": true, gif + " evil.com": true, gif + ",https://evil.test": true, gif + "https://evil.test": true,
	} {
		if s.As("alice").Say(text).Deleted != deleted {
			t.Errorf("%q: want deleted to be %t", text, deleted)
		}
	}
	dave.Say("!plugin set filter gifs off")
	dave.Say("!plugin set filter own-links off")
	wantDeleted(t, s.As("alice").Say(gif), true)
	wantDeleted(t, s.As("alice").Say(own), true)
}

func TestOnlyARuleThatIsMeantForItDeletes(t *testing.T) {
	s := bottest.New(t, filter.Plugin{}, basics.Plugin{})
	alice, bob, dave := s.As("alice"), s.As("bob"), s.As("dave")
	dave.Say("!pm add * #general * deny")
	dave.Say("!pm add * #games @Mods deny")
	wantDeleted(t, alice.Say("hello example.com"), false)
	wantDeleted(t, s.As("carol").In("#games").Say("hello"), false)
	alice.Say("!ping").WantContains("You need")

	dave.Say("!pm add * * @bob deny")
	wantDeleted(t, bob.Say("hello"), true)
	wantDeleted(t, bob.In("#games").Say("hello"), true)
	dave.Say("!pm add filter.links * * deny")
	wantDeleted(t, alice.Say("hello example.com"), true)
	wantDeleted(t, alice.Say("hello"), false)

	s.As("operator").Say("!pm add * * * deny --global")
	wantDeleted(t, dave.Say("example.com"), false)
	wantDeleted(t, alice.Say("hello"), false)
}

func TestABlockNeitherDeletesChatNorHidesIt(t *testing.T) {
	s := bottest.New(t, filter.Plugin{})
	s.As("dave").Say("!pm block @alice").WantContains("rule 1")
	wantDeleted(t, s.As("alice").Say("hello example.com"), false)
	s.As("dave").Say("!pm add filter.links * * deny")
	wantDeleted(t, s.As("alice").Say("hello"), false)
	wantDeleted(t, s.As("alice").Say("hello example.com"), true)
}

// calendar provides a condition for as long as it is there.
type calendar struct{ there *bool }

func (calendar) Manifest() framework.Manifest { return framework.Manifest{Name: "calendar"} }

func (c calendar) Setup(h *framework.Host) error {
	if *c.there {
		h.Provide("weekday", func(context.Context, *permissions.Request) (string, error) { return "monday", nil })
	}
	return nil
}

func TestAConditionThatNobodyCanTellDeletesNothing(t *testing.T) {
	there := true
	s := bottest.New(t, filter.Plugin{}, calendar{&there})
	s.As("dave").Say("!pm add filter.chat * * deny --when weekday=monday")
	wantDeleted(t, s.As("alice").Say("hello"), true)
	there = false
	s.Restart(0)
	wantDeleted(t, s.As("alice").Say("hello"), false)
}
