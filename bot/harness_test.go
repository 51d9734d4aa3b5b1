package bot

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/usher-bot/usher/bot/console"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/plugins/basics"
	"github.com/usher-bot/usher/storage"
)

// output collects a stream, and lets a test wait for text in it.
type output struct {
	changed *sync.Cond
	text    strings.Builder
}

func newOutput() *output { return &output{changed: sync.NewCond(&sync.Mutex{})} }

func (o *output) Write(p []byte) (int, error) {
	o.changed.L.Lock()
	defer o.changed.L.Unlock()
	defer o.changed.Broadcast()
	return o.text.Write(p)
}

// await returns all of the stream, once it holds part.
func (o *output) await(part string) string {
	o.changed.L.Lock()
	defer o.changed.L.Unlock()
	for !strings.Contains(o.text.String(), part) {
		o.changed.Wait()
	}
	return o.text.String()
}

func (o *output) String() string { return o.await("") }

// testAdapter is a platform of the program's own, which a test steers.
type testAdapter struct {
	framework.Adapter
	inbox   func() *framework.Inbox // waits for Run
	running chan *framework.Inbox
	fail    chan error
	ready   atomic.Bool
	sent    atomic.Int64
}

func newTestAdapter(name string) *testAdapter {
	a := &testAdapter{
		Adapter: console.New(strings.NewReader(""), io.Discard).Pretend(name),
		running: make(chan *framework.Inbox, 1), fail: make(chan error),
	}
	a.inbox = sync.OnceValue(func() *framework.Inbox { return <-a.running })
	return a
}

func (a *testAdapter) Ready() bool { return a.ready.Load() }

func (a *testAdapter) Run(ctx context.Context, inbox *framework.Inbox) error {
	a.running <- inbox
	select {
	case err := <-a.fail:
		return err
	case <-ctx.Done():
		return nil
	}
}

// say sends a direct message, and returns where its replies and outcome arrive.
func (a *testAdapter) say(text string) (*output, <-chan framework.Outcome) {
	replies := newOutput()
	m := framework.Message{ID: strconv.FormatInt(a.sent.Add(1), 10), ChannelID: "1", Sender: framework.Member{ID: "201"}, Text: text}
	return replies, a.inbox().HandleMessage(m, func(ctx context.Context, reply framework.Reply) (string, error) {
		if ctx.Err() == nil {
			fmt.Fprint(replies, reply.Text)
		}
		return "1", ctx.Err()
	})
}

// setUp is a plugin named test.
type setUp func(*framework.Host) error

func (setUp) Manifest() framework.Manifest {
	return framework.Manifest{Name: "test", Grants: framework.ForEveryone("test.*")}
}

func (fn setUp) Setup(h *framework.Host) error { return fn(h) }

// closeNoting is a store that says in the output when it is closed.
type closeNoting struct {
	storage.Store
	out io.Writer
}

func (s closeNoting) Close() error {
	fmt.Fprint(s.out, "<store closed>")
	return s.Store.Close()
}

// rig is `usher run` in this process, with bots named main and second on offer.
type rig struct {
	*process
	out, log     *output
	main, second *testAdapter
	stop         context.CancelFunc
	status       chan int
}

func newRig() *rig {
	r := &rig{out: newOutput(), log: newOutput(), main: newTestAdapter("main"), second: newTestAdapter("second"), status: make(chan int, 1)}
	r.process = &process{stdin: strings.NewReader(""), stdout: r.out, stderr: r.log, getenv: func(string) string { return "" }}
	r.Plugins = []framework.Plugin{basics.Plugin{}}
	r.OpenStore = func(context.Context, string) (storage.Store, error) {
		return closeNoting{storage.NewMemory(), r.log}, nil
	}
	r.NewAdapter = func(account Account) (framework.Adapter, error) {
		return map[string]*testAdapter{"main": r.main, "second": r.second}[account.Name], nil
	}
	return r
}

func (r *rig) start(t *testing.T, config string) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "config.toml")
	if err := os.WriteFile(path, []byte(config), 0o600); err != nil {
		t.Fatal(err)
	}
	var ctx context.Context
	ctx, r.stop = context.WithCancel(t.Context())
	go func() { r.status <- r.process.main(ctx, []string{"run", "--config", path}) }()
}

// wantExit waits for the end, and checks that the log holds the parts in order.
func (r *rig) wantExit(t *testing.T, status int, parts ...string) {
	t.Helper()
	if got := <-r.status; got != status {
		t.Errorf("the exit status is %d, want %d; the log:\n%s", got, status, r.log)
	}
	wantInOrder(t, r.log.String(), parts...)
}

func wantInOrder(t *testing.T, text string, parts ...string) {
	t.Helper()
	rest := text
	for _, part := range parts {
		var found bool
		if _, rest, found = strings.Cut(rest, part); !found {
			t.Fatalf("%s is missing or out of order in:\n%s", part, text)
		}
	}
}
