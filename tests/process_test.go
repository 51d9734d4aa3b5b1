package tests

import (
	"bytes"
	"context"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	fake "github.com/usher-bot/usher/tests/internal/fakediscord"
)

// patience bounds each wait. Only a failing test waits this long.
const patience = 45 * time.Second

// soon returns a context for one wait.
func soon(t testing.TB) context.Context {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	t.Cleanup(cancel)
	return ctx
}

// site is an empty folder in which the binary runs.
type site struct {
	t      testing.TB
	dir    string
	binary string
	env    []string
	// secrets must appear in no output of any process started here.
	secrets []string
}

func newSite(t testing.TB) *site {
	trackSources()
	return &site{t: t, dir: t.TempDir(), binary: usherBinary}
}

func (s *site) path(name string) string { return filepath.Join(s.dir, name) }

func (s *site) write(name, text string) {
	s.t.Helper()
	if err := os.WriteFile(s.path(name), []byte(text), 0o600); err != nil {
		s.t.Fatal(err)
	}
}

func (s *site) read(name string) string {
	s.t.Helper()
	data, err := os.ReadFile(s.path(name))
	if err != nil {
		s.t.Fatal(err)
	}
	return string(data)
}

// environment leaves out whatever would send the binary to the developer's own
// bot, database or proxy.
func (s *site) environment() []string {
	inherited := slices.DeleteFunc(os.Environ(), func(entry string) bool {
		name, _, _ := strings.Cut(strings.ToUpper(entry), "=")
		name = strings.TrimSuffix(name, "_FILE")
		return name == "DISCORD_TOKEN" || name == "DATABASE_URL" || strings.HasPrefix(name, "PG") || strings.HasSuffix(name, "_PROXY")
	})
	return slices.Concat(inherited, []string{"GORACE=atexit_sleep_ms=0"}, s.env)
}

// process is one run of the binary. When its test ends it is stopped, and must
// then exit cleanly.
type process struct {
	site           *site
	cmd            *exec.Cmd
	stdin          io.WriteCloser
	stdout, stderr output
	exited         chan struct{}
	awaited        bool
}

// launch starts the binary and returns at once.
func (s *site) launch(args ...string) *process {
	s.t.Helper()
	p := &process{site: s, cmd: exec.Command(s.binary, args...), exited: make(chan struct{})}
	p.cmd.Dir, p.cmd.Env, p.cmd.Stdout, p.cmd.Stderr = s.dir, s.environment(), &p.stdout, &p.stderr
	var err error
	if p.stdin, err = p.cmd.StdinPipe(); err == nil {
		err = p.cmd.Start()
	}
	if err != nil {
		s.t.Fatal(err)
	}
	go func() {
		_ = p.cmd.Wait() // the exit code is read from ProcessState
		p.stdout.flush()
		p.stderr.flush()
		close(p.exited)
	}()
	s.t.Cleanup(p.finish)
	return p
}

// run runs the binary to its end on the given input, and returns its standard
// output. It must succeed.
func (s *site) run(input string, args ...string) string {
	s.t.Helper()
	p := s.launch(args...)
	p.enter(input)
	p.stdin.Close()
	if code := p.wait(); code != 0 {
		s.t.Fatalf("usher %s: exit code %d", strings.Join(args, " "), code)
	}
	return p.stdout.String()
}

// enter types text at the process's console.
func (p *process) enter(text string) {
	_, _ = io.WriteString(p.stdin, text) // a process that has ended shows in what the test waits for next
}

// ask types a command at the console, and returns the whole answer.
func (p *process) ask(line string) string {
	p.site.t.Helper()
	const marker = "the end of the answer"
	p.enter(line + "\necho " + marker + "\n")
	var answer string
	for next := p.printed(); !strings.Contains(next, marker); next = p.printed() {
		answer += next
	}
	return strings.TrimSuffix(answer, "\n")
}

// wait returns the exit code.
func (p *process) wait() int {
	p.site.t.Helper()
	p.awaited = true
	select {
	case <-p.exited:
	case <-time.After(patience):
		p.site.t.Error("the process did not exit")
		p.kill()
	}
	return p.cmd.ProcessState.ExitCode()
}

// wantFailure waits for the process to fail with a message that holds each part.
func (p *process) wantFailure(parts ...string) {
	p.site.t.Helper()
	if p.wait() == 0 {
		p.site.t.Error("the process exited with 0")
	}
	wantContains(p.site.t, p.stdout.String()+p.stderr.String(), parts...)
}

// stop asks the process to stop, and waits for its clean exit.
func (p *process) stop() {
	p.site.t.Helper()
	if runtime.GOOS == "windows" { // which has no signal to ask with
		p.kill()
		return
	}
	_ = p.cmd.Process.Signal(syscall.SIGTERM)
	if code := p.wait(); code != 0 {
		p.site.t.Errorf("exit code %d after SIGTERM", code)
	}
}

// kill is kill -9.
func (p *process) kill() {
	p.awaited = true
	_ = p.cmd.Process.Kill()
	<-p.exited
}

// logged waits for a log line, not yet waited for, that holds each part.
func (p *process) logged(parts ...string) string {
	p.site.t.Helper()
	return p.await(&p.stderr, parts)
}

// printed is like logged, for standard output.
func (p *process) printed(parts ...string) string {
	p.site.t.Helper()
	return p.await(&p.stdout, parts)
}

func (p *process) await(o *output, parts []string) string {
	p.site.t.Helper()
	line, err := o.lines.Until(soon(p.site.t), func(line string) bool { return containsAll(line, parts...) })
	if err != nil {
		p.site.t.Fatalf("no line with %q: %v", parts, err)
	}
	return line
}

func (p *process) finish() {
	t := p.site.t
	if !p.awaited {
		p.stop()
	}
	all := p.stdout.String() + p.stderr.String()
	for _, forbidden := range slices.Concat(p.site.secrets, []string{"DATA RACE", "\npanic: "}) {
		if strings.Contains("\n"+all, forbidden) {
			t.Errorf("the output holds %q", forbidden)
		}
	}
	if t.Failed() {
		const shown = 6000
		from := max(0, len(all)-shown)
		// The report of a race or a panic names its cause first, and is long.
		if report := regexp.MustCompile(`(?m)^(WARNING: DATA RACE|panic: )`).FindStringIndex(all); report != nil {
			from = min(from, report[0])
		}
		t.Logf("output of usher %s:\n%s", strings.Join(p.cmd.Args[1:], " "), all[from:min(from+shown, len(all))])
	}
}

// output is a stream that tests can wait on, line by line.
type output struct {
	lines   fake.Feed[string]
	partial []byte
}

func (o *output) Write(data []byte) (int, error) {
	o.partial = append(o.partial, data...)
	for end := bytes.IndexByte(o.partial, '\n'); end >= 0; end = bytes.IndexByte(o.partial, '\n') {
		o.lines.Add(string(o.partial[:end+1]))
		o.partial = o.partial[end+1:]
	}
	return len(data), nil
}

func (o *output) flush() {
	if len(o.partial) > 0 {
		o.lines.Add(string(o.partial))
	}
}

func (o *output) String() string { return strings.Join(o.lines.All(), "") }
