package editor_test

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/usher-bot/usher/framework"
)

// The IDs are too large for a JavaScript number to tell apart.
const (
	guild, otherGuild = "900000000000000001", "900000000000000002"

	admins, mods, helpers, regulars = "910000000000000001", "910000000000000002", "910000000000000003", "910000000000000004"

	community, general, games = "920000000000000001", "920000000000000002", "920000000000000003"
	chess, secret             = "920000000000000004", "920000000000000005"

	// dave is an admin, carol and erin are Mods, and bob is a Regular. The bot's owner is no member.
	alice, bob, carol, dave = "930000000000000001", "930000000000000002", "930000000000000003", "930000000000000004"
	erin, botOwner          = "930000000000000005", "930000000000000009"
)

// platform is an adapter on which only admins can view the channel secret.
type platform struct {
	framework.Adapter
	guilds map[string]*framework.Guild

	mu      sync.Mutex
	members map[string]framework.Member
	posts   map[string]string // the latest, by channel
	down    bool
}

func newPlatform() *platform {
	p := &platform{posts: map[string]string{}, members: map[string]framework.Member{}, guilds: map[string]*framework.Guild{
		guild: {
			ID: guild, Name: "Board Game Club", OwnerID: dave,
			Roles: []framework.Role{
				{ID: admins, Name: "Admins", Admin: true}, {ID: mods, Name: "Mods"}, {ID: helpers, Name: "Helpers"},
				{ID: regulars, Name: "Regulars"}, {ID: guild, Name: "@everyone"},
			},
			Channels: []framework.Channel{
				{ID: community, Name: "Community", Kind: framework.KindCategory},
				{ID: general, Name: "general", ParentID: community}, {ID: games, Name: "games", ParentID: community},
				{ID: chess, Name: "chess", Kind: framework.KindThread, ParentID: games}, {ID: secret, Name: "plotting"},
			},
		},
		otherGuild: {ID: otherGuild, Name: "Elsewhere", OwnerID: dave, Roles: []framework.Role{{ID: otherGuild, Name: "@everyone"}}},
	}}
	for _, m := range []framework.Member{
		{ID: alice, Name: "alice"}, {ID: bob, Name: "bob", Roles: []string{regulars}}, {ID: carol, Name: "carol", Roles: []string{mods}},
		{ID: dave, Name: "dave", Roles: []string{admins}}, {ID: erin, Name: "erin", Roles: []string{mods}},
	} {
		p.members[m.ID] = m
	}
	return p
}

func (p *platform) change(fn func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	fn()
}

func (p *platform) demote(id string) {
	p.change(func() { p.members[id] = framework.Member{ID: id, Name: p.members[id].Name} })
}

func (p *platform) member(id string) (m framework.Member) {
	p.change(func() { m = p.members[id] })
	m.ID = id
	return m
}

func (p *platform) lastPost(channelID string) (text string) {
	p.change(func() { text = p.posts[channelID] })
	return text
}

func dmOf(userID string) string { return "dm" + userID }

func (*platform) Platform() string         { return "rig" }
func (*platform) Mentions(string) []string { return nil }
func (p *platform) Guilds() []string       { return slices.Collect(maps.Keys(p.guilds)) }

func (p *platform) Guild(id string) (*framework.Guild, bool) {
	g, ok := p.guilds[id]
	return g, ok
}

func (*platform) DMChannel(_ context.Context, userID string) (string, error) {
	if userID == erin {
		return "", errors.New("she takes no DMs")
	}
	return dmOf(userID), nil
}

func (p *platform) Send(_ context.Context, channelID string, reply framework.Reply) (string, error) {
	p.change(func() { p.posts[channelID] = reply.Text })
	return "1", nil
}

func (p *platform) Channel(_ context.Context, guildID, id string) (framework.Channel, error) {
	all := p.guilds[guildID].Channels
	if at := slices.IndexFunc(all, func(c framework.Channel) bool { return c.ID == id }); at >= 0 {
		return all[at], nil
	}
	return framework.Channel{}, framework.ErrNotFound
}

func (p *platform) Member(ctx context.Context, _, id string) (framework.Member, error) {
	go ctx.Value(p) // as net/http does, in a dial that outlasts its request
	p.mu.Lock()
	defer p.mu.Unlock()
	m, ok := p.members[id]
	switch {
	case p.down:
		return framework.Member{}, errors.New("the platform is down")
	case !ok:
		return m, framework.ErrNotFound
	}
	return m, nil
}

func (p *platform) SearchMembers(_ context.Context, _, name string) (found []framework.Member, _ error) {
	p.change(func() { found = slices.Collect(maps.Values(p.members)) })
	return slices.DeleteFunc(found, func(m framework.Member) bool { return !strings.EqualFold(m.Name, name) }), nil
}

func (*platform) MemberPermissions(_ context.Context, _, channelID string, who framework.Member) (framework.Permission, error) {
	if channelID == secret && !slices.Contains(who.Roles, admins) {
		return 0, nil
	}
	return framework.PermissionViewChannel | framework.PermissionSendMessages, nil
}

func (*platform) BotPermissions(context.Context, string, string) (framework.Permission, error) {
	return ^framework.Permission(0), nil
}

func (*platform) CanWrite(context.Context, string, string, framework.Member) (bool, error) {
	return true, nil
}
