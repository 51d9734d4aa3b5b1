package builtin_test

import (
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

// everyScopedCommand holds one valid call of each command that takes --guild.
func everyScopedCommand() []string {
	return []string{
		"pm add toy.* * * deny", "pm set 1 value allow", "pm remove single 1", "pm remove nodes toy.*",
		"pm remove search * *", "pm list", "pm check ping * *", "pm effective *", "pm verbose", "pm nodes",
		"pm group create a", "pm group set a --priority 1", "pm group delete a", "pm group add a 201",
		"pm group remove a 201", "pm group list", "pm group view a", "pm log", "pm undo", "pm export", "pm import",
		"permission listpermissions",
		"plugin list", "plugin enable toy", "plugin disable toy", "prefix", "prefix set ?", "prefix reset",
	}
}

func TestOnlyOwnersReachOtherScopes(t *testing.T) {
	s := newServer(t)
	before := stored(t, s)
	for _, text := range everyScopedCommand() {
		// The answer is the same for a server of which the sender is an admin too,
		// and for one that does not exist.
		for _, guild := range []string{secondGuild, s.ID("guild"), "77"} {
			s.As("dave").Say("!" + text + " --guild " + guild).Want("Only bot owners may use `--guild`.")
		}
		if strings.HasPrefix(text, "pm") || strings.HasPrefix(text, "perm") {
			s.As("dave").Say("!" + text + " --global").Want("Only bot owners may use `--global`.")
		}
	}
	s.As("dave").Slash("pm list", options{"guild": secondGuild}).Want("Only bot owners may use `--guild`.")
	if stored(t, s) != before {
		t.Error("the store changed")
	}
}

func TestAMemberMayRunNoneOfThem(t *testing.T) {
	s := newServer(t)
	for _, text := range everyScopedCommand() {
		s.Advance(time.Minute) // or the refusals would go unanswered
		s.As("bob").Say("!" + text).WantContains("You need system.command.")
	}
}

// An admin gets the same answers whether or not the other server has anything to reveal.
func TestNothingRevealsAnotherServer(t *testing.T) {
	answers := func(s *bottest.Server) (all []string) {
		for _, text := range append(everyScopedCommand(),
			"pm add toy.* 941 * deny", "pm add toy.* lobby * deny", "pm add toy.* * 931 deny", "pm add toy.* * Staff deny",
			"pm add toy.* * role:931 deny", "pm add toy.* * group:hidden deny", "pm group view hidden", "pm list channel 941",
			"pm check hidden.node * @bob", "pm effective @bob", "pm undo 9", "pm verbose off",
			"perm permittedpermissions m100.202", "perm permittedpermissions m100.*", "perm permittedpermissions g100",
		) {
			all = append(all, s.As("dave").Say("@main "+text).Text())
		}
		return all
	}
	busy := newServer(t)
	bob := busy.As("bob").In("#lobby")
	for _, text := range []string{
		"!pm group create hidden", "!pm group add hidden @bob", "!pm add hidden.node #lobby Staff allow",
		"!pm add toy.* * @bob deny", "!plugin disable toy", "!prefix %",
	} {
		wantOutcome(t, bob.Say(text), framework.OutcomeOK)
	}
	put(t, busy, "", permissions.Rule{Node: "toy.*", Place: busy.ID("lobby"), Allow: true})
	put(t, busy, "", permissions.Rule{Node: "toy.*", Subject: permissions.Subject{Kind: permissions.SubjectRole, ID: busy.ID("Staff")}})
	before := export(t, busy, secondGuild)

	want := answers(bottest.New(t, toy()))
	for i, got := range answers(busy) {
		if got != want[i] {
			t.Errorf("with another server:\n%s\nwithout:\n%s", got, want[i])
		}
	}
	if export(t, busy, secondGuild) != before {
		t.Error("the other server's rules changed")
	}
}

func TestVerboseReportsWhereItWasAskedAndNotForEver(t *testing.T) {
	s := newServer(t)
	s.As("dave").In("#announcements").Say("!pm verbose")
	var reports []string
	for range 110 {
		for _, reply := range s.As("alice").Say("!ping").Replies {
			if reply.ChannelID == s.ID("announcements") {
				reports = append(reports, reply.Text)
			}
		}
	}
	all := strings.Join(reports, "\n")
	if strings.Count(all, "Allowed") != 100 || !strings.HasSuffix(all, "Verbose is off, after 100 checks.") {
		t.Errorf("%d reports, of which the last is %q", len(reports), reports[len(reports)-1])
	}
}

func TestUsersTextStaysText(t *testing.T) {
	// What Discord shows as written: code within one line, and escaped characters.
	literal := regexp.MustCompile("\\\\.|`[^`\n]+`")
	for _, odd := range []string{
		"`x`", "```", "x`**x**`x", "||x||", "~~x~~", "__x__", `x\n# x`, "<@&302>x", "<@201>x", "[x](x)", "x\u202ex", `x\\`,
		strings.Repeat("x", 1500),
	} {
		s := newServer(t)
		s.As("dave").Say("!pm group create crew")
		for _, text := range []string{
			"help %", "pm add % * * allow", "pm add toy.% * * allow", "pm add toy.* % * allow", "pm add toy.* * % allow",
			"pm add toy.* * group:% allow", "pm add toy.manage * * allow --meta a=%", "pm add toy.manage * * allow --when weather=%",
			"pm add toy.manage * * allow --when %", "pm check % * *", "pm nodes %", "pm remove nodes %", "pm verbose %",
			"pm group create %", "pm group set crew --display %", "pm group view %", "pm export %", "pm import %",
			"perm permit % toy.manage", "perm cancel g100 %", "plugin enable %", "plugin list --bot %", "prefix set %",
			"pm list", "pm log", "pm group list", "pm group view crew", "pm check toy.manage * *", "help", "help roll", "help pm add",
		} {
			words := strings.Fields(text)
			for i, word := range words {
				if strings.Contains(word, "%") {
					words[i] = `"` + strings.ReplaceAll(word, "%", odd) + `"`
				}
			}
			s.Advance(time.Minute)
			result := s.As("dave").Say("@main " + strings.Join(words, " "))
			wantFitForDiscord(t, result)
			if len(result.Replies) != 1 {
				t.Fatalf("%s with %.20q: %d answers", text, odd, len(result.Replies))
			}
			wantWithout(t, literal.ReplaceAllString(result.Replies[0].Text, ""),
				"`", "**x", "||", "~~", "__", "\n# ", "<@&302>", "<@201>", "[x]", "\u202e")
		}
	}
}

func TestAMentionGivenToHelpPingsNobody(t *testing.T) {
	result := newServer(t).As("alice").Say("!help @Mods")
	result.Want("You have no command `<@&302>` here. `!help` lists yours.")
	wantFitForDiscord(t, result)
}
