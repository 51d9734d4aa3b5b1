package gateway

import (
	"context"
	"fmt"
	"math/rand/v2"
	"runtime"
	"time"

	"github.com/bwmarrin/discordgo"
	"github.com/goccy/go-json"
	"github.com/gorilla/websocket"
	"golang.org/x/time/rate"

	"github.com/usher-bot/usher/bot/discord/internal/pause"
)

// Discord allows 120 frames a minute on a connection. These paces add up to 85,
// so that a scheduled heartbeat never has to wait.
const (
	requestedBeatBurst = 10
	requestedBeatEvery = time.Second
	presenceEvery      = 4100 * time.Millisecond
)

type command[T any] struct {
	Op   int `json:"op"`
	Data T   `json:"d"`
}

type identity struct {
	Token      string            `json:"token"`
	Intents    discordgo.Intent  `json:"intents"`
	Shard      [2]int            `json:"shard"`
	Properties map[string]string `json:"properties"`
	Presence   *Presence         `json:"presence,omitempty"`
}

type resumption struct {
	Token     string `json:"token"`
	SessionID string `json:"session_id"`
	Seq       int64  `json:"seq"`
}

// send writes one frame, and reports whether it could.
func send[T any](c *conn, op int, data T) bool {
	frame, err := json.Marshal(command[T]{Op: op, Data: data})
	if err != nil {
		c.fail(fmt.Errorf("encode a frame for the gateway: %w", err))
		return false
	}
	c.writing.Lock()
	defer c.writing.Unlock()
	_ = c.socket.SetWriteDeadline(time.Now().Add(writeTimeout)) // only noted, so it cannot fail
	if err := c.socket.WriteMessage(websocket.TextMessage, frame); err != nil {
		// The reader gets a moment to find the close code that may explain this.
		c.expectWithin(closeTimeout)
		return false
	}
	return true
}

func (c *conn) identify(ctx context.Context, place *place) {
	defer place.leave()
	s := c.shard
	if err := s.gate.claim(ctx, place); err != nil {
		c.fail(err)
		return
	}
	c.expectWithin(readyTimeout)
	select {
	case <-s.presenceChanged: // the identify carries it
	default:
	}
	send(c, opIdentify, identity{
		Token: s.cfg.Token, Intents: s.intents, Shard: [2]int{s.id, s.count},
		Properties: map[string]string{"os": runtime.GOOS, "browser": "usher", "device": "usher"},
		Presence:   s.client.presence.Load(),
	})
}

func (c *conn) resume() {
	s := c.shard
	s.resumes++
	c.expectWithin(resumeTimeout)
	send(c, opResume, resumption{Token: s.cfg.Token, SessionID: s.sessionID, Seq: s.seq.Load()})
}

// beat sends heartbeats, and ends the connection when one goes unanswered.
func (c *conn) beat(ctx context.Context, interval time.Duration) {
	due := time.NewTimer(rand.N(interval))
	defer due.Stop()
	requests := rate.NewLimiter(rate.Every(requestedBeatEvery), requestedBeatBurst)
	for {
		select {
		case <-ctx.Done():
			return
		case <-c.beatRequested:
			if !requests.Allow() {
				continue
			}
		case <-due.C:
			if c.awaitingAck.Swap(true) {
				c.fail(errNoAck)
				return
			}
			due.Reset(interval)
		}
		var last *int64
		if seq := c.shard.seq.Load(); seq > 0 {
			last = &seq
		}
		send(c, opHeartbeat, last)
	}
}

func (c *conn) showPresence(ctx context.Context) {
	select {
	case <-ctx.Done():
		return
	case <-c.wentLive:
	}
	for {
		select {
		case <-ctx.Done():
			return
		case <-c.shard.presenceChanged:
		}
		if !send(c, opPresence, c.shard.client.presence.Load()) {
			signal(c.shard.presenceChanged) // left for the next connection
			return
		}
		if pause.For(ctx, presenceEvery) != nil {
			return
		}
	}
}
