package builtin_test

import (
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/framework"
)

// inline is a plugin whose Setup is a function, and whose user tier everyone holds.
type inline struct {
	name     string
	catalogs map[string]string
	setup    func(*framework.Host)
}

func (p inline) Manifest() framework.Manifest {
	catalogs := fstest.MapFS{}
	for name, text := range p.catalogs {
		catalogs[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return framework.Manifest{Name: p.name, Grants: framework.ForEveryone(p.name + ".command.user*"), Catalogs: catalogs}
}

func (p inline) Setup(h *framework.Host) error { p.setup(h); return nil }

const greeterInChinese = `
msgid "Hello, %s!"
msgstr "你好，%s！"
msgid "Say hello"
msgstr "打个招呼"
msgid "How to say it"
msgstr "语气"
msgid "Not to %s."
msgstr "不能对 %s。"
msgid "Tick"
msgstr "滴答"
msgctxt "typed"
msgid "hello"
msgstr "你好"
msgctxt "typed"
msgid "loud"
msgstr "大声"
`

func greeter() inline {
	type args struct {
		Tone string `arg:"tone" choices:"soft,loud" help:"How to say it"`
		Name string `arg:"name,rest"`
	}
	catalogs := map[string]string{"zh-CN.po": greeterInChinese, "de.po": "msgid \"Hello, %s!\"\nmsgstr \"Hallo, %s!\""}
	return inline{"greeter", catalogs, func(h *framework.Host) {
		h.Command(framework.Typed(framework.Metadata{Name: "hello", Description: "Say hello"}, func(c *framework.Context, a args) error {
			if a.Tone == "loud" {
				return framework.UserErrorf("Not to %s.", a.Name)
			}
			return c.Replyf("Hello, %s!", a.Name)
		}))
		h.Schedule(framework.Timer{Every: time.Hour, EachGuild: func(s *framework.Scope) error {
			_, err := s.Send("401", framework.Reply{Text: s.T("Tick")})
			return err
		}})
	}}
}

func TestAMembersLanguageGoesBeforeTheServers(t *testing.T) {
	s := bottest.New(t, greeter())
	alice, bob, dave := s.As("alice"), s.As("bob"), s.As("dave")
	alice.Say("!language zh").WantContains("You need system.command.language.set", "`!language me zh`")
	dave.Say("!language zh_cn --dry-run").WantContains("would be 简体中文 (`zh-CN`)")
	alice.Say("!hello soft Ann").Want("Hello, Ann!")
	dave.Say("!language 中文").WantContains("简体中文 (`zh-CN`)")
	alice.Say("!hello soft Ann").Want("你好，Ann！")
	s.Advance(time.Hour).Want("滴答")

	bob.Say("!language me English").Want("I now answer you in English (`en`).")
	s.Restart(0)
	bob.Say("!hello soft Ann").Want("Hello, Ann!")
	bob.In("dm").Say("language me klingon").WantContains("I do not speak `klingon`", "`zh-CN`")
	bob.Say("!language").WantContains("The server's language is 简体中文", "I answer you in English")

	// The router has no German, so its own messages pass on to the server's language.
	bob.Say("!language me de")
	bob.Say("!hello soft Ann").Want("Hallo, Ann!")
	bob.Say("!hello").WantContains("缺少 `tone`")
	bob.Say("!language me reset")
	dave.Say("!language reset")
	bob.Say("!hello soft Ann").Want("Hello, Ann!")
}

func TestAPluginsCatalogCoversItsErrorsHelpAndWordsButNotUsersText(t *testing.T) {
	s := bottest.New(t, greeter())
	alice := s.As("alice")
	alice.Say("!你好 大声 Ann").Want("Not to Ann.")
	alice.Say("!language me zh")
	alice.Say("!你好 大声 Tick").Want("不能对 Tick。")
	alice.Say("!hello soft %s%d").Want("你好，%s%d！")
	alice.Say("!help hello").WantContains("打个招呼", "语气")
	alice.Say("!hello").WantContains("（语气）", "用法：")
}

func TestNewBuiltInNamesGiveWayToAPlugins(t *testing.T) {
	s := bottest.New(t, inline{"older", nil, func(h *framework.Host) {
		h.Command(framework.Typed(framework.Metadata{Name: "language", Aliases: []string{"帮助"}, Description: "Its own"},
			func(c *framework.Context, _ struct{}) error { return c.Reply("mine") }))
	}})
	s.As("alice").Say("!language").Want("mine")
	s.As("alice").Say("!帮助").Want("mine")
	s.As("alice").Slash("language", nil).Want("mine")
	s.As("dave").Say("!plugin disable older")
	s.As("alice").Say("!language").Want("")
	s.As("dave").Say("!plugin set system language zh")
	s.As("alice").Say("@main nope").WantContains("没有 `nope` 这条命令")
}

func TestABrokenCatalogLeavesThePluginAnsweringInEnglish(t *testing.T) {
	broken := greeter()
	broken.catalogs = map[string]string{"zh-CN.po": greeterInChinese + "msgid \"%d\"\nmsgstr \"%s\""}
	s := bottest.New(t, broken)
	if logged := s.As("dave").Say("!language zh").Errors; len(logged) != 1 || !strings.Contains(logged[0], "zh-CN.po: line 18") {
		t.Errorf("logged %q, want the file and its line", logged)
	}
	s.As("alice").Say("!hello soft Ann").Want("Hello, Ann!")
}
