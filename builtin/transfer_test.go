package builtin_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

func toml(text string) framework.File { return framework.File{Name: "rules.toml", Data: []byte(text)} }

func ruleFile(node, who, value string) framework.File {
	return toml("version = 1\n[[rule]]\nnode = '" + node + "'\nplace = '*'\nwho = '" + who + "'\nvalue = '" + value + "'\n")
}

func furnish(t *testing.T, chat bottest.Chat) {
	t.Helper()
	for _, text := range []string{
		"!pm group create crew --priority 3 --display Crew", "!pm group add crew @alice --for 7d", "!pm group add crew Mods",
		"!pm add toy.command.ban #games group:crew allow --meta limit=5", "!pm add toy.command.ping * * deny --when weather=rain",
	} {
		wantOutcome(t, chat.Say(text), framework.OutcomeOK)
	}
}

func TestUndoBringsBackADeletedGroup(t *testing.T) {
	s := newServer(t)
	dave := s.As("dave")
	furnish(t, dave)
	before := dave.Say("!pm export").Text()
	dave.Say("!pm group delete crew").WantContains("Removed 1 group, 1 rule, 2 memberships.")
	rehearse(t, s, dave, "!pm undo").WantContains("Undid change 6.\nAdded 1 group, 1 rule, 2 memberships.")
	dave.Say("!pm export").Want(before)
}

func TestAnImportedRuleNamedLikeACommandCanBeRemoved(t *testing.T) {
	dave := newServer(t).As("dave")
	dave.Say("!pm add roll * * deny")
	dave.Say("!pm import replace", ruleFile("roll", "*", "deny")).WantContains("Write `--replace`")
	dave.Say("!pm import", ruleFile("roll", "*", "deny")).WantContains("The nearest is `toy.command.roll`")
	dave.Say("!pm remove nodes roll").Want("Removed rule 2: deny `roll` for everyone everywhere")
}

func TestAnImportRefusesNamesForIDs(t *testing.T) {
	dave := newServer(t).As("dave")
	dave.Say("!pm import", ruleFile("toy.*", "role:Mods", "deny")).WantContains("Nothing changed: line 5: `Mods` is a name")
	dave.Say("!pm import", toml("[[member]]\ngroup = 'admin'\nwho = 'user:bob'")).WantContains("line 3: `bob` is a name")
	dave.Say("!pm import", toml("[[rule]]\nnode = 'toy.*'\nplace = 'games'\nwho = '*'\nvalue = 'deny'")).
		WantContains("line 3: `games` is a name")
}

func TestExportThenImport(t *testing.T) {
	from, to := newServer(t), newServer(t)
	furnish(t, from.As("dave"))
	file := from.As("dave").Say("!pm export").Replies[0].Files[0]
	if file.Name != "permissions-100.toml" {
		t.Errorf("the file is named %s", file.Name)
	}
	dave := to.As("dave")
	dave.Say("!pm add toy.command.roll * @bob deny")
	rehearse(t, to, dave, "!pm import", file).WantContains("Added 1 group, 2 rules, 2 memberships.", "`!pm undo 2` takes this back.")
	dave.Say("!pm list").WantContains("**3 rules**")
	dave.Slash("pm import", nil, file).Want("Nothing to change: all that the file says is already so, or has ended.")
	rehearse(t, to, dave, "!pm import --replace", file).Want("Removed rule 1: deny `toy.command.roll` for @bob everywhere")
	if got := string(dave.Say("!pm export").Replies[0].Files[0].Data); got != string(file.Data) {
		t.Errorf("after the import:\n%s\nwant:\n%s", got, file.Data)
	}
	dave.Say("!pm log").WantContains("**Change 3** by @dave, just now, with `pm import`")

	rehearse(t, to, to.As("bob").In("#lobby"), "!pm import", file).WantContains(
		"Warning: no channel here is named `games`", "Warning: no role here is named `Mods`")
	unnamed := toml(export(t, from, "100"))
	to.As("bob").In("#lobby").Say("!pm import --replace --dry-run", unnamed).WantContains("Nothing to change")
	to.As("bob").In("#lobby").Say("!pm reset")
	rehearse(t, to, to.As("bob").In("#lobby"), "!pm import", unnamed).WantContains(
		"Warning: this server lacks the place of rule", "deleted channel `402`", "deleted role `302`")
}

func TestABadImportChangesNothing(t *testing.T) {
	s := newServer(t)
	dave := s.As("dave")
	good := ruleFile("toy.*", "*", "deny")
	for want, files := range map[string][]framework.File{
		"Attach the file":          nil,
		"Give one file at a time.": {good, good},
		"line 11":                  {toml(string(good.Data) + strings.TrimPrefix(string(ruleFile("x.y", "*", "maybe").Data), "version = 1\n"))},
		"line 1":                   {toml("not ` toml")},
		"over the limit of 16 MiB": {{Name: "big.toml", Data: make([]byte, permissions.MaxImportSize+1)}},
	} {
		result := rehearse(t, s, dave, "!pm import", files...)
		wantOutcome(t, result, framework.OutcomeRejected)
		result.WantContains(want)
	}
}

func TestADelegateGainsNothingByImport(t *testing.T) {
	s := newServer(t)
	s.As("dave").Say("!pm add system.command.pm.* * Mods allow")
	carol := s.As("carol")
	rehearse(t, s, carol, "!pm import", ruleFile("toy.command.ping", "user:201", "deny")).WantContains("Added rule 2")
	rehearse(t, s, carol, "!pm import", ruleFile("toy.command.ban", "user:203", "allow")).WantContains("Nothing changed", "`toy.command.ban`")
	rehearse(t, s, carol, "!pm import", toml("version = 1\n[[member]]\ngroup = 'admin'\nwho = 'user:203'\n")).
		Want("Nothing changed: only an admin can change the group `admin`.")

	without := toml(export(t, s, "100"))
	s.As("dave").Say("!pm add toy.command.roll * @carol deny")
	rehearse(t, s, carol, "!pm import --replace", without).WantContains("Nothing changed", "`toy.command.roll`")
	carol.Slash("pm add", options{"node": "*", "place": "*", "who": "@carol", "value": "allow"}).WantContains("Nothing changed")
}

func TestOnlyTheConsoleReachesFiles(t *testing.T) {
	path := filepath.Join(t.TempDir(), "rules.toml")
	// The operator here is a bot owner who types in a chat.
	owner := newServer(t).As("operator")
	owner.Say("!pm export " + path).WantContains("Only the console's operator may give a path.")
	owner.Say("!pm import " + path).WantContains("Only the console's operator may give a path.")
	if _, err := os.Stat(path); err == nil {
		t.Error("a chat wrote a file")
	}
}

func TestFilesOnTheConsole(t *testing.T) {
	t.Chdir(t.TempDir())
	r := newRig(t, rigOptions{})
	r.want(r.console("pm add toy.* * * deny"), "Added rule 1")
	r.want(r.console("pm export rules.toml"), "Saved the rules and groups as `rules.toml`.")
	r.want(r.console("pm undo"), "Removed rule 1")
	r.want(r.console("pm export rules.toml"), "`rules.toml` exists already. Give a new name.")
	r.want(r.console("pm import rules.toml"), "Added rule 2: deny `toy.*`")
	r.want(r.console("pm import"), "Give the file's path")
	r.want(r.console("pm import missing.toml"), "I cannot read `missing.toml`: ")
	r.want(r.console("pm import ."), "I cannot read `.`: it is not an ordinary file.")
	r.want(r.console("pm export missing/rules.toml"), "I cannot save `missing/rules.toml`: ")
}
