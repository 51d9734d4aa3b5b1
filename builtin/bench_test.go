package builtin_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

// Discord's limits for one guild.
const (
	mostRoles    = 250
	mostChannels = 500
)

func roleID(n int) string    { return strconv.Itoa(100000000000000000 + n) }
func channelID(n int) string { return strconv.Itoa(200000000000000000 + n) }

// largestGuild has all the roles and channels that Discord allows, 300 commands,
// and one rule fewer than the limit, on Badger with synced writes.
func largestGuild(b *testing.B) *rig {
	store, err := storage.OpenBadger(b.TempDir(), storage.Options{})
	if err != nil {
		b.Fatal(err)
	}
	b.Cleanup(func() { store.Close() })
	opts := rigOptions{store: store, plugins: []framework.Plugin{crowd()}}
	for n := range mostRoles - 1 {
		opts.roles = append(opts.roles, framework.Role{ID: roleID(n), Name: fmt.Sprint("role", n)})
	}
	for n := range mostChannels - 1 {
		channel := framework.Channel{ID: channelID(n), Name: fmt.Sprint("channel", n), ParentID: channelID(n - n%10)}
		if n%10 == 0 {
			channel.Kind, channel.ParentID = framework.KindCategory, ""
		}
		opts.channels = append(opts.channels, channel)
	}
	r := newRig(b, opts)

	var file strings.Builder
	file.WriteString("version = 1\n")
	for n := range permissions.MaxRules - 1 {
		node := fmt.Sprintf("crowd.command.c%03d", n%crowdSize)
		if n%50 == 0 {
			node = "crowd.*"
		}
		fmt.Fprintf(&file, "[[rule]]\nnode = %q\nplace = %q\nwho = \"role:%s\"\nvalue = %q\n",
			node, channelID(n%len(opts.channels)), roleID(n%len(opts.roles)), [...]string{"allow", "deny"}[n/7%2])
	}
	scope := permissions.Scope{Platform: r.platform.Platform(), Guild: rigGuild}
	asProgram := permissions.ApplyOptions{By: permissions.Request{Owner: true}}
	if _, err := r.manager.Apply(b.Context(), scope, permissions.Import([]byte(file.String())), asProgram); err != nil {
		b.Fatal(err)
	}
	return r
}

// BenchmarkLargestGuild times commands from the message to its answer.
func BenchmarkLargestGuild(b *testing.B) {
	r := largestGuild(b)
	flips := 0
	flip := func() string {
		flips++
		return "!pm add crowd.command.c001 * role7 " + [...]string{"allow", "deny"}[flips%2]
	}
	r.want(r.admin("!pm remove single 1"), "Removed rule 1")
	r.want(r.admin("!pm remove single 2"), "Removed rule 2")
	r.want(r.admin("!pm remove single 3"), "Removed rule 3")
	r.want(r.admin("!pm add system.command.pm.* * role0 allow"), "Added rule")
	r.want(r.admin("!pm add crowd.command.c001 * 5 allow"), "Added rule")
	r.want(r.admin(flip()), "Added rule")
	for _, sender := range []framework.Member{{Name: "admin", ID: rigAdmin}, {Name: "delegate", ID: "5", Roles: []string{roleID(0)}}} {
		b.Run("change-by-"+sender.Name, func(b *testing.B) {
			r.t = b
			for b.Loop() {
				r.want(r.send(framework.Message{Sender: sender, Text: flip()}), "Updated rule")
			}
		})
	}
	for _, c := range []struct{ name, text, want string }{
		{"list", "!pm list", " rules**"},
		{"list-filtered", "!pm list node crowd.command.c001 channel channel7", " rules**"},
		{"dry-run", "!pm add crowd.command.c002 * * deny --dry-run", "would lose"},
		{"dry-run-wildcard", "!pm add * * * deny --dry-run", "would lose"},
		{"dry-run-plugin", "!pm add crowd.* * * deny --dry-run", "would lose"},
		{"check", "!pm check c001 channel7 6", "Allowed"},
		{"effective", "!pm effective 6", "allowed for"},
		{"log", "!pm log", "**Change"},
		{"help", "!help", "**system**"},
	} {
		b.Run(c.name, func(b *testing.B) {
			r.t = b
			for b.Loop() {
				r.want(r.admin(c.text), c.want)
			}
		})
	}
}
