package tests

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	fake "github.com/usher-bot/usher/tests/internal/fakediscord"
)

// The fake refuses a retry that comes before the wait is over.
func TestAReplyArrivesOnceDespiteRESTFaults(t *testing.T) {
	for name, faults := range map[string][]fake.RESTFault{
		"route limit":           {fake.RateLimited(700 * time.Millisecond)},
		"global limit":          {fake.GloballyLimited(700 * time.Millisecond)},
		"429 that is not JSON":  {fake.ProxyLimited(time.Second)},
		"server errors":         {fake.Status(500), fake.Status(502), fake.Status(503)},
		"cut connection":        {fake.Status(0)},
		"posted, then an error": {fake.LostAnswer(502), fake.LostAnswer(504)},
		"posted, then cut":      {fake.LostAnswer(0)},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			w.startWithSlash()
			w.bot.FailRequests(fake.CreateMessage, faults...)
			w.as(w.alice).ask("!echo once").wantExactly("once")
			w.as(w.alice).wantSilence()
		})
	}
}

func TestAReplyThatKeepsFailingIsGivenUp(t *testing.T) {
	w := newWorld(t)
	p := w.start()
	w.bot.FailRequests(fake.CreateMessage, fake.Status(http.StatusBadRequest))
	w.as(w.alice).say("!echo lost")
	p.logged("400")
	w.as(w.alice).say("!echo next")
	if _, err := w.general.Posts.Until(soon(t), func(m *fake.Message) bool { return m.Content == "next" }); err != nil {
		t.Fatal(err)
	}
	wantEqual(t, "posts of the failed reply", len(matching(&w.general.Posts, func(m *fake.Message) bool { return m.Content == "lost" })), 0)
}

func TestRouteLimitsAreKeptFromTheHeaders(t *testing.T) {
	w := newWorld(t)
	w.bot.Configure(func(s *fake.Settings) { s.RouteLimit = fake.Limit{Calls: 2, Per: 400 * time.Millisecond} })
	w.start()
	const members = 9
	for i := range members {
		w.as(w.addMember(fmt.Sprint("member", i))).say("!ping")
	}
	for range members {
		w.as(w.alice).next().want("Pong")
	}
}

func TestTheGlobalLimitIsKept(t *testing.T) {
	w := newWorld(t)
	w.configure(config{bot: "requests_per_second = 10"})
	w.startWithSlash()
	began := time.Now()
	var chats []chat
	for i := range 25 {
		c := w.as(w.addMember(fmt.Sprint("member", i))).in(w.addChannel(fmt.Sprint("room", i), fake.Text, nil))
		c.say("!ping")
		chats = append(chats, c)
	}
	for _, c := range chats {
		c.next().want("Pong")
	}
	// A busy machine bunches arrivals, but cannot make the last come sooner.
	if took := time.Since(began); took < 2*time.Second {
		t.Errorf("25 calls in %v", took)
	}
}

func TestALimitOnOneChannelHoldsUpNoOther(t *testing.T) {
	w := newWorld(t)
	slow := w.guild.AddChannel("slow", fake.Text, nil)
	w.start()
	w.bot.FailRequests(fake.CreateMessage, fake.RateLimited(time.Hour))
	w.alice.Say(slow, "!ping")
	w.awaitRequest(fake.CreateMessage, http.StatusTooManyRequests)
	w.as(w.alice).ask("!ping").want("Pong")
}

func TestStartUpOutlastsAnAPIOutage(t *testing.T) {
	w := newWorld(t)
	w.bot.FailRequests(fake.GetGateway, fake.Status(503), fake.Status(0), fake.ProxyLimited(time.Second))
	w.bot.FailRequests(fake.PutCommands, fake.Status(500))
	w.startWithSlash()
	w.as(w.alice).slash("ping", nil).want("Pong")
}

func TestABadTokenIsTriedOnce(t *testing.T) {
	w := newWorld(t)
	w.bot.RevokeToken()
	p := w.launch("run")
	p.wantFailure("token", "developer portal")
	w.wantRefused(http.StatusUnauthorized)
	if log := p.stderr.String(); strings.Contains(log, "trying again") {
		t.Errorf("the log promises another try:\n%s", log)
	}
}

func TestADeadTokenMakesNoFurtherCalls(t *testing.T) {
	w := newWorld(t)
	p := w.startWithSlash()
	w.bot.RevokeToken()
	for range 3 {
		w.as(w.alice).say("!ping")
	}
	p.wantFailure("token")
	w.wantRefused(http.StatusUnauthorized)
}

func TestAStuckCallHoldsUpNobodyElse(t *testing.T) {
	w := newWorld(t)
	games := w.addChannel("games", fake.Text, nil)
	w.start()
	arrived, release := w.hold(fake.CreateMessage)
	w.as(w.alice).say("!echo first")
	w.as(w.alice).say("!echo second")
	arrived()
	w.as(w.bob).in(games).ask("!ping").want("Pong")
	release()
	w.as(w.alice).next().wantExactly("first")
	w.as(w.alice).next().wantExactly("second")
}
