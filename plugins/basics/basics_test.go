package basics_test

import (
	"regexp"
	"testing"
	"time"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/plugins/basics"
)

func TestAnswers(t *testing.T) {
	alice := bottest.New(t, basics.Plugin{}).As("alice")
	for line, want := range map[string]string{
		"!ping":                     "Pong!",
		"!echo a\nb":                "a\nb",
		`!echo C:\new\\dir \d+`:     `C:\new\\dir \d+`,
		`!echo -1 is "cold`:         `-1 is "cold`,
		"!args":                     `[]`,
		"!args “red fox” b":         `["red fox","b"]`,
		`!args --dry-run -1 a&b ""`: `["--dry-run","-1","a&b",""]`,
		`!args island send <#42> "你好\n \"世界\""`: `["island","send","<#42>","你好\n \"世界\""]`,
	} {
		alice.Say(line).Want(want)
	}
	alice.Slash("args", map[string]string{"arguments": `"a b" c`}).Want(`["a b","c"]`)
}

func TestEchoNeedsText(t *testing.T) {
	alice := bottest.New(t, basics.Plugin{}).As("alice")
	alice.Say("!echo").WantContains("Usage")
}

func TestEchoPingsNobody(t *testing.T) {
	result := bottest.New(t, basics.Plugin{}).As("alice").Say("!echo @everyone @Mods @bob")
	result.Want("@everyone @Mods @bob")
	if reply := result.Replies[0]; len(reply.PingUsers)+len(reply.PingRoles) > 0 {
		t.Errorf("the reply pings: %+v", reply)
	}
}

func TestRollStaysWithinItsSides(t *testing.T) {
	s := bottest.New(t, basics.Plugin{})
	valid, seen := regexp.MustCompile(`^You rolled [12]\.$`), map[string]bool{}
	for range 64 {
		text := s.As("alice").Say("!roll 2").Text()
		if !valid.MatchString(text) {
			t.Fatalf("got %q", text)
		}
		seen[text] = true
		s.Advance(3 * time.Second)
	}
	if len(seen) != 2 {
		t.Errorf("64 rolls gave only %v", seen)
	}
}

func TestRollCooldown(t *testing.T) {
	s := bottest.New(t, basics.Plugin{})
	s.As("alice").Say("!roll 1").WantContains("sides")
	s.As("alice").Say("!roll").WantContains("You rolled")
	s.Advance(2 * time.Second)
	if got := s.As("alice").Say("!roll").Outcome; got != framework.OutcomeCooldown {
		t.Errorf("a roll after two seconds ended in %q", got)
	}
	s.As("bob").Say("!roll").WantContains("You rolled")
}

func TestSay(t *testing.T) {
	s := bottest.NewWith(t, bottest.Options{Plugins: []framework.Plugin{basics.Plugin{}}, SecondGuild: true})
	carol, dave := s.As("carol"), s.As("dave")
	carol.Say("!say #games hi").Want("You need basics.command.say to use say.")
	dave.Say("!pm add basics.command.say * @Mods allow")

	result := carol.Say("!say #games hi")
	result.Want("hi\nPosted in #games.")
	if got := result.Replies[0].ChannelID; got != s.ID("#games") {
		t.Errorf("posted in channel %s", got)
	}
	carol.Say("!say #announcements hi").Want("You cannot write in #announcements. Choose a channel where you can.")
	dave.Say("!say #announcements hi").Want("hi\nPosted in #announcements.")
	dave.Say("!say Community hi").Want("That is a category. Choose a channel in it.")
	if result := dave.Say("!say #lobby hi"); len(result.Replies) != 1 || result.Outcome == framework.OutcomeOK {
		t.Errorf("posted in another guild: %s", result.Text())
	}
}

func TestBlankTextIsRefusedWithAReason(t *testing.T) {
	dave := bottest.New(t, basics.Plugin{}).As("dave")
	for _, line := range []string{`!echo ""`, `!echo " \n"`, `!say #games " "`} {
		dave.Say(line).WantContains("the text is blank")
	}
}
