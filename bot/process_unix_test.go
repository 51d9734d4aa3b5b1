//go:build unix

package bot

import (
	"bufio"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"testing"
)

// startRun starts `usher run` with a Discord that never answers, and returns the
// pipe of its log once the bot is waiting for it.
func startRun(t *testing.T, wrapper ...string) (*exec.Cmd, *os.File) {
	t.Helper()
	t.Chdir(t.TempDir())
	asked := make(chan struct{}, 1)
	api := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		select {
		case asked <- struct{}{}:
		default:
		}
		<-r.Context().Done()
	}))
	t.Cleanup(api.Close)
	must(t, os.WriteFile("config.toml", fmt.Appendf(nil, "bots = [{token = 'a', api_url = %q}]", api.URL), 0o600))
	log, stderr, err := os.Pipe()
	must(t, err)
	defer stderr.Close()
	args := slices.Concat(wrapper, []string{"usher", "run"})
	run := exec.CommandContext(t.Context(), args[0], args[1:]...)
	run.Env, run.Stderr = []string{"PATH=" + os.Getenv("PATH"), "GORACE=atexit_sleep_ms=0"}, stderr
	must(t, run.Start())
	<-asked
	return run, log
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestAClosedTerminalStopsTheBotInGoodOrder(t *testing.T) {
	if signal.Ignored(syscall.SIGHUP) {
		t.Skip("the tests run under nohup")
	}
	run, log := startRun(t)
	must(t, log.Close()) // so that "stopping" is written to nobody
	must(t, run.Process.Signal(syscall.SIGHUP))
	must(t, run.Wait())
}

func TestNohupKeepsTheBotRunning(t *testing.T) {
	run, log := startRun(t, "nohup")
	defer log.Close()
	must(t, run.Process.Signal(syscall.SIGHUP))
	must(t, run.Process.Signal(syscall.SIGTERM))
	lines := bufio.NewScanner(log)
	for lines.Scan() && !strings.Contains(lines.Text(), "stopping") {
		t.Log(lines.Text())
	}
	wantInOrder(t, lines.Text(), "terminated", "stopping")
	must(t, run.Wait())
}

func TestRootIsKeptOutOfAnotherUsersStore(t *testing.T) {
	if os.Geteuid() != 0 {
		t.Skip("this takes root")
	}
	t.Chdir(t.TempDir())
	must(t, os.MkdirAll("data/store", 0o700))
	must(t, os.Chown("data/store", 4242, 4242))
	r := newRig()
	r.OpenStore = nil
	r.status <- r.process.main(t.Context(), []string{"backup", "file"})
	r.wantExit(t, exitFailure, "run this as that user")
	if left, err := os.ReadDir("data/store"); err != nil || len(left) > 0 {
		t.Errorf("the store holds %v; error %v", left, err)
	}
}
