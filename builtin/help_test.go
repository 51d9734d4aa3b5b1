package builtin_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

const crowdSize = 300

type fortyFlags struct {
	F00 string `arg:"flag-00,flag" help:"One of many flags, each with a line of help"`
	F01 string `arg:"flag-01,flag" help:"One of many flags, each with a line of help"`
	F02 string `arg:"flag-02,flag" help:"One of many flags, each with a line of help"`
	F03 string `arg:"flag-03,flag" help:"One of many flags, each with a line of help"`
	F04 string `arg:"flag-04,flag" help:"One of many flags, each with a line of help"`
	F05 string `arg:"flag-05,flag" help:"One of many flags, each with a line of help"`
	F06 string `arg:"flag-06,flag" help:"One of many flags, each with a line of help"`
	F07 string `arg:"flag-07,flag" help:"One of many flags, each with a line of help"`
	F08 string `arg:"flag-08,flag" help:"One of many flags, each with a line of help"`
	F09 string `arg:"flag-09,flag" help:"One of many flags, each with a line of help"`
	F10 string `arg:"flag-10,flag" help:"One of many flags, each with a line of help"`
	F11 string `arg:"flag-11,flag" help:"One of many flags, each with a line of help"`
	F12 string `arg:"flag-12,flag" help:"One of many flags, each with a line of help"`
	F13 string `arg:"flag-13,flag" help:"One of many flags, each with a line of help"`
	F14 string `arg:"flag-14,flag" help:"One of many flags, each with a line of help"`
	F15 string `arg:"flag-15,flag" help:"One of many flags, each with a line of help"`
	F16 string `arg:"flag-16,flag" help:"One of many flags, each with a line of help"`
	F17 string `arg:"flag-17,flag" help:"One of many flags, each with a line of help"`
	F18 string `arg:"flag-18,flag" help:"One of many flags, each with a line of help"`
	F19 string `arg:"flag-19,flag" help:"One of many flags, each with a line of help"`
	F20 string `arg:"flag-20,flag" help:"One of many flags, each with a line of help"`
	F21 string `arg:"flag-21,flag" help:"One of many flags, each with a line of help"`
	F22 string `arg:"flag-22,flag" help:"One of many flags, each with a line of help"`
	F23 string `arg:"flag-23,flag" help:"One of many flags, each with a line of help"`
	F24 string `arg:"flag-24,flag" help:"One of many flags, each with a line of help"`
	F25 string `arg:"flag-25,flag" help:"One of many flags, each with a line of help"`
	F26 string `arg:"flag-26,flag" help:"One of many flags, each with a line of help"`
	F27 string `arg:"flag-27,flag" help:"One of many flags, each with a line of help"`
	F28 string `arg:"flag-28,flag" help:"One of many flags, each with a line of help"`
	F29 string `arg:"flag-29,flag" help:"One of many flags, each with a line of help"`
	F30 string `arg:"flag-30,flag" help:"One of many flags, each with a line of help"`
	F31 string `arg:"flag-31,flag" help:"One of many flags, each with a line of help"`
	F32 string `arg:"flag-32,flag" help:"One of many flags, each with a line of help"`
	F33 string `arg:"flag-33,flag" help:"One of many flags, each with a line of help"`
	F34 string `arg:"flag-34,flag" help:"One of many flags, each with a line of help"`
	F35 string `arg:"flag-35,flag" help:"One of many flags, each with a line of help"`
	F36 string `arg:"flag-36,flag" help:"One of many flags, each with a line of help"`
	F37 string `arg:"flag-37,flag" help:"One of many flags, each with a line of help"`
	F38 string `arg:"flag-38,flag" help:"One of many flags, each with a line of help"`
	F39 string `arg:"flag-39,flag" help:"One of many flags, each with a line of help"`
}

// crowd has many commands with long descriptions, and one with forty flags.
func crowd() framework.Plugin {
	manifest := framework.Manifest{Name: "crowd", Grants: framework.ForEveryone("crowd.*")}
	return plugin{manifest, func(h *framework.Host) {
		for i := range crowdSize {
			h.Command(command[struct{}](framework.Metadata{Name: fmt.Sprintf("c%03d", i), Description: strings.Repeat("Wordy. ", 14)}))
		}
		h.Command(command[fortyFlags](framework.Metadata{
			Name: "wide", Description: "Take many flags",
			Help: strings.Repeat("A line of help.\n", 20) + "```\nfirst\nsecond\nthird\nfourth\nfifth\nsixth\n```",
		}))
	}}
}

// allPages follows the Next button to the end, and checks that each page fits
// and that the page keyword shows the same.
func allPages(t *testing.T, chat bottest.Chat, text string) []string {
	t.Helper()
	var pages []string
	for page := chat.Say(text); ; page = chat.Press("Next") {
		wantOutcome(t, page, framework.OutcomeOK)
		wantFitForDiscord(t, page)
		if pages = append(pages, page.Text()); len(pages) > 1 && !page.Replies[0].Replace {
			t.Errorf("page %d does not replace the one before", len(pages))
		}
		if !strings.Contains(page.Text(), "[Next]") {
			break
		}
	}
	for i, page := range pages {
		chat.Say(fmt.Sprintf("%s page %d", text, i+1)).Want(page)
	}
	return pages
}

func wantEachOnce(t *testing.T, pages []string, format string, n int) {
	t.Helper()
	all := strings.Join(pages, "\n")
	for i := range n {
		if item := fmt.Sprintf(format, i); strings.Count(all, item) != 1 {
			t.Errorf("%s shows %d times in %d pages", item, strings.Count(all, item), len(pages))
		}
	}
}

func TestEveryOneOfManyCommandsIsReachable(t *testing.T) {
	s := newServer(t, crowd())
	alice, dave := s.As("alice"), s.As("dave")
	pages := allPages(t, alice, "!help")
	wantEachOnce(t, pages, "`!c%03d`", crowdSize)
	alice.Say("!help 2").Want(pages[1])
	alice.Say("!help page 999").Want(pages[len(pages)-1])
	alice.Say("!help c299").WantContains("Needs: `crowd.command.c299`")
	wantEachOnce(t, allPages(t, dave, "!pm nodes crowd"), "`crowd.command.c%03d`", crowdSize)
	wantEachOnce(t, allPages(t, dave, "!pm effective @alice"), "`crowd.command.c%03d`", crowdSize)

	tried := dave.Say("!pm add crowd.* * * deny --dry-run")
	tried.WantContains("Everyone would lose `c000`, `c001`", "`c011` and 289 more everywhere.")
	wantFitForDiscord(t, tried)
}

func TestEveryOneOfFortyFlagsIsReachable(t *testing.T) {
	pages := allPages(t, newServer(t, crowd()).As("alice"), "!help wide")
	wantEachOnce(t, pages, "`[--flag-%02d <value>]`", 40)
	if !strings.Contains(pages[0], "Usage: `!wide [options...]`") {
		t.Errorf("the usage is not cut short:\n%s", pages[0])
	}
	if !slices.ContainsFunc(pages, func(page string) bool { return strings.Count(page, "```") == 2 }) {
		t.Error("the code block of the help text is not whole on one page")
	}
}

func TestLongListsArePaged(t *testing.T) {
	const rules = 60
	s := newServer(t)
	dave := s.As("dave")
	dave.Say("!pm group create crew")
	for i := range rules {
		put(t, s, s.ID("guild"), permissions.Rule{
			Node: "toy.command.ping", Subject: permissions.Subject{Kind: permissions.SubjectGroup, ID: "crew"},
			When: map[string]string{"weather": fmt.Sprintf("kind%02d", i)},
		})
	}
	dave.Say("!pm group add crew @alice")
	for _, text := range []string{
		"!pm list", "!pm list role group:crew", "!pm log", "!pm group view crew",
		"!pm check ping * @alice", "!perm permittedpermissions m100.201",
	} {
		wantEachOnce(t, allPages(t, dave, text), "`weather=kind%02d`", rules)
	}
	deleted := dave.Say("!pm group delete crew")
	deleted.WantContains("Removed 1 group, 60 rules, 1 membership.", "and 56 more")
	wantFitForDiscord(t, deleted)
}

func TestPageButtonsCheckAgain(t *testing.T) {
	s := newServer(t, crowd())
	carol, dave := s.As("carol"), s.As("dave")
	dave.Say("!pm add system.command.pm.list * Mods allow")
	carol.Say("!pm nodes")
	dave.Press("Next").Want("This button is for @carol. Run the command yourself to get your own.")
	carol.Press("Next").WantContains("Page 2 of")
	carol.Press("Previous").WantContains("Page 1 of")
	dave.Say("!pm undo")
	carol.Press("Next").Want("You need system.command.pm.list to use this button.")

	carol.Say("!help")
	dave.Say("!pm add crowd.* * Mods deny")
	wantWithout(t, carol.Press("Next").Text(), "c0")

	dave.Say("!help")
	s.Advance(time.Hour)
	dave.Press("Next").WantContains("expired")
}

func TestHelpUsesTheNamesOfTheConfig(t *testing.T) {
	s := bottest.NewWith(t, bottest.Options{
		Plugins: []framework.Plugin{toy()}, Config: "[plugins.toy]\nrename = { roll = \"dice\" }",
	})
	s.As("alice").Say("!help dice").WantContains("Usage: `!dice [sides]`", "Needs: `toy.command.roll`")
	s.As("dave").Say("!pm check dice * @alice").WantContains("Allowed: `toy.command.roll`")
	s.As("dave").Say("!pm add toy.command.roll * * deny --dry-run").WantContains("would lose `dice`")
}

func TestHelpShowsOnlyTheUsableOfTwoCommandsWithOneName(t *testing.T) {
	s := newServer(t, plugin{framework.Manifest{Name: "rival"}, func(h *framework.Host) {
		h.Command(command[struct{}](framework.Metadata{Name: "ping", Description: "Answer in secret"}))
	}})
	s.As("dave").Say("!help ping").WantContains("`toy.command.ping`", "`rival.command.ping`")
	wantWithout(t, s.As("alice").Say("!help ping").Text(), "secret", "rival")
	s.As("alice").Say("!help rival").Want("You have no command `rival` here. `!help` lists yours.")
}

func TestHelpHidesADeniedCommandAboveAnAllowedSubcommand(t *testing.T) {
	manifest := framework.Manifest{Name: "shop", Grants: framework.ForEveryone("shop.command.buy.list")}
	s := newServer(t, plugin{manifest, func(h *framework.Host) {
		h.Command(command[textArgs](framework.Metadata{
			Name: "buy", Description: "Buy things", Help: "The secret way.",
			Subcommands: []framework.CommandExecutor{command[struct{}](framework.Metadata{Name: "list", Description: "List the wares"})},
		}))
	}})
	s.As("alice").Say("!help buy").Want("`!buy` - Buy things\n- `!buy list` - List the wares\n" +
		"Nodes: `shop.command.buy.list`\n`!help buy <subcommand>` explains one.")
	wantWithout(t, s.As("alice").Say("!help").Text(), "<text...>")
}
