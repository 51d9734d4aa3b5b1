package builtin_test

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/usher-bot/usher/builtin"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

// The IDs of a rig.
const (
	rigGuild   = "1"
	rigChannel = "2"
	rigAdmin   = "3"
	rigOwner   = "4"
)

// rig is a router for what package bottest cannot vary: the store, the guild's
// roles and channels, and the options of the built-ins.
type rig struct {
	t        testing.TB
	platform *platform
	manager  *permissions.Manager
	inbox    *framework.Inbox
	sent     int
}

type rigOptions struct {
	store    storage.Store
	roles    []framework.Role
	channels []framework.Channel
	builtins builtin.Options
	plugins  []framework.Plugin
}

func newRig(t testing.TB, opts rigOptions) *rig {
	t.Helper()
	if opts.store == nil {
		opts.store = storage.NewMemory()
	}
	r := &rig{t: t, manager: permissions.New(opts.store, permissions.Options{}), platform: &platform{guild: &framework.Guild{
		ID: rigGuild, Name: "Rig", OwnerID: rigAdmin,
		Roles:    slices.Concat(opts.roles, []framework.Role{{ID: rigGuild, Name: "@everyone"}}),
		Channels: slices.Concat(opts.channels, []framework.Channel{{ID: rigChannel, Name: "general"}}),
	}}}
	router, err := framework.NewRouter(t.Context(), framework.Options{
		Store: opts.store, Permissions: r.manager, Builtins: builtin.New(opts.builtins), Plugins: append(opts.plugins, toy()),
		Bots: []framework.BotOptions{{Name: "main", Adapter: r.platform, Owners: []string{rigOwner}}},
	})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := router.Close(context.Background()); err != nil {
			t.Error(err)
		}
	})
	r.inbox = router.Inboxes()[0]
	return r
}

func (r *rig) admin(text string) string {
	return r.send(framework.Message{Sender: framework.Member{ID: rigAdmin}, Text: text})
}

func (r *rig) console(text string) string {
	return r.send(framework.Message{Sender: framework.Member{ID: rigOwner}, Text: text, Console: true, Operator: true})
}

func (r *rig) send(m framework.Message) string {
	r.sent++
	m.ID, m.GuildID, m.ChannelID, m.Sent = strconv.Itoa(r.sent), rigGuild, cmp.Or(m.ChannelID, rigChannel), time.Now()
	var answer string
	<-r.inbox.HandleMessage(m, func(_ context.Context, reply framework.Reply) (string, error) {
		answer += reply.Text
		return "1", nil
	})
	return answer
}

func (r *rig) want(answer string, parts ...string) {
	for _, part := range parts {
		if !strings.Contains(answer, part) {
			r.t.Helper()
			r.t.Fatalf("the answer lacks %q:\n%s", part, answer)
		}
	}
}

// platform is an adapter with one guild, of which every ID is a member.
type platform struct {
	framework.Adapter
	guild *framework.Guild
	// archived holds the threads that only asking the platform finds.
	archived []framework.Channel
	down     bool
	// private holds the roles that may view a channel, if not all may.
	private map[string][]string
	posts   chan string
	named   []framework.Member
	// left is the ID of a user who is no member, and unknown that of no user.
	left, unknown string
}

func (*platform) Platform() string         { return "rig" }
func (*platform) Mentions(string) []string { return nil }
func (*platform) Guilds() []string         { return []string{rigGuild} }

func (p *platform) Guild(id string) (*framework.Guild, bool) {
	if id != rigGuild {
		return nil, false
	}
	return p.guild, true
}

func (p *platform) Channel(_ context.Context, _, id string) (framework.Channel, error) {
	for _, known := range [][]framework.Channel{p.guild.Channels, p.archived} {
		if at := slices.IndexFunc(known, func(c framework.Channel) bool { return c.ID == id }); at >= 0 {
			return known[at], nil
		}
	}
	if p.down {
		return framework.Channel{}, errors.New("the platform is down")
	}
	return framework.Channel{}, framework.ErrNotFound
}

func (p *platform) Member(_ context.Context, guildID, id string) (framework.Member, error) {
	if p.down {
		return framework.Member{}, errors.New("the platform is down")
	}
	if _, err := strconv.ParseUint(id, 10, 64); err != nil || id == p.unknown || id == p.left && guildID != "" {
		return framework.Member{}, framework.ErrNotFound
	}
	return framework.Member{ID: id}, nil
}
