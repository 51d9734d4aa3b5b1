package framework_test

import (
	"bytes"
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/rs/zerolog"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

// These tests feed the router through a bare adapter, inside synctest bubbles,
// so that they can hang handlers and move time by hours. Guild 1 is owned by
// user 9; user 8 owns the bot.

type platform struct{ mention string }

func (platform) Platform() string                             { return "test" }
func (platform) Run(context.Context, *framework.Inbox) error  { return nil }
func (p platform) Mentions(string) []string                   { return []string{p.mention} }
func (platform) Delete(context.Context, string, string) error { return nil }
func (platform) Guilds() []string                             { return []string{"1", "2"} }

func (platform) Send(context.Context, string, framework.Reply) (string, error) { return "sent", nil }

func (platform) Edit(context.Context, string, string, framework.Reply) error { return nil }

func (platform) DMChannel(context.Context, string) (string, error) { return "dm", nil }

func (platform) CanWrite(context.Context, string, string, framework.Member) (bool, error) {
	return true, nil
}

func (platform) Guild(id string) (*framework.Guild, bool) {
	return &framework.Guild{
		ID: id, OwnerID: "9",
		Roles: []framework.Role{
			{ID: "24", Name: "Staff", Admin: true}, {ID: "23", Name: "Big Mods"},
			{ID: "22", Name: "twin"}, {ID: "21", Name: "Twin"}, {ID: id, Name: "@everyone"},
		},
		Channels: []framework.Channel{
			{ID: "10", Name: "Text", Kind: framework.KindCategory},
			{ID: "11", Name: "general", ParentID: "10"},
			{ID: "12", Name: "plans", Kind: framework.KindThread, ParentID: "11"},
		},
	}, id == "1" || id == "2"
}

func (p platform) Channel(_ context.Context, guildID, id string) (framework.Channel, error) {
	guild, _ := p.Guild(guildID)
	for _, channel := range append(guild.Channels, framework.Channel{ID: "13", Name: "archived", Kind: framework.KindThread, ParentID: "11"}) {
		if channel.ID == id {
			return channel, nil
		}
	}
	return framework.Channel{}, framework.ErrNotFound
}

func (platform) Member(_ context.Context, _, id string) (framework.Member, error) {
	if id != "5" {
		return framework.Member{}, framework.ErrNotFound
	}
	return framework.Member{ID: id, Name: "alice"}, nil
}

// plugin is a plugin whose Setup is a function.
type plugin struct {
	manifest framework.Manifest
	setup    func(*framework.Host)
}

func (p plugin) Manifest() framework.Manifest { return p.manifest }

func (p plugin) Setup(h *framework.Host) error { p.setup(h); return nil }

// open makes a plugin whose user tier everyone holds.
func open(name string, setup func(*framework.Host)) plugin {
	return plugin{framework.Manifest{Name: name, Grants: framework.ForEveryone(name + ".command.user*")}, setup}
}

func with(name string, commands ...framework.CommandExecutor) plugin {
	return open(name, func(h *framework.Host) {
		for _, command := range commands {
			h.Command(command)
		}
	})
}

func named(name string) framework.Metadata {
	return framework.Metadata{Name: name, Description: "Does " + name}
}

func does(meta framework.Metadata, run func(*framework.Context) error) framework.CommandExecutor {
	return framework.Typed(meta, func(c *framework.Context, _ struct{}) error { return run(c) })
}

func says(meta framework.Metadata, text string) framework.CommandExecutor {
	return does(meta, func(c *framework.Context) error { return c.Reply(text) })
}

func adminTier(name string) framework.Metadata {
	meta := named(name)
	meta.Tier = permissions.TierAdmin
	return meta
}

type rig struct {
	t      testing.TB
	router *framework.Router

	mu      sync.Mutex
	replies []framework.Reply
	logged  bytes.Buffer
	lastID  int
}

func bubble(t *testing.T, name string, test func(*testing.T)) {
	t.Run(name, func(t *testing.T) { synctest.Test(t, test) })
}

func twoBots(first, second []string) []framework.BotOptions {
	return []framework.BotOptions{
		{Name: "a", Adapter: platform{"<@100>"}, Plugins: first},
		{Name: "b", Adapter: platform{"<@200>"}, Plugins: second},
	}
}

func tryRig(t testing.TB, opts framework.Options, plugins ...framework.Plugin) (*rig, error) {
	r := &rig{t: t}
	opts.Store = cmp.Or(opts.Store, storage.NewMemory())
	opts.Permissions = permissions.New(opts.Store, permissions.Options{})
	opts.Plugins, opts.Log = plugins, zerolog.New(r).Level(zerolog.InfoLevel)
	if opts.Bots == nil {
		opts.Bots = []framework.BotOptions{{Name: "main", Adapter: platform{"<@100>"}, Owners: []string{"8"}}}
	}
	var err error
	if r.router, err = framework.NewRouter(context.Background(), opts); err != nil {
		return nil, err
	}
	r.router.Start()
	t.Cleanup(r.close)
	return r, nil
}

func newRig(t testing.TB, opts framework.Options, plugins ...framework.Plugin) *rig {
	t.Helper()
	r, err := tryRig(t, opts, plugins...)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func rigOf(t testing.TB, plugins ...framework.Plugin) *rig {
	t.Helper()
	return newRig(t, framework.Options{}, plugins...)
}

func (r *rig) close() {
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
	defer cancel()
	if err := r.router.Close(ctx); err != nil {
		r.t.Error(err)
	}
}

func (r *rig) inbox() *framework.Inbox { return r.router.Inboxes()[0] }

func (r *rig) Write(line []byte) (int, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.logged.Write(line)
}

func (r *rig) log() string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.logged.String()
}

func (r *rig) respond(_ context.Context, reply framework.Reply) (string, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.replies = append(r.replies, reply)
	return "reply", nil
}

// take returns the replies since it was last called.
func (r *rig) take() []framework.Reply {
	r.mu.Lock()
	defer r.mu.Unlock()
	replies := r.replies
	r.replies = nil
	return replies
}

func (r *rig) text() string {
	var texts []string
	for _, reply := range r.take() {
		texts = append(texts, reply.Text)
	}
	return strings.Join(texts, "|")
}

// message is from a sender not heard before, so the limit on refusals is far off.
func (r *rig) message(text string) framework.Message {
	r.lastID++
	id := strconv.Itoa(1000 + r.lastID)
	return framework.Message{ID: id, GuildID: "1", ChannelID: "11", Sender: framework.Member{ID: id}, Text: text, Sent: time.Now()}
}

func (r *rig) from(sender, text string, roles ...string) framework.Message {
	m := r.message(text)
	m.Sender = framework.Member{ID: sender, Roles: roles}
	return m
}

// deliver gives a message to every bot, and returns their replies.
func (r *rig) deliver(m framework.Message) string {
	for _, inbox := range r.router.Inboxes() {
		<-inbox.HandleMessage(m, r.respond)
	}
	return r.text()
}

func (r *rig) send(text string) string { return r.deliver(r.message(text)) }

func (r *rig) dm(text string) string {
	m := r.message(text)
	m.GuildID = ""
	return r.deliver(m)
}

func (r *rig) call(path string, options map[string]string) string {
	<-r.inbox().HandleCall(framework.Call{Message: r.message(""), Path: strings.Fields(path), Options: options}, r.respond)
	return r.text()
}

func (r *rig) is(got, want string) {
	r.t.Helper()
	if got != want {
		r.t.Errorf("got  %q\nwant %q", got, want)
	}
}

func (r *rig) has(got string, parts ...string) {
	r.t.Helper()
	if slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(got, part) }) {
		r.t.Errorf("got %q\nwant it to hold %q", got, parts)
	}
}

// pass moves the bubble's clock, and lets all that fell due finish.
func pass(d time.Duration) {
	<-time.After(d)
	synctest.Wait()
}
