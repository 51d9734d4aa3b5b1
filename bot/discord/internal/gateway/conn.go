package gateway

import (
	"bytes"
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gorilla/websocket"
	"github.com/rs/zerolog"
)

const (
	helloTimeout = 10 * time.Second
	// readyTimeout is long: in an outage the gateway answers heartbeats and issues
	// the session late, and each new attempt would spend an identify.
	readyTimeout = 10 * time.Minute
	// resumeTimeout is the longest silence after a resume, and replayTimeout
	// between the events that it brings.
	resumeTimeout = 20 * time.Second
	replayTimeout = time.Minute
	writeTimeout  = 10 * time.Second
	closeTimeout  = time.Second

	// A frame buffer that outgrew keptFrameSize is given back.
	keptFrameSize = 1 << 20
)

var (
	errReconnect      = errors.New("the gateway asked for a reconnect")
	errInvalidSession = errors.New("the gateway declared the session invalid")
	errNoAck          = errors.New("the gateway did not answer a heartbeat")
)

// conn is one connection of a shard. The goroutine that calls serve reads it.
type conn struct {
	shard  *shard
	socket *websocket.Conn
	buffer bytes.Buffer
	event  Event

	greeted   bool
	liveSince time.Time
	wentLive  chan struct{}

	writing       sync.Mutex
	awaitingAck   atomic.Bool
	beatRequested chan struct{}
	fail          context.CancelCauseFunc
	helpers       sync.WaitGroup
}

// serve reads the connection until it ends, and returns why it did.
func (c *conn) serve(parent context.Context, place *place) error {
	ctx, fail := context.WithCancelCause(parent)
	c.fail = fail
	c.helpers.Go(func() {
		<-ctx.Done()
		if parent.Err() != nil {
			c.close(websocket.CloseNormalClosure)
		} else {
			c.close(closeToResume)
		}
	})
	c.expectWithin(helloTimeout)
	var err error
	for err == nil {
		if err = c.read(); err == nil {
			err = c.react(ctx, place)
		}
	}
	fail(err)
	c.helpers.Wait()
	if closeCode(err) >= closeToResume {
		return err // Discord's reason outranks whatever else went wrong meanwhile.
	}
	return context.Cause(ctx)
}

func (c *conn) close(code int) {
	// The peer may be gone already, and then there is nobody to tell.
	_ = c.socket.WriteControl(websocket.CloseMessage, websocket.FormatCloseMessage(code, ""), time.Now().Add(closeTimeout))
	_ = c.socket.Close()
}

// expectWithin bounds the wait for the handshake's next step. A live connection
// has no deadline to renew at each frame: a missed heartbeat answer ends it.
func (c *conn) expectWithin(timeout time.Duration) {
	_ = c.socket.NetConn().SetReadDeadline(time.Now().Add(timeout)) // fails only once closed, as the read then does
}

func (c *conn) read() error {
	if c.buffer.Cap() > keptFrameSize {
		c.buffer = bytes.Buffer{}
	}
	c.buffer.Reset()
	_, frame, err := c.socket.NextReader()
	if err != nil {
		return err
	}
	_, err = c.buffer.ReadFrom(frame)
	return err
}

func (c *conn) react(ctx context.Context, place *place) error {
	if err := c.event.Parse(c.buffer.Bytes()); err != nil {
		// Reconnecting would only have the same frame replayed.
		c.shard.log.Warn().Err(err).Msg("Skipped a frame")
		return nil
	}
	switch c.event.op {
	case opDispatch:
		return c.dispatch()
	case opHello:
		return c.hello(ctx, place)
	case opHeartbeat:
		signal(c.beatRequested)
	case opHeartbeatAck:
		c.awaitingAck.Store(false)
	case opReconnect:
		return errReconnect
	case opInvalidSession:
		if resumable, err := Data[bool](&c.event); err != nil || !resumable {
			c.shard.endSession()
		}
		return errInvalidSession
	}
	return nil
}

func (c *conn) hello(ctx context.Context, place *place) error {
	if c.greeted {
		return nil
	}
	c.greeted = true
	hello, err := Data[struct {
		Interval float64 `json:"heartbeat_interval"`
	}](&c.event)
	if err != nil || hello.Interval < 1 {
		return errors.New("the gateway's hello has no heartbeat interval")
	}
	c.expectWithin(readyTimeout)
	c.helpers.Go(func() { c.beat(ctx, time.Duration(hello.Interval)*time.Millisecond) })
	c.helpers.Go(func() { c.showPresence(ctx) })
	if place == nil {
		c.resume()
	} else {
		c.helpers.Go(func() { c.identify(ctx, place) })
	}
	return nil
}

type readyData struct {
	SessionID string `json:"session_id"`
	ResumeURL string `json:"resume_gateway_url"`
	User      struct {
		Name string `json:"username"`
	} `json:"user"`
	Guilds []struct{} `json:"guilds"`
}

func (c *conn) dispatch() error {
	s, e := c.shard, &c.event
	e.Replayed = false
	switch {
	case e.Type == "READY":
		ready, err := Data[readyData](e)
		if err != nil {
			return err
		}
		s.sessionID, s.resumeURL = ready.SessionID, ready.ResumeURL
		log := s.log.With().Str("user", ready.User.Name).Int("guilds", len(ready.Guilds)).Logger()
		if len(ready.Guilds) == 0 && s.count == 1 {
			log.Warn().Msg("The bot is in no server yet; `usher check` prints the link that invites it")
		}
		defer c.goLive(&log, "Connected to the gateway")
	case e.Type == "RESUMED":
		defer c.goLive(&s.log, "Resumed the gateway session")
	case c.liveSince.IsZero():
		e.Replayed = true
		c.expectWithin(replayTimeout)
		if e.seq <= s.seq.Load() {
			return nil // replayed, but handled before the connection was lost
		}
	}
	if e.seq > s.seq.Load() {
		s.seq.Store(e.seq)
		s.resumes = 0
	}
	s.cfg.Handle(e)
	return nil
}

func (c *conn) goLive(log *zerolog.Logger, message string) {
	if !c.liveSince.IsZero() {
		return
	}
	_ = c.socket.NetConn().SetReadDeadline(time.Time{})
	c.liveSince = time.Now()
	close(c.wentLive)
	c.shard.resumes = 0
	c.shard.live.Store(true)
	log.Info().Msg(message)
}
