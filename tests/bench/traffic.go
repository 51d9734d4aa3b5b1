package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/usher-bot/usher/tests/internal/fakediscord"
)

const (
	// pingEvery is how many messages there are to one !ping.
	pingEvery = 20
	burstSize = 1000
	// trickleGap is the least time between two messages of a trickle. It lets a
	// bot fall asleep after each.
	trickleGap = time.Millisecond
)

// traffic is what people write. Each one that is made writes the same.
type traffic struct {
	*world
	random *rand.Rand
	lines  []string
	sent   int
	unread int // pings whose replies have yet to be read
}

func newTraffic(w *world) *traffic {
	return &traffic{world: w, random: newRandom(), lines: []string{
		"lol", "ok", "gm", "same", "brb", "anyone up for a game?", "that was close!", "no idea, sorry",
		"is the server down again", "ping me when it starts", "👍", "nice 😂😂", "今天晚上一起玩吗？", "привет всем",
		`he said "soon" a week ago`, "two things:\n- maps\n- snacks", "https://example.com/watch?v=a1b2c3&t=42",
		"I read the patch notes twice, and I still cannot tell what they changed",
	}}
}

func (t *traffic) someone() (*guild, member, *fakediscord.Channel) {
	g := pick(t.random, t.guilds)
	return g, pick(t.random, g.members), pick(t.random, g.channels)
}

// send sends the next message. Of the chatter, one line in 20 begins with a
// mention and one in 20 is a reply, which holds the message that it answers.
func (t *traffic) send() {
	g, author, channel := t.someone()
	if t.sent++; t.sent%pingEvery == 0 {
		author.Say(channel, "!ping")
		t.unread++
		return
	}
	draft := fakediscord.Draft{Content: pick(t.random, t.lines), Fleeting: true}
	switch other := pick(t.random, g.members); t.random.IntN(20) {
	case 0:
		draft.Content = other.Mention() + " " + draft.Content
	case 1:
		draft.ReplyTo = &fakediscord.Message{
			ID: channel.ID, Channel: channel, Author: other.User, Sent: time.Now(), Content: pick(t.random, t.lines),
		}
	}
	author.Send(channel, draft)
}

// readPongs fails unless every ping so far gets its answer.
func (t *traffic) readPongs(ctx context.Context) error {
	for ; t.unread > 0; t.unread-- {
		r, err := t.nextReply(ctx)
		if err != nil {
			return err
		}
		if r.text != "Pong!" {
			return fmt.Errorf("a ping was answered with %q", r.text)
		}
	}
	return nil
}

// bursts sends n messages, a burst at a time, and returns their size in bytes.
func (t *traffic) bursts(ctx context.Context, n int) (size int, err error) {
	for ; n > 0 && err == nil; n -= burstSize {
		size += t.bot.Burst(func() {
			for range min(n, burstSize) {
				t.send()
			}
		})
		err = t.readPongs(ctx)
	}
	return size, err
}

// trickle sends n messages, each on its own.
func (t *traffic) trickle(ctx context.Context, n int) error {
	for i := 0; i < n && ctx.Err() == nil; i++ {
		t.send()
		time.Sleep(trickleGap)
	}
	return t.readPongs(ctx)
}

// timePing times a ping to a bot that has nothing else to do.
func (t *traffic) timePing(ctx context.Context) (time.Duration, error) {
	time.Sleep(trickleGap)
	_, author, channel := t.someone()
	return t.expect(ctx, author.User, channel, "!ping", "Pong!")
}
