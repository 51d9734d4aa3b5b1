package directory

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/discord/internal/gateway"
)

// In the guild, @everyone may view (1024), send (2048) and embed (16384).
const guildCreate = `{"id":"1","name":"Club","owner_id":"5",
"roles":[{"id":"1","name":"@everyone","permissions":"19456"},
	{"id":"10","name":"young","position":1,"permissions":"0"},
	{"id":"9","name":"old","position":1,"permissions":"274877906944"},
	{"id":"11","name":"admin","position":3,"permissions":"18446744073709551624"},
	{"id":"12","name":"usher","position":2,"permissions":"0","tags":{"bot_id":"7"}},
	{"id":"13","name":"other","position":0,"permissions":"0","tags":{"bot_id":"8"}}],
"channels":[{"id":"20","type":4,"name":"category"},{"id":"21","type":0,"name":"general","parent_id":"20"},
	{"id":"22","type":0,"name":"news","parent_id":null,"permission_overwrites":[{"id":"1","type":0,"allow":"0","deny":"2048"},
		{"id":"9","type":0,"allow":"2048","deny":"0"},{"id":"10","type":0,"allow":"0","deny":"2048"},{"id":"66","type":1,"allow":"0","deny":"1024"}]},
	{"id":"23","type":2,"name":"voice"}],
"threads":[{"id":"30","type":11,"name":"thread","parent_id":"22"},
	{"id":"31","type":11,"name":"locked","parent_id":"21","thread_metadata":{"locked":true}}],
"members":[{"user":{"id":"7"},"roles":["12"],"communication_disabled_until":null}],
"presences":[{"activities":[{"application_id":123}]}]}`

func feed(t *testing.T, d *Directory, name, data string) {
	t.Helper()
	var e gateway.Event
	frame := fmt.Appendf(nil, `{"op":0,"t":%q,"d":%s}`, name, data)
	if err := e.Parse(frame); err != nil {
		t.Fatal(err)
	}
	if _, err := d.Apply(&e); err != nil {
		t.Fatal(err)
	}
	clear(frame)
}

func club(t *testing.T) *Directory {
	d := new(Directory)
	feed(t, d, "READY", `{"user":{"id":"7"},"guilds":[{"id":"1"}]}`)
	feed(t, d, "GUILD_CREATE", guildCreate)
	return d
}

func sketch(g *Guild) string {
	words := []string{g.View.Name, g.View.OwnerID, "|"}
	for _, r := range g.View.Roles {
		words = append(words, r.Name+map[bool]string{true: "!"}[r.Admin])
	}
	words = append(words, "|")
	for _, c := range g.View.Channels {
		words = append(words, strings.TrimSuffix(c.Name+"<"+c.ParentID, "<"))
	}
	return strings.Join(words, " ") + fmt.Sprint(" | ", g.Self.Roles, g.Mentions)
}

func TestEventsKeepAGuildCurrent(t *testing.T) {
	const before = "Club 5 | admin! usher old young other @everyone | category general<20 news voice thread<22 locked<21 | [12] [<@7> <@!7> <@&12>]"
	for _, c := range []struct{ name, data, old, new string }{
		{"GUILD_UPDATE", `"id":"1","name":"Den","owner_id":"6"`, "Club 5", "Den 6"},
		{"GUILD_ROLE_CREATE", `"role":{"id":"14","name":"top","position":9}`, "admin!", "top admin!"},
		{"GUILD_ROLE_UPDATE", `"role":{"id":"11","name":"plain","position":3,"permissions":"0"}`, "admin!", "plain"},
		{"GUILD_ROLE_DELETE", `"role_id":"9"`, " old", ""},
		{"CHANNEL_UPDATE", `"id":"22","name":"news","parent_id":"20"`, "news", "news<20"},
		{"CHANNEL_DELETE", `"id":"20"`, "category general<20", "general"},
		{"CHANNEL_DELETE", `"id":"22"`, "news voice thread<22", "voice"},
		{"THREAD_CREATE", `"id":"32","type":11,"name":"post","parent_id":"21"`, "locked<21", "locked<21 post<21"},
		{"THREAD_UPDATE", `"id":"30","type":11,"thread_metadata":{"archived":true}`, " thread<22", ""},
		{"THREAD_DELETE", `"id":"30","type":11`, " thread<22", ""},
		{"THREAD_LIST_SYNC", `"channel_ids":["21"],"threads":[{"id":"33","type":11,"name":"new","parent_id":"21"}]`, "locked<21", "new<21"},
		{"THREAD_LIST_SYNC", `"threads":[]`, " thread<22 locked<21", ""},
		{"GUILD_MEMBER_UPDATE", `"user":{"id":"7"},"roles":["9"]`, "[12]", "[9]"},
		{"GUILD_MEMBER_UPDATE", `"user":{"id":"8"},"roles":["9"]`, "", ""},
	} {
		d := club(t)
		snapshot, _ := d.Guild("1")
		feed(t, d, c.name, `{"guild_id":"1",`+c.data+`}`)
		g, _ := d.Guild("1")
		if got, want := sketch(g), strings.Replace(before, c.old, c.new, 1); got != want {
			t.Errorf("%s %s\ngot  %s\nwant %s", c.name, c.data, got, want)
		}
		if got := sketch(snapshot); got != before {
			t.Errorf("%s altered the earlier snapshot: %s", c.name, got)
		}
	}
}

func TestAGuildGoesWithAllItsPartsAndComesBack(t *testing.T) {
	for _, event := range [][2]string{
		{"GUILD_DELETE", `{"id":"1"}`}, {"GUILD_DELETE", `{"id":"1","unavailable":true}`},
		{"GUILD_CREATE", `{"id":"1","unavailable":true}`}, {"READY", `{"user":{"id":"7"},"guilds":[]}`},
	} {
		d := club(t)
		feed(t, d, event[0], event[1])
		feed(t, d, "CHANNEL_CREATE", `{"guild_id":"1","id":"21"}`)
		if _, found := d.GuildOf("21"); found || len(d.IDs()) > 0 || len(d.Mentions("1")) != 2 {
			t.Errorf("%s left a part of the guild", event)
		}
		feed(t, d, "GUILD_CREATE", guildCreate)
		if _, found := d.GuildOf("21"); !found {
			t.Errorf("the guild is not back after %s", event)
		}
	}
}

func TestPermissionsFollowDiscordsRules(t *testing.T) {
	const (
		view    = discordgo.PermissionViewChannel
		write   = view | discordgo.PermissionSendMessages | discordgo.PermissionEmbedLinks
		threads = discordgo.PermissionSendMessagesInThreads
	)
	g, _ := club(t).Guild("1")
	now := time.Now()
	for _, c := range []struct {
		name, user, roles, channel string
		timeout                    time.Duration
		want                       Bits
	}{
		{"the owner", "5", "", "22", time.Hour, All},
		{"an administrator", "66", "11", "22", time.Hour, All},
		{"everyone", "60", "", "21", 0, write},
		{"no sending, so no embeds", "60", "", "22", 0, view},
		{"one role's allow beats another's deny", "60", "9 10", "22", 0, write | threads},
		{"a member's own overwrite hides everything", "66", "9", "22", 0, 0},
		{"and the channel's threads", "66", "9", "30", 0, 0},
		{"a thread with its permission", "60", "9", "30", 0, write | threads},
		{"a thread without it", "60", "", "30", 0, view},
		{"a locked thread", "60", "9", "31", 0, view | threads},
		{"voice without Connect", "60", "", "23", 0, view},
		{"timed out", "60", "9", "21", time.Hour, view},
		{"a timeout that has ended", "60", "", "21", -time.Hour, write},
	} {
		channel, _ := g.Channel(c.channel)
		m := Member{User: User{ID: c.user}, Roles: strings.Fields(c.roles), TimeoutUntil: now.Add(c.timeout)}
		if got := g.Permissions(m, &channel, now); got != c.want {
			t.Errorf("%s: got %b, want %b", c.name, got, c.want)
		}
	}
	orphan := Channel{Type: discordgo.ChannelTypeGuildPublicThread, ParentID: "404"}
	if got := g.Permissions(Member{Roles: []string{"9"}}, &orphan, now); got != 0 {
		t.Errorf("a thread of an unknown channel: got %b", got)
	}
}

func TestAPrivateThreadGoesWhenTheBotIsRemoved(t *testing.T) {
	d := club(t)
	feed(t, d, "THREAD_CREATE", `{"guild_id":"1","id":"32","type":12,"parent_id":"21","member":{"flags":1}}`)
	for _, c := range []struct {
		thread, removed string
		stays           bool
	}{{"30", "7", true}, {"32", "8", true}, {"32", "7", false}} {
		feed(t, d, "THREAD_MEMBERS_UPDATE", fmt.Sprintf(`{"guild_id":"1","id":%q,"removed_member_ids":[%q]}`, c.thread, c.removed))
		if _, known := d.GuildOf(c.thread); known != c.stays {
			t.Errorf("%+v: known = %t", c, known)
		}
	}
}
