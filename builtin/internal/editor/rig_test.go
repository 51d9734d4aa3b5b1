package editor_test

import (
	"bytes"
	"cmp"
	"context"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/usher-bot/usher/builtin"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/plugins/basics"
	"github.com/usher-bot/usher/plugins/tags"
	"github.com/usher-bot/usher/storage"
)

// rig is a bot with the editor, on a platform whose names and private channels a
// test can choose, which package bottest does not allow.
type rig struct {
	t        testing.TB
	platform *platform
	clock    *clock
	store    storage.Store
	manager  *permissions.Manager
	inbox    *framework.Inbox
	log      *lockedBuffer
	sent     int
}

type rigOptions struct {
	platform *platform
	store    storage.Store
	plugins  []framework.Plugin
	web      *builtin.Web
}

func newRig(t testing.TB, opts rigOptions) *rig {
	t.Helper()
	r := &rig{t: t, platform: opts.platform, store: opts.store, clock: new(clock), log: new(lockedBuffer)}
	if r.platform == nil {
		r.platform = newPlatform()
	}
	if r.store == nil {
		r.store = storage.NewMemory()
	}
	if opts.plugins == nil {
		opts.plugins = []framework.Plugin{basics.Plugin{}, tags.Plugin{}, greeter{}}
	}
	web := cmp.Or(opts.web, &builtin.Web{Listen: "127.0.0.1:0"})
	r.manager = permissions.New(r.store, permissions.Options{Now: r.clock.Now})
	router, err := framework.NewRouter(context.Background(), framework.Options{
		Store: r.store, Permissions: r.manager, Builtins: builtin.New(builtin.Options{Web: web}), Plugins: opts.plugins,
		Bots:  []framework.BotOptions{{Name: "main", Adapter: r.platform, Owners: []string{botOwner}}},
		Clock: r.clock, Log: zerolog.New(r.log),
	})
	must(t, err)
	t.Cleanup(func() { must(t, router.Close(context.Background())) })
	must(t, web.Start())
	r.inbox = router.Inboxes()[0]
	return r
}

// say types a command in #general, and returns the answer there.
func (r *rig) say(user, text string) string {
	r.t.Helper()
	return r.send(framework.Message{GuildID: guild, ChannelID: general, Sender: r.platform.member(user), Text: "!" + text})
}

func (r *rig) send(m framework.Message) (answer string) {
	r.sent++
	m.ID, m.Sent = strconv.Itoa(r.sent), r.clock.Now()
	<-r.inbox.HandleMessage(m, func(_ context.Context, reply framework.Reply) (string, error) {
		answer += reply.Text
		return "1", nil
	})
	return answer
}

// setUp runs commands as the server's admin, each of which must change something.
func (r *rig) setUp(commands ...string) {
	r.t.Helper()
	for _, command := range commands {
		if answer := r.say(dave, command); !strings.Contains(answer, "Added") && !strings.Contains(answer, "is now") {
			r.t.Fatalf("%s: %s", command, answer)
		}
	}
}

// link asks for a link in chat, and reads it from the member's DMs.
func (r *rig) link(user string) string {
	r.t.Helper()
	answer := r.say(user, "pm editor")
	link := linkIn(r.platform.lastPost(dmOf(user)))
	if link == "" {
		r.t.Fatalf("no link came: %s", answer)
	}
	return link
}

func linkIn(text string) string { return regexp.MustCompile(`http\S+#\w+`).FindString(text) }

func (r *rig) rules() []permissions.Rule {
	rules, err := r.manager.Rules(r.t.Context(), permissions.Scope{Platform: "rig", Guild: guild})
	must(r.t, err)
	return rules
}

// clock stands still until a test moves it.
type clock struct{ passed atomic.Int64 }

func (c *clock) Now() time.Time {
	return time.Date(2030, time.January, 7, 12, 0, 0, 0, time.UTC).Add(time.Duration(c.passed.Load()))
}

func (c *clock) advance(d time.Duration) { c.passed.Add(int64(d)) }

func (*clock) AfterFunc(d time.Duration, fn func()) func() bool { return time.AfterFunc(d, fn).Stop }

type lockedBuffer struct {
	mu     sync.Mutex
	buffer bytes.Buffer
}

func (b *lockedBuffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.buffer.Write(p)
}

func (b *lockedBuffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.buffer.String()
}

// greeter is a plugin with a setting of each kind.
type greeter struct{}

type greeterSettings struct {
	Channel framework.Channel   `setting:"channel" help:"Where to greet new members"`
	Text    string              `setting:"text" default:"Welcome!" max:"500" help:"What to say"`
	Times   int                 `setting:"times" default:"1" min:"1" max:"3" help:"How often to say it"`
	Ping    bool                `setting:"ping" help:"Whether to ping them"`
	Quiet   []framework.Channel `setting:"quiet" help:"Channels to keep out of"`
	Words   []string            `setting:"words" help:"Phrases that earn a wave"`
}

func (greeter) Manifest() framework.Manifest {
	return framework.Manifest{Name: "greeter", Description: "Greets new members"}
}

func (greeter) Setup(h *framework.Host) error {
	framework.NewSettings[greeterSettings](h, nil)
	return nil
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func want(t testing.TB, text string, parts ...string) {
	t.Helper()
	if at := slices.IndexFunc(parts, func(part string) bool { return !strings.Contains(text, part) }); at >= 0 {
		t.Fatalf("%q is missing from:\n%s", parts[at], text)
	}
}

func wantNo(t testing.TB, text string, parts ...string) {
	t.Helper()
	if at := slices.IndexFunc(parts, func(part string) bool { return strings.Contains(text, part) }); at >= 0 {
		t.Fatalf("%q is in:\n%s", parts[at], text)
	}
}
