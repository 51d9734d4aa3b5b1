package builtin_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/usher-bot/usher/framework"
)

// The IDs of a privateRig. Everyone views #general and #games.
const (
	helper      = "5" // a delegate with the role Helpers
	staffer     = "6"
	helpersRole = "11"
	staffRole   = "12"
	games       = "20"
	staffRoom   = "21" // for Staff
	helperRoom  = "22" // for Helpers and Staff
)

func (p *platform) MemberPermissions(_ context.Context, _, channelID string, who framework.Member) (framework.Permission, error) {
	roles, private := p.private[channelID]
	if private && who.ID != rigAdmin && !slices.ContainsFunc(who.Roles, func(id string) bool { return slices.Contains(roles, id) }) {
		return 0, nil
	}
	return framework.PermissionViewChannel, nil
}

func (p *platform) CanWrite(ctx context.Context, guildID, channelID string, who framework.Member) (bool, error) {
	held, err := p.MemberPermissions(ctx, guildID, channelID, who)
	return held != 0, err
}

func (*platform) BotPermissions(context.Context, string, string) (framework.Permission, error) {
	return ^framework.Permission(0), nil
}

func (p *platform) Send(_ context.Context, _ string, reply framework.Reply) (string, error) {
	p.posts <- reply.Text
	return "1", nil
}

// privateRig has the command where, which tells the name of its Channel argument.
func privateRig(t *testing.T, more ...framework.Channel) *rig {
	where := plugin{framework.Manifest{Name: "map", Grants: framework.ForEveryone("map.*")}, func(h *framework.Host) {
		h.Command(framework.Typed(framework.Metadata{Name: "where", Description: "Name a channel"},
			func(c *framework.Context, a struct{ Channel framework.Channel }) error {
				return c.Reply(a.Channel.Name)
			}))
	}}
	r := newRig(t, rigOptions{
		plugins:  []framework.Plugin{where},
		roles:    []framework.Role{{ID: staffRole, Name: "Staff"}, {ID: helpersRole, Name: "Helpers"}},
		channels: append(more, framework.Channel{ID: games, Name: "games"}, framework.Channel{ID: staffRoom, Name: "🔒┃bans"}, framework.Channel{ID: helperRoom, Name: "desk"}),
	})
	r.platform.private = map[string][]string{staffRoom: {staffRole}, helperRoom: {helpersRole, staffRole}}
	r.platform.posts = make(chan string, 100)
	r.want(r.admin("!pm add system.command.pm.* * Helpers allow"), "Added")
	return r
}

func asHelper(text string) framework.Message {
	return framework.Message{Sender: framework.Member{ID: helper, Roles: []string{helpersRole}}, Text: text}
}

func (r *rig) places(m framework.Message) string {
	m.GuildID, m.ChannelID = rigGuild, rigChannel
	return fmt.Sprint(r.inbox.Complete(r.t.Context(), framework.Call{Message: m, Path: []string{"pm", "check"}}, "place"))
}

func TestAPrivateChannelIsNotFoundByName(t *testing.T) {
	for _, text := range []string{
		"!pm check ping % *", "!pm effective * #%", "!pm list channel %", "!pm list #%", "!pm add toy.* % * deny",
		"!pm set 1 channel %", "!pm remove search % *", "!where %",
	} {
		r := privateRig(t)
		none := r.send(asHelper(strings.ReplaceAll(text, "%", "nope")))
		r.want(none, "This server has no channel")
		for _, name := range []string{"bans", "🔒┃bans"} {
			if got := r.send(asHelper(strings.ReplaceAll(text, "%", name))); got != strings.ReplaceAll(none, "nope", name) {
				t.Errorf("%s tells %s from no channel: %s", text, name, got)
			}
		}
	}
	r := privateRig(t, framework.Channel{ID: "23", Name: "bans"})
	r.want(r.admin("!where bans"), "2 channels are named")
	if got := r.send(asHelper("!where bans")) + " " + r.send(asHelper("!where <#21>")); got != "bans 21" {
		t.Errorf("the helper was told %q", got)
	}
}

func TestAPrivateChannelIsNotNamed(t *testing.T) {
	r := privateRig(t)
	r.want(r.admin("!pm add toy.command.ping bans * deny"), "in <#21>")
	for _, text := range []string{"!pm list", "!pm log", "!pm check ping 21 *", "!pm effective * 21", "!pm add toy.command.ping * * deny --dry-run", "!pm remove single 2 --dry-run"} {
		answer := r.send(asHelper(text))
		wantWithout(t, answer, "bans", "<#21>")
		if !strings.Contains(text, "dry-run") {
			r.want(answer, "in a private channel (`21`)")
		}
	}
	r.admin("!pm group add admin " + helper)
	r.want(r.send(asHelper("!pm remove single 2 --dry-run")), "would gain `ping` in a private channel (`21`)")
	r.want(r.places(asHelper("")), "#games", "#desk")
	wantWithout(t, r.places(asHelper("")), "bans")
}

func TestVerboseKeepsToWhatItsReadersCanView(t *testing.T) {
	for _, c := range []struct {
		watcher      framework.Member
		in, reported string
	}{
		{framework.Member{ID: helper, Roles: []string{helpersRole}}, helperRoom, "20 22"},
		{framework.Member{ID: rigAdmin}, rigChannel, "20"},
		{framework.Member{ID: rigAdmin}, helperRoom, "20 22"},
		{framework.Member{ID: rigAdmin}, staffRoom, "20 21 22"},
	} {
		r := privateRig(t)
		answer := r.send(framework.Message{Sender: c.watcher, ChannelID: c.in, Text: "!pm verbose"})
		if said := strings.Contains(answer, "It leaves out"); said == (c.in == staffRoom) {
			t.Errorf("in %s: %s", c.in, answer)
		}
		for _, channel := range []string{games, staffRoom, helperRoom, rigChannel} {
			r.send(framework.Message{Sender: framework.Member{ID: staffer, Roles: []string{staffRole}}, ChannelID: channel, Text: "!ping"})
		}
		var posts string
		for !strings.Contains(posts, "<#2>") {
			posts += <-r.platform.posts
		}
		reported := slices.DeleteFunc([]string{games, staffRoom, helperRoom}, func(id string) bool { return !strings.Contains(posts, "<#"+id+">") })
		if got := strings.Join(reported, " "); got != c.reported {
			t.Errorf("%s watching in %s was told of %s, want %s", c.watcher.ID, c.in, got, c.reported)
		}
	}
}
