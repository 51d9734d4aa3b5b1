package tests

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	fake "github.com/usher-bot/usher/tests/internal/fakediscord"
)

// eventually asks until the answer is yes. It is for what raises no event, such
// as a gauge or another process's memory.
func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	ctx, ticker := soon(t), time.NewTicker(20*time.Millisecond)
	defer ticker.Stop()
	for !holds() {
		select {
		case <-ticker.C:
		case <-ctx.Done():
			t.Fatalf("%s: %v", what, context.Cause(ctx))
		}
	}
}

// monitor reads a process's health and metrics.
type monitor struct {
	t       *testing.T
	address string
}

func (p *process) monitor() monitor {
	p.site.t.Helper()
	var line struct{ Address string }
	if err := json.Unmarshal([]byte(p.logged("/metrics")), &line); err != nil {
		p.site.t.Fatal(err)
	}
	return monitor{p.site.t, line.Address}
}

func (m monitor) get(path string) (status int, body string) {
	m.t.Helper()
	response, err := http.Get("http://" + m.address + path)
	if err != nil {
		m.t.Fatal(err)
	}
	defer response.Body.Close()
	data, err := io.ReadAll(response.Body)
	if err != nil {
		m.t.Fatal(err)
	}
	return response.StatusCode, string(data)
}

func (m monitor) awaitStatus(path string, want int) {
	m.t.Helper()
	eventually(m.t, path+" gives "+http.StatusText(want), func() bool {
		status, _ := m.get(path)
		return status == want
	})
}

// metric adds up the series of a name that have each of the labels.
func (m monitor) metric(name string, labels ...string) (sum float64) {
	m.t.Helper()
	_, body := m.get("/metrics")
	for line := range strings.Lines(body) {
		if series, text, _ := strings.Cut(strings.TrimSpace(line), " "); strings.HasPrefix(series+"{", name+"{") && containsAll(series, labels...) {
			value, err := strconv.ParseFloat(text, 64)
			if err != nil {
				m.t.Fatal(err)
			}
			sum += value
		}
	}
	return sum
}

func (m monitor) awaitMetric(want float64, name string, labels ...string) {
	m.t.Helper()
	eventually(m.t, name+" "+strings.Join(labels, " "), func() bool { return m.metric(name, labels...) == want })
}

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
		w.botTable(w.bot, "tokn = '"+w.bot.Token+"'"):                                                             `"token"`,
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
		alice.interact(w.alice.Slash(w.bot, w.general, "ping", nil))
	}
	p.logged("418")
}
