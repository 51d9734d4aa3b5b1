package tests

import (
	"fmt"
	"testing"
	"time"

	fake "github.com/usher-bot/usher/tests/internal/fakediscord"
)

func (w *world) identifies() []fake.Event { return matching(&w.bot.Events, fake.Is(fake.Identified)) }

func TestResumeLosesAndDoublesNothing(t *testing.T) {
	for name, fault := range map[string]fake.Fault{
		"reconnect request":         fake.Reconnect(),
		"resumable invalid session": fake.InvalidSession(true),
		"unknown error":             fake.CloseWith(4000),
		"rate limited":              fake.CloseWith(4008),
		"dropped":                   fake.Drop(),
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			w.start()
			alice := w.as(w.alice)
			alice.ask("!echo before").want("before")
			w.bot.Inject(fault)
			for i := range 3 {
				alice.say(fmt.Sprint("!echo missed ", i))
			}
			w.await(fake.Resumed)
			for i := range 3 {
				alice.next().wantExactly(fmt.Sprint("missed ", i))
			}
			alice.wantSilence()
			wantEqual(t, "identifies", len(w.identifies()), 1)
		})
	}
}

func TestAMissedHeartbeatAnswerLeadsToAResume(t *testing.T) {
	w := newWorld(t)
	w.bot.Configure(func(s *fake.Settings) { s.HeartbeatInterval = time.Second })
	w.start()
	w.as(w.alice).ask("!ping").want("Pong")
	w.await(fake.Heartbeat)
	w.bot.Inject(fake.Silence())
	w.as(w.alice).ask("!echo still there").want("still there")
	w.await(fake.Resumed)
	wantEqual(t, "identifies", len(w.identifies()), 1)
}

func TestAHeartbeatRequestIsAnsweredAtOnce(t *testing.T) {
	w := newWorld(t)
	w.bot.Configure(func(s *fake.Settings) { s.HeartbeatInterval = 1000 * time.Hour })
	w.start()
	w.as(w.alice).ask("!ping").want("Pong")
	w.bot.Inject(fake.HeartbeatRequest())
	if seq := string(w.await(fake.Heartbeat).Data); seq != "3" && seq != "4" {
		t.Errorf("the heartbeat carries %s, want the number of the ping or of its answer", seq)
	}
}

func TestHeartbeatRequestsCannotPushTheBotOverTheSendLimit(t *testing.T) {
	w := newWorld(t)
	w.start()
	for range 150 {
		w.bot.Inject(fake.HeartbeatRequest())
		w.as(w.alice).ask("!ping").want("Pong")
	}
	wantEqual(t, "connections", len(matching(&w.bot.Events, fake.Is(fake.Dialed))), 1)
}

// The fake refuses an identify that comes too soon, and a resume of a dead session.
func TestALostSessionIsReplacedAtDiscordsPace(t *testing.T) {
	for name, fault := range map[string]fake.Fault{
		"invalid session":   fake.InvalidSession(false),
		"invalid sequence":  fake.CloseWith(4007),
		"session timed out": fake.CloseWith(4009),
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			w.start()
			w.as(w.alice).ask("!ping").want("Pong")
			w.bot.Inject(fault)
			unheardOf := w.addChannel("made-meanwhile", fake.Text, nil)
			w.await(fake.Ready)
			w.as(w.admin).in(unheardOf).ask("!pm add basics.* made-meanwhile * deny").want("rule 1")
		})
	}
}

func TestFaultsInTheFirstHandshake(t *testing.T) {
	for name, tc := range map[string]struct {
		moment fake.Moment
		fault  fake.Fault
	}{
		"no upgrade":                {fake.AtDial, fake.Drop()},
		"reconnect for hello":       {fake.AtHello, fake.Reconnect()},
		"invalid session for hello": {fake.AtHello, fake.InvalidSession(false)},
		"heartbeat ack for hello":   {fake.AtHello, fake.Frame(`{"op":11}`)},
		"reconnect for ready":       {fake.AtReady, fake.Reconnect()},
		"invalid session for ready": {fake.AtReady, fake.InvalidSession(false)},
		"dropped before ready":      {fake.AtReady, fake.Drop()},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			w.bot.InjectAt(tc.moment, tc.fault)
			w.start()
			w.as(w.alice).ask("!ping").want("Pong")
		})
	}
}

func TestFaultsWhileResuming(t *testing.T) {
	w := newWorld(t)
	w.start()
	w.as(w.alice).ask("!ping").want("Pong")
	w.bot.InjectAt(fake.AtDial, fake.Drop())
	w.bot.InjectAt(fake.AtHello, fake.Reconnect())
	w.bot.InjectAt(fake.AtReady, fake.Drop())
	w.bot.Inject(fake.Reconnect())
	w.as(w.alice).ask("!echo kept").want("kept")
	wantEqual(t, "identifies", len(w.identifies()), 1)
}

func TestReconnectsBackOffAndAStopEndsThem(t *testing.T) {
	w := newWorld(t)
	for range 100 {
		w.bot.InjectAt(fake.AtDial, fake.Drop())
	}
	p := w.launch("run")
	first, last := w.await(fake.Dialed), fake.Event{}
	for range 5 {
		last = w.await(fake.Dialed)
	}
	if took := last.At.Sub(first.At); took < time.Second {
		t.Errorf("six dials in %v", took)
	}
	p.stop()
}

func TestUnreadableFramesAreSkipped(t *testing.T) {
	w := newWorld(t)
	w.start()
	for _, frame := range []string{`{`, `[]`, `{"op":99,"d":{}}`, `{"op":0,"t":"MESSAGE_CREATE","d":null}`} {
		w.bot.Inject(fake.Frame(frame))
	}
	w.guild.Dispatch(0, "NOT_INVENTED_YET", map[string]int{"id": 1})
	w.guild.Dispatch(0, "CHANNEL_UPDATE", "not an object")
	w.as(w.alice).ask("!ping").want("Pong")
}

func TestAFatalCloseEndsTheProcessWithTheFix(t *testing.T) {
	for code, fix := range map[int]string{4004: "token", 4010: "shard_ids", 4011: "shard_count", 4012: "update", 4013: "intents"} {
		t.Run(fmt.Sprint(code), func(t *testing.T) {
			w := newWorld(t)
			w.bot.InjectAt(fake.AtReady, fake.CloseWith(code))
			w.launch("run").wantFailure(fmt.Sprint(code), fix)
			wantEqual(t, "identifies", len(w.identifies()), 1)
		})
	}
}

func TestTheProcessRunsUntilItsLastBotStops(t *testing.T) {
	w := newWorld(t)
	p, second := w.startWithSecondBot("", 0)

	w.bot.Inject(fake.CloseWith(4004))
	p.logged("4004", "main")
	w.as(w.alice).ask("!ping").want("Pong").wantFrom(second)
	w.as(w.alice).ask("!help").wantFrom(second)

	second.Inject(fake.CloseWith(4004))
	p.wantFailure("4004")
}

func TestWithoutTheContentIntentTheRestStillWorks(t *testing.T) {
	w := newWorld(t)
	w.bot.Configure(func(s *fake.Settings) { s.Privileged = 0 })
	p := w.startWithSlash()
	p.logged("Message Content Intent", "discord.com/developers")
	w.wantRefused(4014) // which is how the bot learns of the switch

	alice := w.as(w.alice)
	alice.say("!ping")
	alice.wantSilence()
	alice.in(w.dm(w.alice)).ask("ping").want("Pong")
	alice.slash("ping", nil).want("Pong")
}

func TestAnIntentSwitchedOffWhileRunningIsGivenUp(t *testing.T) {
	w := newWorld(t)
	p := w.start()
	w.bot.Configure(func(s *fake.Settings) { s.Privileged = 0 })
	w.bot.Inject(fake.CloseWith(4014))
	wantEqual(t, "the content intent", w.await(fake.Ready).Intents&fake.IntentMessageContent, 0)
	p.logged("Message Content Intent")
	w.as(w.alice).ask(w.bot.Mention() + " ping").want("Pong")
}

func TestASpentIdentifyBudgetIsWaitedOut(t *testing.T) {
	w := newWorld(t)
	w.bot.Configure(func(s *fake.Settings) { s.IdentifiesLeft, s.BudgetResets = 0, time.Now().Add(3*time.Second) })
	w.start()
	w.as(w.alice).ask("!ping").want("Pong")
}

func TestShardsFollowDiscordsAdvice(t *testing.T) {
	w := newWorld(t)
	w.bot.Configure(func(s *fake.Settings) { s.Shards, s.MaxConcurrency, s.GuildsPerShard = 4, 2, 1 })
	channels := []*fake.Channel{w.general, w.dm(w.alice)}
	for i := range 3 {
		_, channel := w.addGuild(fmt.Sprint("Guild ", i), w.bot)
		channels = append(channels, channel)
	}
	w.start()
	for range 3 {
		w.await(fake.Ready)
	}
	for _, channel := range channels {
		w.as(w.alice).in(channel).ask("!ping").want("Pong")
	}
	wantEqual(t, "identifies", len(w.identifies()), 4)
}

func TestAGuildComesBackFromAnOutage(t *testing.T) {
	w := newWorld(t)
	_, elsewhere := w.addGuild("Other", w.bot)
	w.start()
	w.as(w.admin).askf("!pm add basics.command.ping * %s deny", w.alice.Mention()).want("rule 1")

	w.guild.BeginOutage()
	w.as(w.alice).in(elsewhere).ask("!ping").want("Pong")
	w.guild.SetRoles(w.bob, w.guild.AddRole("promoted meanwhile", fake.Administrator))
	w.guild.EndOutage()

	w.as(w.alice).ask("!ping").wantRefusal("basics.command.ping")
	w.as(w.bob).ask("!pm list").want("basics.command.ping")
}

func TestRulesOutlastAKick(t *testing.T) {
	w := newWorld(t)
	w.start()
	w.as(w.admin).ask("!pm add basics.command.ping * * deny").want("rule 1")
	w.guild.Kick(w.bot)
	w.guild.Invite(w.bot)
	w.as(w.alice).ask("!ping").wantRefusal("basics.command.ping")
}
