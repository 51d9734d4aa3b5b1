package tests

import (
	"fmt"
	"slices"
	"testing"
	"time"

	fake "github.com/usher-bot/usher/tests/internal/fakediscord"
)

// How many messages may wait or run at once.
const queuedPerSender, queuedPerGuild = 64, 512

// jam has the member's first command wait on Discord, so that the rest queue up.
func (c chat) jam() (release func()) {
	c.t.Helper()
	arrived, release := c.hold(fake.CreateMessage)
	c.say("!echo 0")
	arrived()
	return release
}

// wantCount checks that the next posts count from 0 to below n, and end there.
func (c chat) wantCount(n int) {
	c.t.Helper()
	for i := range n {
		c.next().wantExactly(fmt.Sprint(i))
	}
	c.wantSilence()
}

func TestAFloodFromOneMemberIsShedAndOthersGoFirst(t *testing.T) {
	w := newWorld(t)
	games := w.addChannel("games", fake.Text, nil)
	p := w.start()
	m, alice := p.monitor(), w.as(w.alice)
	const flood = 500
	release := alice.jam()
	for i := 1; i < flood; i++ {
		alice.say(fmt.Sprint("!echo ", i))
	}
	w.as(w.bob).in(games).ask("!ping").want("Pong")
	m.awaitMetric(queuedPerSender, "usher_queue_depth")
	m.awaitMetric(flood-queuedPerSender, "usher_shed_messages_total")
	p.logged(`"warn"`, "queue")

	release()
	alice.wantCount(queuedPerSender)
}

func TestAFloodFromOneGuildIsShedAndOthersGoFirst(t *testing.T) {
	w := newWorld(t)
	_, elsewhere := w.addGuild("Other", w.bot)
	m := w.start().monitor()
	const members, each = 16, 50
	var chats []chat
	var releases []func()
	for i := range members {
		c := w.as(w.addMember(fmt.Sprint("member", i))).in(w.addChannel(fmt.Sprint("room", i), fake.Text, nil))
		chats, releases = append(chats, c), append(releases, c.jam())
	}
	for i := 1; i < each; i++ {
		for _, c := range chats {
			c.say(fmt.Sprint("!echo ", i))
		}
	}
	w.as(w.alice).in(elsewhere).ask("!ping").want("Pong")
	m.awaitMetric(queuedPerGuild, "usher_queue_depth")
	m.awaitMetric(members*each-queuedPerGuild, "usher_shed_messages_total")

	for _, release := range releases {
		release()
	}
	for _, c := range chats {
		c.wantCount(queuedPerGuild / members)
	}
}

// BenchmarkFlood times a bystander's ping behind each 100 commands of a flood,
// with Discord's limit on posts in the flooded channel.
func BenchmarkFlood(b *testing.B) {
	for _, members := range []int{0, 1, 100} {
		b.Run(fmt.Sprint(members, " flooding"), func(b *testing.B) {
			w := buildWorld(b)
			w.bot.Configure(func(s *fake.Settings) { s.RouteLimit = fake.Limit{Calls: 5, Per: 5 * time.Second} })
			w.write("config.toml", "[http]\nlisten = '127.0.0.1:0'\n"+w.botTable(w.bot, ""))
			flooded := w.guild.AddChannel("flooded", fake.Text, nil)
			var flooders []*fake.User
			for i := range members {
				flooders = append(flooders, w.addMember(fmt.Sprint("member", i)))
			}
			home := w.guild
			if members > 1 {
				home, _ = w.addGuild("Other", w.bot)
			}
			p := w.startWithSlash()
			m := p.monitor()
			var delays []time.Duration
			for b.Loop() {
				// A new channel has its own rate limit.
				bystander := w.as(w.alice).in(home.AddChannel("quiet", fake.Text, nil))
				for i := range 100 * min(members, 1) {
					flooders[i%members].Send(flooded, fake.Draft{Content: "!ping", Fleeting: true})
				}
				began := time.Now()
				bystander.ask("!ping").want("Pong")
				delays = append(delays, time.Since(began))
			}
			reportDelays(b, delays)
			b.ReportMetric(m.metric("process_resident_memory_bytes")/1e6, "resident-MB")
			b.ReportMetric(m.metric("usher_shed_messages_total"), "shed")
			p.kill()
		})
	}
}

func reportDelays(b *testing.B, delays []time.Duration) {
	slices.Sort(delays)
	b.ReportMetric(0, "ns/op")
	for unit, percent := range map[string]int{"median-ms": 50, "p99-ms": 99, "max-ms": 100} {
		b.ReportMetric(delays[(len(delays)-1)*percent/100].Seconds()*1000, unit)
	}
}
