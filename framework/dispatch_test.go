package framework_test

import (
	"errors"
	"fmt"
	"regexp"
	"testing"
	"time"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

func TestWhoIsAsking(t *testing.T) {
	r := rigOf(t, with("p", does(named("who"), func(c *framework.Context) error {
		request := c.Request()
		return c.Replyf("%v %v owner=%v admin=%v", request.Place, request.Roles, c.IsOwner(), c.IsAdmin())
	})))
	inThread := r.from("5", "!who", "21", "99", "23")
	inThread.ChannelID = "13"
	r.is(r.deliver(inThread), "{13 11 10} [23 21 99] owner=false admin=false")
	r.is(r.deliver(r.from("5", "!who", "24")), "{ 11 10} [24] owner=false admin=true")
	r.is(r.deliver(r.from("9", "!who")), "{ 11 10} [] owner=false admin=true")
	r.is(r.deliver(r.from("8", "!who")), "{ 11 10} [] owner=true admin=true")

	r.inbox().SetOwners([]string{"5"})
	r.has(r.deliver(r.from("5", "!who")), "owner=false")

	lost := r.message("!who")
	lost.ChannelID = "77"
	r.has(r.deliver(lost), "Sorry")
	lost = r.message("!who")
	lost.GuildID = "3"
	r.has(r.deliver(lost), "cannot see this server")
	r.has(r.deliver(r.from("", "!who")), "cannot tell who")
}

func TestSubcommands(t *testing.T) {
	remove, guildOnly, dmOnly := adminTier("remove"), named("add"), named("secret")
	remove.Aliases, guildOnly.Where, dmOnly.Where = []string{"rm"}, framework.GuildOnly, framework.DMOnly
	tag, staff, remind := named("tag"), adminTier("staff"), named("remind")
	tag.Subcommands = []framework.CommandExecutor{says(guildOnly, "added"), says(remove, "removed"), says(dmOnly, "psst")}
	staff.Subcommands = []framework.CommandExecutor{says(named("list"), "listed")}
	remind.Subcommands, remind.SlashSelf = staff.Subcommands, "set"
	r := rigOf(t, with("p", framework.Group(tag), framework.Group(staff), says(remind, "set")))

	r.is(r.send("!tag ADD"), "added")
	for _, got := range []string{r.send("!tag remove"), r.send("!tag rm"), r.call("tag remove", nil)} {
		r.is(got, "You need p.command.tag.remove to use tag remove.")
	}
	r.is(r.send("!tag"), "`!tag` needs one of these after it:\n`add`: Does add")
	r.is(r.send("!tag ad"), "`!tag` has no subcommand `ad`. Did you mean `!tag add`?")
	r.is(r.send("!tag remov"), "`!tag` has no subcommand `remov`. It has:\n`add`: Does add")
	r.is(r.send("!staff"), "You need p.command.staff.list to use staff.")
	r.is(r.dm("tag add"), "`tag add` needs a server. It does not work in DMs.")
	r.is(r.send("!tag secret"), "`tag secret` works in DMs only.")

	r.is(r.send("!remind"), "set")
	r.is(r.call("remind set", nil), "set")
	r.is(r.call("remind list", nil), "listed")
	r.has(r.call("remind gone", nil), "no longer exists")
}

func TestSeveralPluginsAnswerOneName(t *testing.T) {
	first := with("first", does(adminTier("go"), func(c *framework.Context) error { return errors.Join(c.Reply("first"), framework.ErrPass) }))
	second := with("second", says(named("go"), "second"))
	first.manifest.Priority = 1
	r := rigOf(t, second, first)
	r.is(r.send("!go"), "second")
	r.is(r.deliver(r.from("9", "!go")), "first|second")

	if err := r.inbox().Bot().Switch(t.Context(), "1", "Second", false); err != nil {
		t.Fatal(err)
	}
	r.is(r.send("!go"), "You need first.command.go to use go.")
}

func TestRenamedCommandKeepsItsNode(t *testing.T) {
	r := newRig(t, framework.Options{PluginOptions: map[string]framework.PluginOptions{
		"p": {Rename: map[string]string{"Ban": "exile"}, Aliases: map[string][]string{"ping": {"pi"}}},
	}}, pinger())
	r.is(r.send("!exile"), "You need p.command.ban to use exile.")
	r.is(r.deliver(r.from("9", "!ban")), "")
	r.is(r.send("!pi"), "pong")
}

func TestCooldown(t *testing.T) {
	type args struct{ Sides int }
	roller := func(per framework.Per, blocked *bool) plugin {
		meta := named("roll")
		meta.Cooldown = framework.Cooldown{Wait: 3 * time.Second, Per: per}
		return open("p", func(h *framework.Host) {
			h.Command(framework.Typed(meta, func(c *framework.Context, _ args) error { return c.Reply("rolled") }))
			h.Use(func(_ *framework.Context, next func() error) error {
				if *blocked {
					return framework.UserErrorf("blocked")
				}
				return next()
			})
		})
	}
	bubble(t, "only Execute spends it", func(t *testing.T) {
		blocked := true
		r := rigOf(t, roller(framework.PerUser, &blocked))
		r.has(r.deliver(r.from("5", "!roll x")), "must be a whole number")
		r.is(r.deliver(r.from("5", "!roll 6")), "blocked")
		blocked = false
		r.is(r.deliver(r.from("5", "!roll 6")), "rolled")
		pass(time.Second)
		r.is(r.deliver(r.from("5", "!roll 6")), "Wait 2s before using `roll` again.")
		r.is(r.deliver(r.from("6", "!roll 6")), "rolled")
		pass(2 * time.Second)
		r.is(r.deliver(r.from("5", "!roll 6")), "rolled")
	})
	for per, elsewhere := range map[framework.Per]string{framework.PerChannel: "rolled", framework.PerGuild: "Wait"} {
		bubble(t, fmt.Sprint("per ", per), func(t *testing.T) {
			r := rigOf(t, roller(per, new(false)))
			r.is(r.send("!roll 6"), "rolled")
			r.has(r.send("!roll 6"), "Wait")
			m := r.message("!roll 6")
			m.ChannelID = "12"
			r.has(r.deliver(m), elsewhere)
		})
	}
}

func TestMiddlewareWrapsAllButBuiltins(t *testing.T) {
	wrap := func(name string) plugin {
		return open(name, func(h *framework.Host) {
			h.Use(func(c *framework.Context, next func() error) error {
				return errors.Join(c.Reply(name+" "+c.Command.Path), next())
			})
		})
	}
	r := newRig(t, framework.Options{Builtins: with("system", says(named("help"), "help"))}, wrap("outer"), pinger(), wrap("inner"))
	r.is(r.send("!ping"), "outer ping|inner ping|pong")
	r.is(r.send("!help"), "help")
}

func TestErrorsReachTheRightAudience(t *testing.T) {
	fails := func(name string, err error) framework.CommandExecutor {
		return does(named(name), func(*framework.Context) error { return err })
	}
	var outcomes []framework.Outcome
	r := newRig(t, framework.Options{Observe: func(report framework.Report) { outcomes = append(outcomes, report.Outcome) }}, with("p",
		fails("meant", fmt.Errorf("inner detail: %w", framework.UserErrorf("No such tag."))),
		fails("broken", errors.New("inner detail")),
		fails("full", fmt.Errorf("disk: %w", storage.ErrUnavailable)),
		does(named("panics"), func(*framework.Context) error { panic("inner detail") })))

	r.is(r.send("!meant"), "No such tag.")
	for _, text := range []string{"!broken", "!panics"} {
		got := r.send(text)
		match := regexp.MustCompile(`^Sorry, something went wrong\. Reference: (\w{8})$`).FindStringSubmatch(got)
		if match == nil {
			t.Fatalf("%s gave %q", text, got)
		}
		r.has(r.log(), match[1], "inner detail")
	}
	r.has(r.send("!full"), "store is unavailable")
	r.is(fmt.Sprint(outcomes), "[rejected error panic error]")
}

func TestStorageIsKeptApart(t *testing.T) {
	counter := func(name string) plugin {
		return with(name, does(named(name), func(c *framework.Context) error {
			return c.GuildStorage().Update(c, func(tx storage.Tx) error {
				n, _ := storage.Get[int](tx, "n")
				return errors.Join(storage.Put(tx, "n", n+1), c.Replyf("%d", n+1))
			})
		}))
	}
	r := rigOf(t, counter("one"), counter("two"))
	r.is(r.send("!one")+r.send("!one")+r.send("!two"), "121")
	other := r.message("!one")
	other.GuildID = "2"
	r.is(r.deliver(other)+r.dm("one")+r.dm("one"), "111")
}

func TestCheckHooksHearFurtherChecks(t *testing.T) {
	p := open("p", func(h *framework.Host) {
		h.OnCheck(func(c *framework.Context, node string, d permissions.Decision) {
			_ = c.Replyf("%s %v", node, d.Allowed)
		})
		h.Command(does(named("x"), func(c *framework.Context) error { return c.Replyf("%v", c.Check("p.extra").Allowed) }))
	})
	p.manifest.Nodes = []permissions.Node{{Name: "p.extra", Description: "More"}}
	r := rigOf(t, p)
	r.is(r.send("!x"), "p.command.x true|p.extra false|false")
}
