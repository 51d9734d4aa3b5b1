package tests

import (
	"net/http"
	"runtime"
	"syscall"
	"testing"
	"time"

	fake "github.com/usher-bot/usher/tests/internal/fakediscord"
)

func TestReadinessFollowsTheGateway(t *testing.T) {
	w := newWorld(t)
	arrived, release := w.hold(fake.GetGateway)
	m := w.launch("run").monitor()
	arrived()
	m.awaitStatus("/healthz", http.StatusOK)
	m.awaitStatus("/readyz", http.StatusServiceUnavailable)
	release()
	m.awaitStatus("/readyz", http.StatusOK)

	w.bot.InjectAt(fake.AtReady, fake.Silence())
	w.bot.Inject(fake.Drop())
	m.awaitStatus("/readyz", http.StatusServiceUnavailable)
	m.awaitStatus("/healthz", http.StatusOK)
}

func TestMetricsCountWhatHappened(t *testing.T) {
	w := newWorld(t)
	m := w.start().monitor()
	w.bot.FailRequests(fake.CreateMessage, fake.RateLimited(time.Millisecond))
	w.bot.Inject(fake.Reconnect())
	for _, text := range []string{"!ping", "!ping", "!pm list", "!roll many"} {
		w.as(w.alice).ask(text)
	}
	m.awaitMetric(2, "usher_commands_total", `command="ping"`, `outcome="ok"`)
	m.awaitMetric(1, "usher_commands_total", `outcome="denied"`)
	m.awaitMetric(1, "usher_commands_total", `outcome="usage"`)
	m.awaitMetric(4, "usher_command_duration_seconds_count")
	m.awaitMetric(1, "usher_gateway_reconnects_total")
	m.awaitMetric(1, "usher_rest_rate_limited_total")
	m.awaitMetric(0, "usher_queue_depth")
}

func TestAStopLetsRunningCommandsFinish(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows cannot signal a process")
	}
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
		t.Run(signal.String(), func(t *testing.T) {
			w := newWorld(t)
			p := w.start()
			arrived, release := w.hold(fake.CreateMessage)
			w.as(w.alice).say("!echo last words")
			arrived()
			if err := p.cmd.Process.Signal(signal); err != nil {
				t.Fatal(err)
			}
			wantEqual(t, "the close code", w.await(fake.Closed).Code, 1000)
			release()
			w.as(w.alice).next().wantExactly("last words")
			wantEqual(t, "the exit code", p.wait(), 0)
		})
	}
}

func TestAStopOutlastsACallThatNeverReturns(t *testing.T) {
	w := newWorld(t)
	p := w.start()
	arrived, _ := w.hold(fake.CreateMessage)
	w.as(w.alice).say("!ping")
	arrived()
	p.stop()
}

func TestCheckReportsOnTheSetUp(t *testing.T) {
	w := newWorld(t)
	wantContains(t, w.run("", "check"), "All is well", "client_id="+w.bot.AppID)

	w.bot.Configure(func(s *fake.Settings) { s.Privileged = 0 })
	w.launch("check").wantFailure("Message Content Intent")

	w.bot.RevokeToken()
	w.launch("check").wantFailure("token", "developer portal")
	w.wantRefused(http.StatusUnauthorized)
	wantEqual(t, "gateway connections", len(w.bot.Events.All()), 0)
}

func TestWithoutATokenRunFailsAndTheConsoleOpens(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.launch("run").wantFailure("DISCORD_TOKEN")
	wantContains(t, s.run("!ping\n"), "Pong")
}

// Every process's output is searched for its world's secrets; these two tests
// provoke the errors most likely to quote one.
func TestABadConfigIsExplainedWithoutItsSecrets(t *testing.T) {
	w := newWorld(t)
	w.secrets = append(w.secrets, "hunter2")
	for text, want := range map[string]string{
		"[[bots]]\ntoken = " + w.bot.Token:                                                                        "line 2",
		"[[bots]]\ntoken = '" + w.bot.Token:                                                                       "line 2",
		w.botTable(w.bot, "tokn = '"+w.bot.Token+"'"):                                                             "nearest known key is token",
		w.configText(config{top: "owners = ['" + w.bot.Token + "']"}):                                             "owners",
		w.configText(config{bot: "plugins = ['basic']"}):                                                          "basics",
		w.configText(config{tables: "[storage]\npostgres_url = 'postgres://usher:hunter2@127.0.0.1:port/usher'"}): "postgres",
	} {
		w.write("config.toml", text)
		w.launch("run").wantFailure(want)
	}
}

func TestAFailedAnswerIsLoggedWithoutItsToken(t *testing.T) {
	w := newWorld(t)
	p := w.startWithSlash()
	w.bot.FailRequests(fake.AnswerInteraction, fake.Status(0), fake.Status(http.StatusTeapot), fake.Status(http.StatusTeapot))
	alice := w.as(w.alice)
	for range 2 {
		alice.call("ping", nil)
	}
	p.logged("418")
}
