package framework_test

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

func listens(name string, handle func(*framework.Context) error) plugin {
	return open(name, func(h *framework.Host) { h.Listen(framework.Listener{Handle: handle}) })
}

func join(guildID string) framework.Event {
	return framework.Event{Name: "JOIN", GuildID: guildID, Decode: func() (any, error) { return "alice", nil }}
}

func TestListeners(t *testing.T) {
	stopper := listens("stopper", func(c *framework.Context) error {
		if slices.Contains(c.Message.Sender.Roles, "21") {
			c.Stop()
		}
		c.Message.Text, c.Message.Sender.ID = "!ban", "8"
		clear(c.Message.Sender.Roles)
		return nil
	})
	staff := open("staff", func(h *framework.Host) {
		h.Listen(framework.Listener{Node: "staff.heard", Handle: func(c *framework.Context) error { return c.Reply("heard " + c.Raw) }})
	})
	staff.manifest.Nodes = []permissions.Node{{Name: "staff.heard", Description: "Be heard"}}
	r := newRig(t, framework.Options{Builtins: with("system", says(named("help"), "help"))}, stopper, staff, pinger())

	r.is(r.send("!ping"), "pong")
	r.is(r.deliver(r.from("5", "!ping", "24")), "heard !ping|pong")
	r.is(r.deliver(r.from("5", "!ping", "24", "21")), "")
	r.is(r.deliver(r.from("5", "!help", "21")), "help")
	if !r.inbox().Wants("1", "chatter") {
		t.Error("chatter is dropped though plugins listen")
	}
}

func TestASnoozeHoldsForOneListenerSenderAndGuild(t *testing.T) {
	bubble(t, "on two bots", func(t *testing.T) {
		r := newRig(t, framework.Options{Bots: twoBots(nil, nil)}, pinger(), listens("once", func(c *framework.Context) error {
			return c.Reply(fmt.Sprint(c.Snooze(time.Minute), c.Snooze(time.Hour)))
		}))
		r.is(r.deliver(r.from("5", "hi")), "true false")
		pass(time.Minute - time.Second)
		r.is(r.deliver(r.from("5", "hi")), "")
		wants := r.inbox().WantsNew
		r.is(fmt.Sprint(wants("1", "5", "hi"), wants("1", "5", "!ping"), wants("1", "6", "hi"), wants("2", "5", "hi")), "false true true true")
		if allocations := testing.AllocsPerRun(100, func() { wants("1", "5", "hi") }); allocations > 1 { // the rig's mentions
			t.Errorf("dropping a message made %v allocations", allocations)
		}
		pass(time.Second)
		r.is(r.deliver(r.from("5", "hi")), "true false")
	})
	r := rigOf(t, listens("a", func(c *framework.Context) error { c.Snooze(time.Hour); return nil }),
		listens("b", func(c *framework.Context) error { return c.Reply("heard") }))
	r.is(r.deliver(r.from("5", "hi"))+r.deliver(r.from("5", "hi")), "heardheard")
}

func TestAListenerThatEnforcesNodesHearsOnlyWhereOneIsDenied(t *testing.T) {
	var manager *permissions.Manager
	guard := func(node string) plugin {
		p := open("guard", func(h *framework.Host) {
			manager = h.Permissions()
			h.Listen(framework.Listener{Enforces: []string{node}, Handle: func(c *framework.Context) error { return c.Reply("heard") }})
		})
		p.manifest.Nodes, p.manifest.Grants = []permissions.Node{{Name: "guard.chat", Description: "Chat"}}, framework.ForEveryone("guard.chat")
		return p
	}
	_, err := tryRig(t, framework.Options{}, guard("guard.typo"))
	r := rigOf(t, guard("guard.chat"))
	r.has(fmt.Sprint(err), "guard.typo", "declare it in the manifest")
	state := func() string {
		return fmt.Sprint(r.inbox().WantsNew("1", "5", "hi"), r.inbox().Wants("1", "hi"), " ", r.send("hi"))
	}
	r.is(state(), "true true heard") // the rules are not read yet

	scope := permissions.Scope{Platform: "test", Guild: "1"}
	if err := manager.Load(t.Context(), scope); err != nil {
		t.Fatal(err)
	}
	r.is(state(), "false true ")
	deny := permissions.AddRule(permissions.Rule{Node: "guard.*", Subject: permissions.Subject{Kind: permissions.SubjectUser, ID: "7"}})
	if _, err := manager.Apply(t.Context(), scope, deny, permissions.ApplyOptions{By: permissions.Request{Owner: true}}); err != nil {
		t.Fatal(err)
	}
	r.is(state(), "true true heard")
}

func TestSwitchGovernsEverything(t *testing.T) {
	bubble(t, "per bot and guild", func(t *testing.T) {
		var mu sync.Mutex
		var seen []string
		note := func(what string, s *framework.Scope) error {
			mu.Lock()
			defer mu.Unlock()
			seen = append(seen, what+":"+s.Bot.Name()+s.GuildID)
			return nil
		}
		r := newRig(t, framework.Options{Bots: twoBots(nil, nil)}, open("p", func(h *framework.Host) {
			h.Command(does(named("x"), func(c *framework.Context) error { return note("command", &c.Scope) }))
			h.Listen(framework.Listener{Handle: func(c *framework.Context) error { return note("listener", &c.Scope) }})
			h.OnEvent("JOIN", func(s *framework.Scope, _ any) error { return note("event", s) })
			h.Schedule(framework.Timer{Every: time.Hour, EachGuild: func(s *framework.Scope) error { return note("timer", s) }})
		}))
		bot := r.inbox().Bot()
		if err := bot.Switch(t.Context(), "1", "p", false); err != nil {
			t.Fatal(err)
		}
		r.send("!x")
		for _, inbox := range r.router.Inboxes() {
			<-inbox.HandleEvent(join("1"))
		}
		pass(time.Hour)
		slices.Sort(seen)
		r.is(fmt.Sprint(seen), "[command:b1 event:b1 listener:b1 timer:a2 timer:b1 timer:b2]")
		r.is(r.call("x", nil), "`x` is part of the plugin `p`, which is off here.")
		r.is(fmt.Sprint(r.inbox().Events()), "[JOIN]")
		r.has(fmt.Sprint(bot.Switch(t.Context(), "1", "system", false)), "always on")
		r.has(fmt.Sprint(bot.Switch(t.Context(), "1", "nope", false)), "no plugin `nope`")
	})
}

func TestTimerSchedules(t *testing.T) {
	for want, timer := range map[string]framework.Timer{
		"[Sat 20:00 Sun 16:00]": {Every: 20 * time.Hour},
		"[Sun 09:00]":           {Cron: "0 9 * * SUN"},
		"[Sat 15:00 Sun 15:00]": {Cron: "CRON_TZ=Asia/Tokyo 0 0 * * *"},
	} {
		bubble(t, want, func(t *testing.T) {
			var fired []string
			timer.Run = func(context.Context) error {
				fired = append(fired, time.Now().UTC().Format("Mon 15:04"))
				return nil
			}
			r := rigOf(t, open("p", func(h *framework.Host) { h.Schedule(timer) }))
			pass(48 * time.Hour) // a bubble begins on a Saturday at midnight
			r.close()
			pass(48 * time.Hour)
			r.is(fmt.Sprint(fired), want)
		})
	}
}
