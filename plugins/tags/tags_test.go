package tags_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/plugins/tags"
)

func TestAddShowListRemove(t *testing.T) {
	s := bottest.New(t, tags.Plugin{})
	alice, bob := s.As("alice"), s.As("bob")
	bob.Say("!tag list").Want("This server has no tags yet.")
	alice.Say("!tag add rules Be \"kind\".\n2. No spam").Want("Saved tag `rules`.")
	bob.Say("!tag add rules Mine now").Want("There is already a tag `rules`. Choose another name.")
	s.Restart(0)
	bob.Say("!tag show rules").Want("Be \"kind\".\n2. No spam")
	bob.Slash("tag list", nil).Want("Tags (1)\n`rules` by @alice")
	alice.Say("!tag remove rules").Want("Removed tag `rules`.")
	bob.Say("!tag show rules").Want("There is no tag `rules` here.")
	bob.Say("!tag remove rules").Want("There is no tag `rules` here.")
}

func TestANameReadsAsItLooks(t *testing.T) {
	alice := bottest.New(t, tags.Plugin{}).As("alice")
	alice.Say(`!tag add "Café Menu" soup`).Want("Saved tag `café menu`.")
	for _, spelling := range []string{"CAFÉ  menu", "cafe\u0301 menu", "ｃａｆé\u3000menu", "ca\u200bfé menu"} {
		alice.Slash("tag show", map[string]string{"name": spelling}).Want("soup")
	}
	for _, bad := range []string{"@bob", "a`b", "\u200b", strings.Repeat("x", 33)} {
		if got := alice.Slash("tag add", map[string]string{"name": bad, "text": "x"}); got.Outcome != framework.OutcomeUsage {
			t.Errorf("the name %q gave %q", bad, got.Text())
		}
	}
}

func TestRemovingAnothersTagNeedsANode(t *testing.T) {
	s := bottest.New(t, tags.Plugin{})
	s.As("alice").Say("!tag add faq Read the pins")
	s.As("dave").Say("!pm add tags.command.* * @Mods allow")
	s.As("carol").Say("!tag remove faq").Want("You need tags.manage to remove another member's tag.")
	s.As("dave").Say("!pm add tags.manage * @Mods allow")
	s.As("carol").Say("!tag remove faq").Want("Removed tag `faq`.")
}

func TestLimitOfAMember(t *testing.T) {
	for rule, want := range map[string]struct {
		saved   int
		refusal string
	}{
		"":                  {25, "Your tag limit is 25, and you own 25."},
		"--meta limit=2":    {2, "Your tag limit is 2, and you own 2."},
		"--meta limit=30":   {30, "Your tag limit is 30, and you own 30."},
		"--meta limit=0":    {0, "Your limit is 0 tags here"},
		"--meta limit=-1":   {0, "has the limit `-1`"},
		"--meta limit=many": {0, "has the limit `many`"},
	} {
		s := bottest.New(t, tags.Plugin{})
		s.As("dave").Say("!pm add tags.command.tag.add * * allow " + rule)
		for i := range want.saved {
			s.As("alice").Say(fmt.Sprintf("!tag add t%d x", i)).WantContains("Saved")
		}
		s.As("alice").Say("!tag add more x").WantContains(want.refusal)
		s.As("dave").Say("!tag add admins are exempt").WantContains("Saved")
	}
}

func TestTextHasALimit(t *testing.T) {
	alice := bottest.New(t, tags.Plugin{}).As("alice")
	alice.Say("!tag add long " + strings.Repeat("界", 2001)).WantContains("2000")
	alice.Say("!tag add long " + strings.Repeat("界", 2000)).WantContains("Saved")
}

func TestPagesAndCompletion(t *testing.T) {
	dave := bottest.New(t, tags.Plugin{}).As("dave")
	for i := range 30 {
		dave.Say(fmt.Sprintf("!tag add t%02d x", i))
	}
	dave.Say("!tag list").WantContains("Tags (30)", "`t24`", "[Next]")
	dave.Press("Next").WantContains("`t25`", "`t29`")
	if got := dave.Complete("tag show", "name", "29"); len(got) != 1 || got[0].Value != "t29" {
		t.Errorf("completed to %v", got)
	}
}

func TestTagsStayInTheirGuild(t *testing.T) {
	s := bottest.NewWith(t, bottest.Options{Plugins: []framework.Plugin{tags.Plugin{}}, SecondGuild: true})
	alice := s.As("alice")
	alice.Say("!tag add secret 42")
	alice.In("#games").Say("!tag show secret").Want("42")
	alice.In("#lobby").Say("!tag show secret").Want("There is no tag `secret` here.")
	alice.In("dm").Say("tag show secret").WantContains("needs a server")
}

func TestABlankTagIsRefused(t *testing.T) {
	alice := bottest.New(t, tags.Plugin{}).As("alice")
	alice.Say(`!tag add x " "`).WantContains("cannot be blank")
	alice.Say("!tag list").Want("This server has no tags yet.")
}

func TestAnEmojiNameStaysWhole(t *testing.T) {
	alice := bottest.New(t, tags.Plugin{}).As("alice")
	alice.Say("!tag add 👩\u200d💻a\u200db code").Want("Saved tag `👩\u200d💻ab`.")
	alice.Say("!tag show 👩\u200d💻AB").Want("code")
}

func TestANameMatchesAsAPhoneTypesIt(t *testing.T) {
	alice := bottest.New(t, tags.Plugin{}).As("alice")
	alice.Say("!tag add it's--so yes")
	alice.Say("!tag show it’s—so").Want("yes")
}

func TestATagIsShownByItsNameAloneUnderTheNodeOfShow(t *testing.T) {
	s := bottest.New(t, tags.Plugin{})
	alice := s.As("alice")
	alice.Say("!tag add rules Be kind.")
	alice.Say(`!tag add "house rules" No shoes.`)
	alice.Say("!tag add edit Named like a subcommand.")
	alice.Say("!tag Rules").Want("Be kind.")
	alice.Say(`!tag "house rules"`).Want("No shoes.")
	alice.Say("!tag show 「house rules」").Want("No shoes.")
	alice.Say("!tag show edit").Want("Named like a subcommand.")
	alice.Say("!tag nothing").Want("There is no tag `nothing` here.")
	alice.Say("!tag").WantContains("needs one of these")
	s.As("dave").Say("!pm add tags.command.tag.show * * deny")
	alice.Say("!tag rules").WantContains("You need tags.command.tag.show")
}

func TestEditingAliasesAndSearch(t *testing.T) {
	s := bottest.New(t, tags.Plugin{})
	alice, bob := s.As("alice"), s.As("bob")
	alice.Say("!tag add rules Be kind.")
	bob.Say("!tag add faq Ask away.")
	bob.Say("!tag edit rules Be rude.").WantContains("You need tags.manage")
	bob.Say("!tag alias r rules").WantContains("You need tags.manage")
	alice.Say("!tag alias faq rules").WantContains("already a tag `faq`")
	alice.Say("!tag alias law rules").Want("`law` now shows the tag `rules`.")
	alice.Say("!tag alias 规则 law").Want("`规则` now shows the tag `rules`.")
	bob.Say("!tag add law Mine.").WantContains("already a tag `law`")
	alice.Say("!tag edit law Be very KIND.")
	bob.Say("!tag 规则").Want("Be very KIND.")
	bob.Say("!tag search very kind").Want("Tags (1)\n`rules` = `law` = `规则` by @alice")
	bob.Say("!tag search FA").Want("Tags (1)\n`faq` by @bob")
	bob.Say("!tag search zebra").Want("No tag has `zebra` in its name or text.")

	alice.Say("!tag remove law").Want("Removed the alias `law`. The tag `rules` stays.")
	alice.Say("!tag remove rules").Want("Removed tag `rules`.")
	bob.Say("!tag add rules Bob's.")
	bob.Say("!tag 规则").WantContains("no tag")
	for i := range 10 {
		bob.Say(fmt.Sprintf("!tag alias a%d faq", i)).WantContains("now shows")
	}
	bob.Say("!tag alias more faq").WantContains("10 aliases at most")

	s.As("dave").Say(`!pm add "tag add" * @bob deny`)
	s.As("dave").Say(`!pm add "tag list" * @bob deny`)
	bob.Say("!tag edit faq Spam.").WantContains("You need tags.command.tag.add")
	bob.Say("!tag search a").WantContains("You need tags.command.tag.list")
}

func png(size int) framework.File {
	return framework.File{Name: "map.png", Data: append([]byte("\x89PNG\r\n\x1a\n"), make([]byte, size-8)...)}
}

func TestAPictureIsKeptItself(t *testing.T) {
	s := bottest.New(t, tags.Plugin{})
	alice := s.As("alice")
	alice.Say("!tag add map The route:", png(100)).Want("Saved tag `map`.")
	alice.Slash("tag add", map[string]string{"name": "bare"}, png(50)).Want("Saved tag `bare`.")
	s.Restart(48 * time.Hour)
	alice.Say("!tag map").Want("The route:\n[file tag.png, 100 bytes]")
	alice.Say("!tag bare").Want("[file tag.png, 50 bytes]")
	alice.Say("!tag edit map The new route:")
	alice.Say("!tag map").Want("The new route:\n[file tag.png, 100 bytes]")
	alice.Say("!tag edit map", framework.File{Name: "SPOILER_a.png", Data: png(200).Data})
	alice.Say("!tag map").Want("The new route:\n[file SPOILER_tag.png, 200 bytes]")
	alice.Say("!tag remove map")
	alice.Say("!tag add map Lost.")
	alice.Say("!tag map").Want("Lost.")

	alice.Say("!tag add two Look", png(9), png(9)).WantContains("one picture")
	alice.Say("!tag add exe Run", framework.File{Name: "a.png", Data: []byte("MZ")}).WantContains("is no PNG")
	alice.Say("!tag add big", png(4<<20+1)).WantContains("4 MiB at most")
	for i := range 3 {
		alice.Say(fmt.Sprintf("!tag add p%d", i), png(4<<20)).WantContains("Saved")
	}
	alice.Say("!tag add full", png(4<<20)).WantContains("room for 16 MiB")
	alice.Say("!tag full").WantContains("no tag")
	for i := range 12 {
		s.As("dave").Say(fmt.Sprintf("!tag add d%d", i), png(4<<20)).WantContains("Saved")
	}
	s.As("dave").Say("!tag add full", png(4<<20)).WantContains("room for 64 MiB")
}
