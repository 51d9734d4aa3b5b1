package tests

import (
	"testing"

	fake "github.com/usher-bot/usher/tests/internal/fakediscord"
)

func TestAReplayedInteractionRunsOnlyIfItIsInTime(t *testing.T) {
	w := newWorld(t)
	news := w.addChannel("news", fake.Text, nil)
	p := w.startWithSlash()
	admin := w.as(w.admin)
	say := func(text string) *fake.Interaction {
		return admin.call("say", fake.Args{"channel": news, "text": text})
	}

	w.bot.Inject(fake.Silence())
	for range 3 {
		say("too late").Expire()
	}
	say("first")
	last := say("second")
	w.bot.DropConnections()

	admin.in(news).next().wantExactly("first")
	admin.in(news).next().wantExactly("second")
	admin.answer(last).want("Posted").wantPrivate()
	p.logged("did not run")
	w.wantRefused(10062, 10062, 10062)
}

func TestAnAnswerOutlivesADeferralWhoseResponseIsLost(t *testing.T) {
	w := newWorld(t)
	w.useCustomBot("lab")
	w.startWithSlash()
	alice := w.as(w.alice)
	w.bot.FailRequests(fake.AnswerInteraction, fake.Stall())
	call := alice.call("slow", nil)
	alice.awaitAnswer(call, fake.Deferred)
	w.awaitRequest(fake.AnswerInteraction, 0) // the bot has given up on it
	w.as(w.bob).ask("!open").want("Open")
	wantEqual(t, "the original response", alice.awaitAnswer(call, fake.Edited).Message.Content, "Done at last.")
	w.wantRefused(40060)
}

func TestASilentResumeHostIsGivenUp(t *testing.T) {
	w := newWorld(t)
	w.start()
	w.bot.Configure(func(s *fake.Settings) { s.SilentResumeHost = true })
	w.bot.Inject(fake.Drop())
	w.as(w.alice).say("!echo missed")
	w.await(fake.Resumed)
	w.as(w.alice).next().wantExactly("missed")
	wantEqual(t, "connections: the first, two silent ones, and the main host", len(matching(&w.bot.Events, fake.Is(fake.Dialed))), 4)
}
