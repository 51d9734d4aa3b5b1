package tests

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	fake "github.com/usher-bot/usher/tests/internal/fakediscord"
)

// The console's pretend server has the same members, and dave for an admin.
func TestOneTableOfCallsByPrefixSlashAndConsole(t *testing.T) {
	calls := []struct {
		admin        bool
		typed, slash string
		args         fake.Args
		want         string
	}{
		{false, "ping", "ping", nil, "Pong!"},
		{false, `echo a  "b" \n`, "echo", fake.Args{"text": `a  "b" \n`}, `a  "b" \n`},
		{false, "tag add hi Hello there", "tag add", fake.Args{"name": "hi", "text": "Hello there"}, "Saved tag `hi`."},
		{false, "tag show HI", "tag show", fake.Args{"name": "HI"}, "Hello there"},
		{false, "tag show bye", "tag show", fake.Args{"name": "bye"}, "no tag"},
		{false, "remind soon eat", "remind set", fake.Args{"duration": "soon", "text": "eat"}, "`soon`"},
		{false, "remind cancel 7", "remind cancel", fake.Args{"number": 7}, "You have no reminder 7 here."},
		{false, "pm list", "pm list", nil, "You need system.command.pm.list to use pm list."},
		{true, "pm add basics.command.ping * * deny --dry-run", "pm add",
			fake.Args{"node": pingNode, "place": "*", "who": "*", "value": "deny", "dry-run": true}, "Dry run"},
		{false, "ping", "ping", nil, "Pong!"},
		{true, "pm add basics.command.ping * * deny", "pm add",
			fake.Args{"node": pingNode, "place": "*", "who": "*", "value": "deny"}, "rule 1"},
		{false, "ping", "ping", nil, "You need basics.command.ping to use ping."},
		{false, "help ping", "help", fake.Args{"command": "ping"}, "You have no command `ping` here."},
		{true, "pm remove single 2", "pm remove single", fake.Args{"id": 2}, "Nothing changed"},
		{true, "pm undo", "pm undo", nil, "change 1"},
		{false, "ping", "ping", nil, "Pong!"},
	}
	w := newWorld(t)
	_, elsewhere := w.addGuild("Other", w.bot)
	w.startWithSlash()
	console := newSite(t).launch("console")
	for _, call := range calls {
		user, name := w.alice, "alice"
		if call.admin {
			user, name = w.admin, "dave"
		}
		typed := w.as(user).ask("!" + call.typed).want(call.want).Text()
		slashed := w.as(user).in(elsewhere).slash(call.slash, call.args).Text()
		// A usage line begins as the call did.
		wantEqual(t, "/"+call.typed, strings.ReplaceAll(slashed, "`/", "`!"), typed)
		console.enter(":as " + name + "\n")
		wantEqual(t, call.typed+" on the console", console.ask("!"+call.typed), typed)
	}
}

func TestSlashCommandsAreWrittenOnlyWhenTheyChange(t *testing.T) {
	w := newWorld(t)
	w.startWithSlash().stop()

	p := w.start()
	w.awaitRequest(fake.GetCommands, http.StatusOK)
	w.as(w.alice).slash("ping", nil).want("Pong")
	p.stop()
	wantEqual(t, "writes after a plain restart", len(matching(&w.bot.Requests, fake.To(fake.PutCommands))), 1)

	w.configure(config{bot: "plugins = ['tags']"})
	w.launch("run")
	w.awaitRequest(fake.PutCommands, http.StatusOK)
	if _, err := w.alice.Slash(w.bot, w.general, "ping", nil); err == nil {
		t.Error("/ping is still registered")
	}
}

func TestADeniedSubcommandIsRefusedHoweverItIsCalled(t *testing.T) {
	w := newWorld(t)
	w.configure(config{tables: "[plugins.tags]\naliases = { tag = ['t'] }\n"})
	w.startWithSlash()
	const node = "tags.command.tag.add"
	w.as(w.admin).askf("!pm add %s * * deny", node).want("rule 1")
	alice := w.as(w.alice)
	alice.ask("!tag add a b").wantRefusal(node)
	alice.ask("!t ADD a b").wantRefusal(node)
	alice.slash("tag add", fake.Args{"name": "a", "text": "b"}).wantRefusal(node).wantPrivate()
	alice.ask("!t show a").want("no tag")
}

func TestOnlyTheSenderSeesWhatWentWrong(t *testing.T) {
	w := newWorld(t)
	w.startWithSlash()
	alice := w.as(w.alice)
	alice.slash("remind set", fake.Args{"duration": "soon", "text": "eat"}).want("Usage").wantPrivate()
	alice.slash("tag show", fake.Args{"name": "none"}).want("no tag").wantPrivate()
	wantEqual(t, "an answer is private", alice.slash("ping", nil).Ephemeral(), false)
	// Discord demands an answer, so the limit on repeated refusals does not apply.
	for range 7 {
		alice.slash("pm list", nil).wantRefusal("system.command.pm.list").wantPrivate()
	}
	w.as(w.admin).ask("!plugin disable basics").want("off")
	alice.slash("ping", nil).wantWithout("Pong").wantPrivate()
}

func TestASlowCommandIsDeferred(t *testing.T) {
	w := newWorld(t)
	w.useCustomBot("lab")
	w.startWithSlash()
	alice, bob := w.as(w.alice), w.as(w.bob)
	succeeding, failing := alice.call("slow", nil), bob.call("slow", fake.Args{"fail": true})
	alice.awaitAnswer(succeeding, fake.Deferred)
	bob.awaitAnswer(failing, fake.Deferred)
	w.as(w.admin).ask("!open").want("Open")

	wantEqual(t, "the answer", alice.awaitAnswer(succeeding, fake.Edited).Message.Text(), "Done at last.")
	// The deferral was public, and the error must not be.
	bob.answer(failing).wantExactly("Failed at last.").wantPrivate()
}

func TestCompletionOffersWhatTheSenderMaySee(t *testing.T) {
	w := newWorld(t)
	w.startWithSlash()
	admin, alice := w.as(w.admin), w.as(w.alice)
	admin.ask("!pm group create helpers")
	alice.ask("!tag add welcome Hello")
	for _, tc := range []struct {
		who           chat
		command, name string
		typing, want  string
	}{
		{admin, "pm add", "node", "command.pin", pingNode},
		{admin, "pm group view", "name", "hel", "helpers"},
		{admin, "plugin disable", "name", "rem", "remind"},
		{admin, "help", "command", "pm und", "pm undo"},
		{alice, "tag show", "name", "wel", "welcome"},
		{alice, "help", "command", "pm und", ""},
		{alice, "pm add", "node", "command.pin", ""},
		{alice, "pm group view", "name", "hel", ""},
	} {
		got := tc.who.suggestions(tc.command, fake.Args{tc.name: fake.Typing(tc.typing)})
		wantEqual(t, fmt.Sprintf("/%s %q for %s", tc.command, tc.typing, tc.who.user.Name), strings.Join(got, ", "), tc.want)
	}
	wantEqual(t, "suggestions for nothing typed", len(admin.suggestions("pm add", fake.Args{"node": fake.Typing("")})), 25)
}

// The fake takes a user, role, channel or file only for an option of that type.
func TestNativeOptionsReadAsTypedArgumentsDo(t *testing.T) {
	w := newWorld(t)
	mods, games := w.guild.AddRole("mods", 0), w.addChannel("games", fake.Text, nil)
	w.useCustomBot("lab")
	w.startWithSlash()
	const want = "bob mods games -1 0.5 1h30m0s tails true hello"
	file := fake.File{Name: "note 1.txt", Data: []byte("hello")}
	alice := w.as(w.alice)
	alice.slash("kinds", fake.Args{
		"member": w.bob, "role": mods, "channel": games, "whole": -1, "part": 0.5, "wait": "90m", "side": "tails", "loud": true, "file": file,
	}).wantExactly(want)
	w.alice.Send(w.general, fake.Draft{Content: "!kinds " + w.bob.Mention() + " mods #games -1 0.5 90m Tails --loud", Files: []fake.File{file}})
	alice.next().wantExactly(want)

	w.as(w.admin).slash("pm check", fake.Args{"node": pingNode, "place": games.ID, "user": w.bob}).want("Allowed")
}
