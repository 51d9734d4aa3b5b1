package framework_test

import (
	"context"
	"fmt"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/usher-bot/usher/framework"
)

// hanger has a command that ignores its context, until the test ends.
func hanger(t *testing.T) plugin {
	return with("hanger", does(named("hang"), func(*framework.Context) error { <-t.Context().Done(); return nil }))
}

func TestStuckHandlersHoldUpNobodyElse(t *testing.T) {
	bubble(t, "command", func(t *testing.T) {
		r := rigOf(t, pinger(), hanger(t))
		hung := r.inbox().HandleMessage(r.from("5", "!hang"), r.respond)
		behind := r.inbox().HandleMessage(r.from("5", "!ping"), r.respond)
		began := time.Now()
		r.is(r.send("!ping")+" after "+time.Since(began).String(), "pong after 0s")
		r.is(fmt.Sprint(<-hung, " ", <-behind, " ", time.Since(began)), "timeout ok 30s")
		r.has(r.text(), "Sorry, that took too long.", "|pong")
	})
	bubble(t, "a command that never returns is given up", func(t *testing.T) {
		r := rigOf(t, hanger(t))
		for range 64 {
			r.send("!hang")
		}
		r.has(r.send("!hang"), "something went wrong")
		r.has(r.log(), "earlier runs never returned")
		elsewhere := r.message("!hang")
		elsewhere.GuildID = "2"
		r.has(r.deliver(elsewhere), "took too long")
	})
	bubble(t, "listener", func(t *testing.T) {
		r := rigOf(t, pinger(), listens("l", func(c *framework.Context) error {
			switch c.Raw {
			case "!ping":
				<-t.Context().Done()
			case "!Ping":
				panic("oops")
			}
			c.Stop()
			return nil
		}))
		began := time.Now()
		r.is(r.send("!ping")+r.send("!ping")+" "+time.Since(began).String(), "pongpong 2.1s")
		r.is(r.send("!Ping"), "pong")
		r.is(r.send("!PING"), "")
	})
	bubble(t, "a listener recovers from one slow run", func(t *testing.T) {
		var runs atomic.Int32
		r := rigOf(t, pinger(), listens("filter", func(c *framework.Context) error {
			if runs.Add(1) == 1 {
				<-time.After(2 * time.Second)
			}
			<-time.After(500 * time.Millisecond)
			c.Stop()
			return nil
		}))
		var got []string
		for range 5 {
			got = append(got, r.send("!ping"))
			pass(200 * time.Millisecond)
		}
		r.is(fmt.Sprintf("%q", got), `["pong" "pong" "" "" ""]`)
	})
	bubble(t, "work after Stop", func(t *testing.T) {
		var working atomic.Int32
		r := rigOf(t, pinger(), listens("filter", func(c *framework.Context) error {
			c.Stop()
			working.Add(1)
			defer working.Add(-1)
			<-c.Done() // a deletion that waits on a rate limit
			return nil
		}))
		began := time.Now()
		for range 1000 {
			r.is(r.send("!ping"), "")
			synctest.Wait()
		}
		r.is(fmt.Sprint(working.Load(), time.Since(began)), "64 2s")
	})
	bubble(t, "one guild's timer", func(t *testing.T) {
		var hung, ticks atomic.Int32
		r := rigOf(t, open("p", func(h *framework.Host) {
			h.Schedule(framework.Timer{Every: time.Second, EachGuild: func(s *framework.Scope) error {
				if s.GuildID == "1" {
					hung.Add(1)
					<-s.Done()
					return nil
				}
				ticks.Add(1)
				return nil
			}})
		}))
		pass(10 * time.Second)
		r.is(fmt.Sprint(hung.Load(), ticks.Load()), "1 10")
	})
	bubble(t, "timer and event", func(t *testing.T) {
		ticks, events := 0, 0
		bad := open("bad", func(h *framework.Host) {
			h.Schedule(framework.Timer{Every: time.Second, Run: func(context.Context) error { <-t.Context().Done(); return nil }})
			h.Schedule(framework.Timer{Every: time.Second, EachGuild: func(*framework.Scope) error { panic("oops") }})
			h.OnEvent("JOIN", func(*framework.Scope, any) error { <-t.Context().Done(); return nil })
		})
		good := open("good", func(h *framework.Host) {
			h.Schedule(framework.Timer{Every: time.Second, Run: func(context.Context) error { ticks++; return nil }})
			h.OnEvent("JOIN", func(*framework.Scope, any) error { events++; return nil })
		})
		r := rigOf(t, bad, good, pinger())
		r.inbox().HandleEvent(join("1"))
		r.inbox().HandleEvent(join("1"))
		pass(5 * time.Second)
		r.is(fmt.Sprint(r.send("!ping"), ticks, events), "pong5 2")
	})
}

func TestFloodIsShed(t *testing.T) {
	bubble(t, "one sender", func(t *testing.T) {
		r := rigOf(t, pinger(), hanger(t))
		for range 1000 {
			r.inbox().HandleMessage(r.from("5", "!hang"), r.respond)
		}
		r.is(fmt.Sprintf("%+v", r.router.Stats()), "{Queued:64 Shed:936}")
		r.has(r.log(), "shedding")
		r.is(r.send("!ping"), "pong")
	})
	bubble(t, "one guild", func(t *testing.T) {
		r := rigOf(t, pinger(), hanger(t))
		for range 1000 {
			r.inbox().HandleMessage(r.message("!hang"), r.respond)
		}
		r.is(fmt.Sprintf("%+v", r.router.Stats()), "{Queued:512 Shed:488}")
		other := r.message("!ping")
		other.GuildID = "2"
		r.is(r.deliver(other), "pong")
	})
}

func TestCloseLetsRunningCommandsFinish(t *testing.T) {
	bubble(t, "within the limit", func(t *testing.T) {
		r := rigOf(t, hanger(t), with("p", does(named("slow"), func(c *framework.Context) error {
			<-time.After(3 * time.Second)
			return c.Reply("done")
		})))
		r.inbox().HandleMessage(r.message("!slow"), r.respond)
		r.inbox().HandleMessage(r.message("!hang"), r.respond)
		began := time.Now()
		r.close()
		r.has(r.text()+" "+time.Since(began).String(), "done|", " 10s")
		r.is(string(<-r.inbox().HandleMessage(r.message("!slow"), r.respond)), "shed")
	})
}

func TestBuiltInsKeepTheirOrderAcrossBots(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		slow := does(named("slow"), func(c *framework.Context) error {
			<-time.After(time.Second)
			return c.Reply("first")
		})
		r := newRig(t, framework.Options{Builtins: with("system", slow, says(named("quick"), "second")), Bots: twoBots(nil, nil)})
		for _, m := range []framework.Message{r.from("5", "!slow"), r.from("5", "!quick")} {
			for _, inbox := range r.router.Inboxes() {
				inbox.HandleMessage(m, r.respond)
			}
		}
		pass(time.Minute)
		r.is(r.text(), "first|second")
	})
}
