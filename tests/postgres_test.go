package tests

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/usher-bot/usher/internal/testsupport/pgtest"
	fake "github.com/usher-bot/usher/tests/internal/fakediscord"
)

// The subtests share a server, which takes a second to make.
func TestProcessesSharePostgreSQL(t *testing.T) {
	t.Parallel()
	server := pgtest.New(t)
	for name, test := range map[string]func(*testing.T, *world){
		"shards start together":    testShardsStartTogether,
		"changes reach the other":  testChangesReachTheOther,
		"concurrent changes":       testConcurrentChanges,
		"the delegate guard":       testTheGuardAcrossProcesses,
		"jobs outlast a crash":     testJobsOutlastACrash,
		"the editor's sessions":    testEditorSessionsAreShared,
		"a backup moves both ways": testABackupMovesBothWays,
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			w.usePostgres(server)
			test(t, w)
		})
	}
}

func (w *world) usePostgres(server *pgtest.Server) {
	w.env = append(w.env, "DATABASE_URL="+server.NewDatabase(w.t))
	w.secrets = append(w.secrets, pgtest.Password)
}

// launchShard starts a process for one of two shards. The world's first guild is
// on shard 0, and its second on shard 1.
func (w *world) launchShard(shard int) *process {
	name := fmt.Sprint("shard", shard, ".toml")
	w.write(name, w.configText(config{bot: fmt.Sprintf("shard_count = 2\nshard_ids = [%d]", shard)}))
	return w.launch("run", "--config", name)
}

// startShards starts both processes, and returns a channel that the second serves.
func (w *world) startShards() (elsewhere *fake.Channel) {
	w.t.Helper()
	w.bot.Configure(func(s *fake.Settings) { s.MaxConcurrency = 2 })
	w.guild.Join(w.bot.Owner)
	_, elsewhere = w.addGuild("Other", w.bot)
	w.launchShard(0)
	w.launchShard(1)
	w.await(fake.Ready)
	w.await(fake.Ready)
	return elsewhere
}

// startTwoBots puts a second bot, in a process of its own, into the guild.
func (w *world) startTwoBots() (second *fake.Bot) {
	w.t.Helper()
	second = w.addBot("second")
	w.guild.Invite(second)
	w.write("second.toml", w.botTable(second, ""))
	w.launch("run", "--config", "second.toml")
	w.start()
	w.awaitOf(second, fake.Ready)
	return second
}

// awaitAnswerWith repeats a command until the answer holds the part. Only the
// last answer may be a refusal, as repeated ones go unanswered.
func (c chat) awaitAnswerWith(text, part string) {
	c.t.Helper()
	eventually(c.t, text+" gives "+part, func() bool { return strings.Contains(c.ask(text).Text(), part) })
}

// The fake refuses an identify that comes too soon after the other process's.
func testShardsStartTogether(t *testing.T, w *world) {
	_, elsewhere := w.addGuild("Other", w.bot)
	processes := []*process{w.launchShard(0), w.launchShard(1)}
	w.await(fake.Ready)
	w.await(fake.Ready)
	wantEqual(t, "identifies", len(w.identifies()), 2)

	w.awaitRequest(fake.GetCommands, http.StatusOK)
	w.awaitRequest(fake.GetCommands, http.StatusOK)
	w.as(w.alice).slash("ping", nil).want("Pong")
	w.as(w.alice).in(elsewhere).slash("ping", nil).want("Pong")
	for _, p := range processes {
		p.stop()
	}
	wantEqual(t, "registrations", len(matching(&w.bot.Requests, fake.To(fake.PutCommands))), 1)
}

func testChangesReachTheOther(_ *testing.T, w *world) {
	second := w.startTwoBots()
	w.guild.Join(w.bot.Owner)
	alice, owner := w.as(w.alice), w.as(w.bot.Owner)
	first, other := w.bot.Mention()+" ", second.Mention()+" "
	alice.ask(other + "ping").want("Pong")

	owner.ask(first + "pm add basics.command.ping * * deny --global").want("rule 1")
	alice.awaitAnswerWith(other+"ping", "You need")

	owner.ask(first + "pm group create muted")
	owner.ask(first + "pm add basics.command.echo * group:muted deny").want("rule 1")
	owner.ask(first + "pm group add muted " + w.alice.Mention())
	alice.awaitAnswerWith(other+"echo hello", "You need")

	owner.ask(first + "prefix ??").want("??")
	w.as(w.admin).awaitAnswerWith(other+"prefix", "??")
}

func testConcurrentChanges(t *testing.T, w *world) {
	second := w.startTwoBots()
	const each = 25
	chats := []chat{w.as(w.admin), w.as(w.admin).in(w.addChannel("games", fake.Text, nil))}
	for i := range each {
		chats[0].say(fmt.Sprintf("%s pm add first.n%d * * deny", w.bot.Mention(), i))
		chats[1].say(fmt.Sprintf("%s pm add second.n%d * * deny", second.Mention(), i))
	}
	var numbers []int
	for range each {
		numbers = append(numbers, chats[0].next().ruleNumber(), chats[1].next().ruleNumber())
	}
	slices.Sort(numbers)
	for i, number := range numbers {
		wantEqual(t, "a rule number", number, i+1)
	}
	for _, bot := range w.bots {
		chats[0].awaitAnswerWith(bot.Mention()+" pm list", fmt.Sprintf("**%d rules**", 2*each))
	}
}

// An admin takes a node from a delegate through one process while she hands it
// out through the other. Hers may be accepted only as the earlier change.
func testTheGuardAcrossProcesses(t *testing.T, w *world) {
	second := w.startTwoBots()
	admin, alice := w.as(w.admin), w.as(w.alice).in(w.addChannel("games", fake.Text, nil))
	first, other := w.bot.Mention()+" ", second.Mention()+" "
	admin.askf("%spm add system.command.pm.* * %s allow", first, w.alice.Mention()).want("rule 1")
	admin.awaitAnswerWith(other+"pm list", "**1 rule**")
	handOut := fmt.Sprintf("%spm add %s * %s allow", other, pingNode, w.bob.Mention())
	wantEqual(t, "the delegate's rule", alice.ask(handOut).ruleNumber(), 2)

	for range 15 {
		admin.askf("%spm remove nodes %s", first, pingNode)
		admin.say(fmt.Sprintf("%spm add %s * %s deny", first, pingNode, w.alice.Mention()))
		hers, taken := alice.ask(handOut), admin.next().ruleNumber()
		if !strings.HasPrefix(hers.Text(), "Nothing changed") && hers.ruleNumber() > taken {
			t.Errorf("after rule %d, the delegate got %q", taken, hers.Text())
		}
		admin.askf("%spm remove search * %s", first, w.bob.Mention())
		alice.ask(handOut).want("Nothing changed")
	}
}

// The first process dies at the worst moment: Discord has posted a reminder, and
// the store does not know.
func testJobsOutlastACrash(t *testing.T, w *world) {
	w.bot.Configure(func(s *fake.Settings) { s.MaxConcurrency = 2 })
	_, elsewhere := w.addGuild("Other", w.bot)
	alice := w.as(w.alice)
	remind := func(c chat, text string) {
		t.Helper()
		c.slash("remind set", fake.Args{"duration": "1s", "text": text}).want("I will remind you")
		c.nextPinging().want(text)
	}
	sendings := func(text string) int {
		return len(matching(&w.bot.Requests, func(r fake.Request) bool {
			return r.Route == fake.CreateMessage && strings.Contains(string(r.Body), text)
		}))
	}
	first := w.launchShard(0)
	w.await(fake.Ready)
	w.awaitRequest(fake.PutCommands, http.StatusOK)
	remind(alice, "alone")
	w.launchShard(1)
	w.await(fake.Ready)
	remind(alice.in(elsewhere), "together")

	w.bot.FailRequests(fake.CreateMessage, fake.Stall())
	remind(alice, "in doubt")
	first.kill()
	remind(alice.in(elsewhere), "afterwards")
	w.launchShard(0) // a job runs only where its guild is served
	eventually(t, "a second try, which Discord knows by its nonce", func() bool { return sendings("in doubt") >= 2 })
	for _, text := range []string{"alone", "together", "afterwards"} {
		// A request is recorded a moment after its post.
		eventually(t, "a record of "+text, func() bool { return sendings(text) > 0 })
		wantEqual(t, "sendings of "+text, sendings(text), 1)
	}
}

func testABackupMovesBothWays(t *testing.T, w *world) {
	badger, postgres, back := newSite(t), w.site, newSite(t)
	badger.run(`pm group create 常客 --priority 5
pm group add 常客 @alice --for 7d
pm add basics.* #games group:常客 deny --when chat=guild
pm add tags.command.tag.add * Mods allow --meta limit=50 --for 2h
pm add basics.command.roll * * deny --global
tag add rules Be kind.
`, "console")
	contents := func(s *site) string {
		out := s.run("pm export guild.toml\npm export global.toml --global\npm list\ntag show rules\n", "console")
		return out + s.read("guild.toml") + s.read("global.toml")
	}
	want := contents(badger)
	wantContains(t, want, "Be kind.", "[[member]]", "limit", "basics.command.roll")

	badger.run("", "backup", postgres.path("moved"))
	postgres.run("", "restore", "moved")
	wantEqual(t, "in PostgreSQL", contents(postgres), want)
	postgres.run("", "backup", back.path("moved"))
	back.run("", "restore", "moved")
	wantEqual(t, "back in Badger", contents(back), want)
}

func TestProcessesOutlastAPostgreSQLOutage(t *testing.T) {
	t.Parallel()
	server := pgtest.New(t)
	w := buildWorld(t)
	w.usePostgres(server)
	elsewhere := w.startShards()
	channels := []*fake.Channel{w.general, elsewhere}
	for _, channel := range channels {
		w.as(w.admin).in(channel).askf("!pm add %s * %s deny", pingNode, w.alice.Mention()).want("rule 1")
		w.as(w.bob).in(channel).ask("!ping").want("Pong")
	}

	server.Stop()
	for _, channel := range channels {
		w.as(w.admin).in(channel).ask("!pm remove single 1").want("refused", "store")
		w.as(w.alice).in(channel).ask("!ping").wantRefusal(pingNode)
		w.as(w.bob).in(channel).ask("!ping").want("Pong")
	}

	server.Start()
	w.as(w.bot.Owner).awaitAnswerWith("!pm add basics.command.echo * * deny --global", "rule 1")
	w.as(w.bob).in(elsewhere).awaitAnswerWith("!echo hello", "You need")
	w.as(w.admin).in(elsewhere).awaitAnswerWith("!pm remove single 1", "rule 1")
	w.as(w.alice).in(elsewhere).ask("!ping").want("Pong")
	w.as(w.bob).slash("remind set", fake.Args{"duration": "1s", "text": "timers run"})
	w.as(w.bob).nextPinging().want("timers run")
}

// BenchmarkGlobalDeny times a global deny from the message that asks one process
// for it to the other's first refusal.
func BenchmarkGlobalDeny(b *testing.B) {
	server := pgtest.New(b)
	w := buildWorld(b)
	w.usePostgres(server)
	owner, alice := w.as(w.bot.Owner), w.as(w.alice).in(w.startShards())
	w.awaitRequest(fake.PutCommands, http.StatusOK)
	pingUntil := func(part string) {
		for ctx := soon(b); !strings.Contains(alice.slash("ping", nil).Text(), part); {
			if ctx.Err() != nil {
				b.Fatalf("/ping never gave %q", part)
			}
		}
	}
	var delays []time.Duration
	for b.Loop() {
		pingUntil("Pong")
		began := time.Now()
		owner.askf("!pm add %s * * deny --global", pingNode)
		pingUntil("You need")
		delays = append(delays, time.Since(began))
		owner.askf("!pm remove nodes %s --global", pingNode)
	}
	reportDelays(b, delays)
}
