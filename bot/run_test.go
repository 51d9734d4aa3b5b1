package bot

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"regexp"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/goleak"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/storage"
)

const twoBots = "bots = [{ token = 'first-secret' }, { name = 'second', token = 'second-secret' }]\n"

// work is a plugin with the one command work, and a clean-up function.
func work(run func(*framework.Context) error, cleanup func() error) setUp {
	return func(h *framework.Host) error {
		h.Command(framework.Typed(framework.Metadata{Name: "work", Description: "Work"},
			func(c *framework.Context, _ struct{}) error { return run(c) }))
		h.Cleanup(cleanup)
		return nil
	}
}

func TestAStopLetsARunningCommandReply(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig()
		r.Plugins = append(r.Plugins, work(func(c *framework.Context) error {
			<-time.After(stopTimeout - time.Second)
			fmt.Fprint(r.log, "<work done>")
			return c.Reply("done")
		}, func() error {
			fmt.Fprint(r.log, "<plugin stopped>")
			return nil
		}))
		r.start(t, "")
		replies, _ := r.main.say("work")
		synctest.Wait()
		r.stop()
		r.wantExit(t, 0, "stopping", "<work done>", "<plugin stopped>", "<store closed>", "stopped")
		if replies.String() != "done" {
			t.Errorf("the reply is %q", replies)
		}
	})
}

func TestAStopOutwaitsNoStuckPlugin(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		stuck := make(chan error)
		defer close(stuck)
		r := newRig()
		var cleanupBegan time.Time
		r.Plugins = append(r.Plugins, work(func(*framework.Context) error { return <-stuck }, func() error {
			cleanupBegan = time.Now()
			fmt.Fprint(r.log, "<cleaning up>")
			return <-stuck
		}))
		r.start(t, "")
		r.main.say("work")
		synctest.Wait()
		began := time.Now()
		r.stop()
		r.wantExit(t, 0, "<cleaning up>", "has not returned", "<store closed>")
		if waited, took := cleanupBegan.Sub(began), time.Since(began); waited != stopTimeout || took != stopTimeout+cleanupTimeout {
			t.Errorf("the command had %v, and the stop took %v", waited, took)
		}
	})
}

func TestTheProcessOutlivesAllButItsLastBot(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig()
		r.start(t, twoBots)
		r.main.fail <- errors.New("first-secret was refused")
		r.log.await("this bot has stopped")
		replies, _ := r.second.say("ping")
		replies.await("Pong")
		r.second.fail <- errors.New("second-secret was refused")
		r.wantExit(t, exitFailure, "<store closed>", `"main" stopped: [redacted] was refused`, `"second" stopped: [redacted] was refused`)
		if strings.Contains(r.log.String(), "-secret") {
			t.Errorf("a token is in the log:\n%s", r.log)
		}
	})
}

func TestTheEndOfInputDoesNotStopTheBots(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig()
		r.stdin = strings.NewReader("echo from the operator\n")
		r.start(t, twoBots)
		r.out.await("from the operator")
		synctest.Wait()
		if _, outcome := r.main.say("ping"); <-outcome != framework.OutcomeOK {
			t.Errorf("the bot no longer answers:\n%s", r.log)
		}
		r.stop()
		r.wantExit(t, 0)
	})
}

func TestTheOperatorCanQuit(t *testing.T) {
	r := newRig()
	r.stdin = strings.NewReader(":quit\n")
	r.start(t, "")
	r.wantExit(t, 0, "<store closed>")
}

func TestAFailedStartIsTakenDown(t *testing.T) {
	busy, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer busy.Close()
	for config, want := range map[string]string{
		fmt.Sprintf("http.listen = %q", busy.Addr()): "choose another address for http.listen",
		"plugins.test.size = 1":                      "unknown key plugins.test.size",
		"priority_conflict = 'error'\nplugins = { basics.priority = 5, test.priority = 5 }": "priority",
	} {
		r := newRig()
		r.Plugins = append(r.Plugins, work(nil, func() error { return nil }))
		r.start(t, config)
		r.wantExit(t, exitFailure, "<store closed>", "usher: ", want)
	}
}

func TestHealthAndMetricsAndNoLeak(t *testing.T) {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	r := newRig()
	r.OpenStore = nil
	r.start(t, twoBots+"http.listen = '127.0.0.1:0'")
	address := regexp.MustCompile(`127\.0\.0\.1:\d+`).FindString(r.log.await("serving /healthz"))
	want := func(path string, status int, parts ...string) {
		t.Helper()
		got, body := get(t, address, path)
		if got != status {
			t.Errorf("%s: status %d, want %d", path, got, status)
		}
		wantInOrder(t, body, parts...)
	}

	r.main.ready.Store(true)
	want("/healthz", http.StatusOK, "ok")
	want("/readyz", http.StatusServiceUnavailable, "main: ready\nsecond: connecting\n")
	r.second.ready.Store(true)
	want("/readyz", http.StatusOK, "main: ready\nsecond: ready\nstore: ok\n")
	r.second.fail <- errors.New("refused")
	r.log.await("this bot has stopped")
	want("/readyz", http.StatusServiceUnavailable, "main: ready\nsecond: stopped\n")

	for _, text := range []string{"ping", "ping", "roll many"} {
		_, outcome := r.main.say(text)
		<-outcome
	}
	want("/metrics", http.StatusOK,
		`usher_bot_ready{bot="main"} 1`, `usher_bot_ready{bot="second"} 0`,
		`usher_command_duration_seconds_count{bot="main",plugin="basics"} 3`,
		`usher_commands_total{bot="main",command="ping",outcome="ok",plugin="basics"} 2`,
		`usher_commands_total{bot="main",command="roll",outcome="usage",plugin="basics"} 1`,
		"usher_queue_depth ", "usher_shed_messages_total 0")
	r.stop()
	r.wantExit(t, 0, "stopped")
}

func TestHealthShowsAStoreThatRefusesChanges(t *testing.T) {
	r := newRig()
	r.OpenStore = func(context.Context, string) (storage.Store, error) { return readOnlyStore{storage.NewMemory()}, nil }
	r.start(t, "http.listen = '127.0.0.1:0'")
	address := regexp.MustCompile(`127\.0\.0\.1:\d+`).FindString(r.log.await("serving /healthz"))
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); {
		if _, body := get(t, address, "/readyz"); strings.Contains(body, "store: read-only") {
			break
		}
	}
	_, metrics := get(t, address, "/metrics")
	wantInOrder(t, metrics, "\nusher_store_up 1", "\nusher_store_writable 0")
	r.stop()
	r.wantExit(t, 0)
}

func get(t *testing.T, address, path string) (status int, body string) {
	t.Helper()
	client := http.Client{Transport: &http.Transport{DisableKeepAlives: true}}
	response, err := client.Get("http://" + address + path)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	data, err := io.ReadAll(response.Body)
	if err != nil {
		t.Fatal(err)
	}
	return response.StatusCode, string(data)
}
