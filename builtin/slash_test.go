package builtin_test

import (
	"slices"
	"testing"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/framework"
)

type options = map[string]string

func offered(chat bottest.Chat, path, option, typed string) []string {
	var names []string
	for _, choice := range chat.Complete(path, option, typed) {
		names = append(names, choice.Name)
	}
	return names
}

func TestCompletionIsForThoseWhoMaySee(t *testing.T) {
	s := newServer(t)
	s.As("dave").Say("!pm group create crew")
	s.As("bob").In("#lobby").Say("!pm group create crowd")
	for _, c := range []struct {
		path, option, typed string
		want                []string
	}{
		{"pm add", "node", "toy.command.n", []string{"toy.command.note.*", "toy.command.note.add", "toy.command.note.purge"}},
		{"pm add", "node", "toy.command.a", []string{"toy.command.admin*"}},
		{"pm add", "place", "", []string{"* (everywhere)", "#general", "#games", "#chess", "#announcements", "Community (category)"}},
		{"pm add", "who", "", []string{"* (everyone)", "@Admins", "@Mods", "@Regulars", "group:admin", "group:crew"}},
		{"pm check", "node", "toy.command.note", []string{"toy.command.note.add", "toy.command.note.purge"}},
		{"pm list", "role", "cr", []string{"group:crew"}},
		{"pm set", "channel", "gam", []string{"#games"}},
		{"pm remove nodes", "node", "toy.*", []string{"toy.*"}},
		{"pm remove search", "who", "mod", []string{"@Mods"}},
		{"pm effective", "place", "che", []string{"#chess"}},
		{"pm verbose", "user", "", []string{"off"}},
		{"pm nodes", "plugin", "", []string{"system", "toy"}},
		{"pm group delete", "name", "cr", []string{"crew"}},
		{"pm group add", "who", "", []string{"@Admins", "@Mods", "@Regulars", "group:admin", "group:crew"}},
		{"pm allow", "node", "*.command", []string{"*.command.admin*", "*.command.user*"}},
		{"pm deny", "who", "mod", []string{"@Mods"}},
		{"pm block", "place", "gam", []string{"#games"}},
		{"pm unblock", "who", "cr", []string{"group:crew"}},
		{"pm group rename", "name", "cr", []string{"crew"}},
		{"permission view", "name", "cr", []string{"crew"}},
		{"permission update", "name", "cr", []string{"crew"}},
		{"permission permit", "node", "ban", []string{"toy.command.ban"}},
		{"plugin disable", "name", "", []string{"toy"}},
		{"plugin list", "bot", "", []string{"main"}},
		{"help", "command", "ba", []string{"ban"}},
	} {
		if got := offered(s.As("dave"), c.path, c.option, c.typed); !slices.Equal(got, c.want) {
			t.Errorf("/%s %s:%s offers an admin %q, want %q", c.path, c.option, c.typed, got, c.want)
		}
		// bob is an admin of the other server only.
		for _, chat := range []bottest.Chat{s.As("alice"), s.As("bob"), s.As("dave").In("dm")} {
			if got := offered(chat, c.path, c.option, c.typed); len(got) > 0 {
				t.Errorf("/%s %s:%s offers a member %q", c.path, c.option, c.typed, got)
			}
		}
	}
	if got, want := offered(s.As("alice"), "help", "command", ""), []string{"help", "language", "language me", "note", "note add", "ping", "roll"}; !slices.Equal(got, want) {
		t.Errorf("/help offers a member %q, want %q", got, want)
	}
}

func TestCompletionHidesClosedChannelsFromADelegate(t *testing.T) {
	s := newServer(t)
	s.As("dave").Say("!pm add system.command.pm.* * Mods allow")
	got := offered(s.As("carol"), "pm add", "place", "")
	if !slices.Contains(got, "#games") || slices.Contains(got, "#announcements") {
		t.Errorf("a delegate is offered %q", got)
	}
}

func TestSlashCommandsAnswerAsTypedOnesDo(t *testing.T) {
	typed, slashed := newServer(t), newServer(t)
	for _, c := range []struct {
		text, path string
		options    options
	}{
		{"!pm add toy.* #games Mods allow --dry-run", "pm add",
			options{"node": "toy.*", "place": "402", "who": "302", "value": "allow", "dry-run": "true"}},
		{"!pm add toy.* #games Mods allow --for 2h --meta a=1 --meta b=2", "pm add",
			options{"node": "toy.*", "place": "402", "who": "302", "value": "allow", "for": "2h", "meta": "a=1 b=2"}},
		{"!pm set 1 channel *", "pm set", options{"id": "1", "channel": "*"}},
		{"!pm check toy.command.ban #games @carol", "pm check", options{"node": "toy.command.ban", "place": "402", "user": "@carol"}},
		{"!pm group create crew --display \"The Crew\"", "pm group create", options{"name": "crew", "display": "The Crew"}},
		{"!pm list role Mods", "pm list", options{"role": "302"}},
		{"!pm remove single 1", "pm remove single", options{"id": "1"}},
		{"!pm undo", "pm undo", nil},
		{"!perm permit m100.201 toy.manage", "permission permit", options{"permittee": "m100.201", "node": "toy.manage"}},
		{"!pm allow ban #games", "pm allow", options{"node": "ban", "place": "402"}},
		{"!pm deny {ping,roll} Mods --for 1h", "pm deny", options{"node": "{ping,roll}", "who": "302", "for": "1h"}},
		{"!pm block * #games", "pm block", options{"who": "*", "place": "402"}},
		{"!pm audit", "pm audit", nil},
		{"!pm unblock #games *", "pm unblock", options{"who": "*", "place": "402"}},
		{"!pm group rename crew team", "pm group rename", options{"name": "crew", "new-name": "team"}},
		{"!perm update role team add perm ping roll", "permission update",
			options{"kind": "role", "name": "team", "action": "add", "what": "perm", "values": "ping roll"}},
		{"!perm view role team", "permission view", options{"kind": "role", "name": "team"}},
		{"!pm help block", "pm help", options{"subcommand": "block"}},
		{"!pm reset", "pm reset", nil},
		{"!help pm add", "help", options{"command": "pm add"}},
		{"!plugin disable toy", "plugin disable", options{"name": "toy"}},
		{"!prefix", "prefix show", nil},
		{"!prefix set ?", "prefix set", options{"prefix": "?"}},
	} {
		want := typed.As("dave").Say(c.text)
		wantOutcome(t, want, framework.OutcomeOK)
		slashed.As("dave").Slash(c.path, c.options).Want(want.Text())
	}
}

func TestADeniedSubcommandIsDeniedHoweverItIsCalled(t *testing.T) {
	s := newServer(t)
	s.As("dave").Say("!pm add system.command.pm.list * Mods allow")
	carol := s.As("carol")
	const refusal = "You need system.command.pm.modify to use permission permit."
	carol.Say("!permission permit m100.203 *").Want(refusal)
	carol.Say("!权限 permit m100.203 *").Want(refusal)
	carol.Slash("permission permit", options{"permittee": "m100.203", "node": "*"}).Want(refusal)
	wantOutcome(t, carol.Say("!perm listpermissions"), framework.OutcomeOK)
}

func TestTwoBotsRunABuiltinOnceAndSwitchApart(t *testing.T) {
	s := bottest.NewWith(t, bottest.Options{
		Plugins: []framework.Plugin{toy()}, Config: "[[bots]]\nname = \"red\"\n[[bots]]\nname = \"blue\"\n",
	})
	dave := s.As("dave")
	dave.Say("!plugin disable toy --bot BLUE").Want("`toy` is now off for bot blue.")
	dave.Say("!plugin list").Want("**Bot red**\n`toy` is on - Things to try\n**Bot blue**\n`toy` is off - Things to try")
	dave.Say("@blue plugin list").Want("**Bot blue**\n`toy` is off - Things to try")
	dave.Say("!ping").Want("ran ping")
	dave.Say("!help").WantContains("`!ping`")
	wantWithout(t, dave.Say("@blue help").Text(), "`!ping`")
	wantWithout(t, dave.Say("!pm check ping * @alice").Text(), "off")
	dave.Say("!pm add toy.command.ping * * deny --dry-run").WantContains("Everyone would lose `ping` everywhere.")
	dave.Say("!plugin disable toy").Want("`toy` is now off for bot red.\n`toy` is already off for bot blue.")

	dave.Slash("prefix show", map[string]string{"prefix": "?"}).WantContains("changes nothing")
	dave.Say("!prefix ?").Want("The prefix is now `?`, as in `?help`.")
	s.Restart(0)
	dave.Say("?plugin list --bot red").Want("**Bot red**\n`toy` is off - Things to try")
}
