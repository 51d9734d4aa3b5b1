package builtin_test

import (
	"context"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

func TestAWordThatIsARoleAndAChannelIsRefused(t *testing.T) {
	r := newRig(t, rigOptions{roles: []framework.Role{{ID: "10", Name: "art"}}, channels: []framework.Channel{{ID: "20", Name: "art"}}})
	r.want(r.admin("!pm allow ban art"), "I cannot tell who is meant from where.")
	r.want(r.admin("!pm allow ban art *"), "I cannot tell who is meant from where.")
	r.want(r.admin("!pm allow ban #art"), "for everyone in <#20>")
	r.want(r.admin("!pm allow ban @art"), "for <@&10> everywhere")
	r.want(r.admin("!pm deny ban art art"), "for <@&10> in <#20>")
}

func TestRulesAreCopiedToAnotherServerByName(t *testing.T) {
	source := newServer(t).As("dave")
	for _, text := range []string{"!pm allow ban @Mods #games", "!pm deny ping @Regulars", "!pm block * #announcements"} {
		wantOutcome(t, source.Say(text), framework.OutcomeOK)
	}
	file := source.Say("!pm export").Replies[0].Files[0]
	r := newRig(t, rigOptions{roles: []framework.Role{{ID: "10", Name: "Mods"}}, channels: []framework.Channel{{ID: "20", Name: "games"}}})
	path := filepath.Join(t.TempDir(), "rules.toml")
	if err := os.WriteFile(path, file.Data, 0o600); err != nil {
		t.Fatal(err)
	}
	for _, flag := range []string{" --dry-run", ""} {
		answer := r.console("!pm import " + strconv.Quote(path) + flag)
		r.want(answer, "Matched by name:", "- role `Mods` is <@&10>", "- channel `games` is <#20>",
			"Warning: no role here is named `Regulars`", "Warning: no channel here is named `announcements`")
		wantWithout(t, answer, "this server lacks")
	}
	r.want(r.admin("!pm check ban #games @Mods"), "Allowed")
}

func TestAnExportNamesNoChannelThatItsReaderCannotView(t *testing.T) {
	r := newRig(t, rigOptions{channels: []framework.Channel{{ID: "20", Name: "secret"}, {ID: "21", Name: "open"}}})
	r.platform.private = map[string][]string{"20": {"99"}}
	for _, text := range []string{"!pm allow system.command.pm.list user:7", "!pm deny ping <#20>", "!pm deny ping <#21>"} {
		r.want(r.admin(text), "Added rule")
	}
	var file string
	m := framework.Message{ID: "999", GuildID: rigGuild, ChannelID: rigChannel, Sender: framework.Member{ID: "7"}, Text: "!pm export", Sent: time.Now()}
	<-r.inbox.HandleMessage(m, func(_ context.Context, reply framework.Reply) (string, error) {
		for _, f := range reply.Files {
			file += string(f.Data)
		}
		return "1", nil
	})
	r.want(file, "open")
	wantWithout(t, file, "secret")
}

func TestTheFlagsThatARefusalAdvisesPassOnAllow(t *testing.T) {
	server := newServer(t)
	dave, carol := server.As("dave"), server.As("carol")
	dave.Say("!pm allow pm @Mods")
	dave.Say("!pm add ban * @Mods allow --when bot=main --meta limit=2")
	carol.Say("!pm allow ban @alice").WantContains("`--when bot=main --meta limit=2` would pass")
	carol.Say("!pm allow ban @alice --when bot=main --meta limit=2").WantContains("Added rule 3")
}

func TestBracesAreListedAndTheirRivalIsNamedOnce(t *testing.T) {
	dave := newServer(t).As("dave")
	dave.Say("!pm block @bob")
	if answer := dave.Say("!pm allow {ping,roll,ban} @bob").Text(); strings.Count(answer, "rule 1: block") != 1 {
		t.Errorf("want the block named once, got:\n%s", answer)
	}
	dave.Say("!pm list node {ping,roll}").WantContains("3 of 4 rules")
}

func TestPmHelpIsHelpPm(t *testing.T) {
	dave := newServer(t).As("dave")
	dave.Say("!pm help").Want(dave.Say("!help pm").Text())
	dave.Say("!pm help group add").Want(dave.Say("!help pm group add").Text())
}

func patrol() framework.Plugin {
	return plugin{
		framework.Manifest{Name: "patrol", Description: "Keep order", Grants: append(framework.ForEveryone("patrol.command.user*"),
			permissions.Grant{Node: "patrol.command.kick", Holders: uint64(framework.PermissionKickMembers)})},
		func(h *framework.Host) {
			h.Command(command[struct{}](framework.Metadata{Name: "kick", Description: "Kick", Tier: permissions.TierAdmin}))
			h.Command(framework.MessageCommand(framework.Metadata{Name: "report", Label: "Report it", Description: "Report"},
				func(*framework.Context, framework.Message) error { return nil }))
			h.Command(framework.UserCommand(framework.Metadata{Name: "whois", Description: "Look up"},
				func(*framework.Context, framework.Member) error { return nil }))
		},
	}
}

func TestDefaultsForHoldersOfADiscordPermissionAreShown(t *testing.T) {
	dave := newServer(t, patrol()).As("dave")
	for text, want := range map[string]string{
		"!pm check kick * @carol":             "Decided by the plugin's default: `patrol.command.kick` for members with Kick Members.",
		"!pm check kick * @Mods":              "Allowed",
		"!pm check kick * @alice":             "Denied",
		"!pm nodes patrol":                    "Kick (members with Kick Members)",
		"!pm effective @carol":                "Allowed `patrol.command.kick` (default)",
		"!help kick":                          "Open by default to members with Kick Members",
		"!pm deny kick --dry-run":             "@Mods would lose `kick` everywhere.",
		"!perm permittedpermissions m100.203": "for members with Kick Members",
	} {
		if got := dave.Say(text).Text() + dave.Say(text+" page 2").Text(); !strings.Contains(got, want) {
			t.Errorf("%s lacks %q:\n%s", text, want, got)
		}
	}
	wantWithout(t, dave.Say("!perm permittedpermissions m100.201").Text(), "Kick Members")
	dave.Say("!language zh-CN")
	wantWithout(t, dave.Say("!help kick").Text(), "Kick Members")
}

func TestHelpExplainsRightClickCommands(t *testing.T) {
	alice := newServer(t, patrol()).As("alice")
	alice.Say("!help report").WantContains("right-click the message and choose Apps, then Report it.")
	alice.Say("!help whois").WantContains("right-click them and choose Apps, then whois.")
}
