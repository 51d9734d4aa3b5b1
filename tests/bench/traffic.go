package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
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
	link       = "https://example.com/watch?v=a1b2c3&t=42"
)

// traffic is what people write. Each one that is made writes the same.
type traffic struct {
	*world
	random *rand.Rand
	lines  []string
	sent   int
	to     contender
	// pongs and deletions are the requests that the bot still owes.
	pongs, deletions int
	// chatted is the first who did, where nothing is deleted.
	chatted struct {
		member
		in *fakediscord.Channel
	}
}

func newTraffic(w *world, to contender) *traffic {
	return &traffic{world: w, to: to, random: newRandom(), lines: []string{
		"lol", "ok", "gm", "same", "brb", "anyone up for a game?", "that was close!", "no idea, sorry",
		"is the server down again", "ping me when it starts", "👍", "nice 😂😂", "今天晚上一起玩吗？", "привет всем",
		`he said "soon" a week ago`, "two things:\n- maps\n- snacks", link,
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
		t.pongs++
		return
	}
	draft := fakediscord.Draft{Content: pick(t.random, t.lines), Fleeting: true}
	switch {
	case g.deniesLinks && draft.Content == link && t.to.filters:
		draft.Fleeting = false
		t.deletions++
	case !g.deniesLinks && t.chatted.in == nil:
		t.chatted.member, t.chatted.in = author, channel
	}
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

// readAnswers fails unless every ping so far is answered, and every link that is
// denied is deleted, and no more.
func (t *traffic) readAnswers(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	for t.pongs > 0 || t.deletions > 0 {
		request, err := t.bot.Requests.Until(ctx, isAnswer)
		if err != nil {
			return fmt.Errorf("wait for %d replies and %d deletions: %w", t.pongs, t.deletions, err)
		}
		if request.Route == fakediscord.DeleteMessage && request.Status == http.StatusNoContent && t.deletions > 0 {
			t.deletions--
		} else if text, _ := replyText(request); text == "Pong!" && t.pongs > 0 {
			t.pongs--
		} else {
			return fmt.Errorf("nothing called for %s %s, which got status %d", request.Route, request.Body, request.Status)
		}
	}
	return nil
}

func isAnswer(r fakediscord.Request) bool {
	return r.Route == fakediscord.CreateMessage || r.Route == fakediscord.DeleteMessage
}

// verify fails if the bot has done more than it owed, or has not counted points.
func (t *traffic) verify(ctx context.Context) error {
	if slices.ContainsFunc(t.bot.Requests.Drain(), isAnswer) {
		return errors.New("there are more replies or deletions than were called for")
	}
	if !t.to.levels {
		return nil
	}
	rank, _, err := t.ask(ctx, t.chatted.User, t.chatted.in, "!rank")
	if err == nil && (!strings.Contains(rank, "level 4") || strings.Contains(rank, fmt.Sprint("Points: ", startingPoints))) {
		err = fmt.Errorf("a member who chatted has earned nothing, or lost what they had: %s", rank)
	}
	return err
}

// bursts sends n messages, a burst at a time, and returns their size in bytes.
func (t *traffic) bursts(ctx context.Context, n int) (size int, err error) {
	for ; n > 0 && err == nil; n -= burstSize {
		size += t.bot.Burst(func() {
			for range min(n, burstSize) {
				t.send()
			}
		})
		err = t.readAnswers(ctx)
	}
	return size, err
}

// trickle sends n messages, each on its own.
func (t *traffic) trickle(ctx context.Context, n int) error {
	for i := 0; i < n && ctx.Err() == nil; i++ {
		t.send()
		time.Sleep(trickleGap)
	}
	return t.readAnswers(ctx)
}

// timePing times a ping to a bot that has nothing else to do.
func (t *traffic) timePing(ctx context.Context) (time.Duration, error) {
	time.Sleep(trickleGap)
	_, author, channel := t.someone()
	return t.expect(ctx, author.User, channel, "!ping", "Pong!")
}
