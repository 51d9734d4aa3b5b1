package fakediscord

import (
	"encoding/json"
	"errors"
	"net"
	"net/http"
	"slices"
	"time"

	"github.com/gorilla/websocket"
)

const (
	opHeartbeat      = 1
	opIdentify       = 2
	opPresence       = 3
	opResume         = 6
	opReconnect      = 7
	opInvalidSession = 9
	opHello          = 10
	opHeartbeatAck   = 11

	maxFrameBytes  = 4096
	sendsPerMinute = 120
	// heartbeatGrace is wide, so that a busy machine is not taken for a dead bot.
	heartbeatGrace = 30 * time.Second
)

// conn is one gateway connection. The server's lock guards its fields.
type conn struct {
	bot      *Bot
	ws       *websocket.Conn
	opened   time.Time
	version  int
	resuming bool // dialed at resume_gateway_url
	session  *session
	deaf     bool // what the bot sends is ignored
	received []time.Time
	outbox   []frame
	wake     chan struct{}
}

// frame is a text frame or, without data, the end of the connection: with a
// close code, or abrupt if that is 0.
type frame struct {
	data      []byte
	closeCode int
}

func (s *Server) serveGateway(w http.ResponseWriter, r *http.Request) {
	c := s.accept(w, r)
	if c == nil {
		return
	}
	defer s.sockets.Done()
	done := make(chan struct{})
	s.sockets.Go(func() { c.write(done) })
	err := c.read()
	close(done)
	c.ws.Close()
	defer s.lock()()
	c.ended(err)
}

func (s *Server) accept(w http.ResponseWriter, r *http.Request) *conn {
	defer s.lock()()
	b := s.botWhere(func(b *Bot) bool { return b.ID == r.PathValue("bot") })
	if b == nil || isClosed(s.closed) {
		http.NotFound(w, r)
		return nil
	}
	b.Events.Add(Event{Kind: Dialed, At: time.Now()})
	if b.nextFault(AtDial) != nil {
		http.Error(w, "no healthy upstream", http.StatusServiceUnavailable)
		return nil
	}
	ws, err := new(websocket.Upgrader).Upgrade(w, r, nil)
	if err != nil {
		return nil
	}
	s.sockets.Add(1)
	c := &conn{bot: b, ws: ws, opened: time.Now(), resuming: r.PathValue("door") == "resume", wake: make(chan struct{}, 1)}
	b.conns[c] = true
	c.greet(r)
	return c
}

func isClosed(ch <-chan struct{}) bool {
	select {
	case <-ch:
		return true
	default:
		return false
	}
}

func (c *conn) greet(r *http.Request) {
	query := r.URL.Query()
	c.version = map[string]int{"9": 9, "10": 10}[query.Get("v")]
	c.expectHeartbeat()
	switch {
	case c.version == 0:
		c.refuse(4012, "gateway version %q", query.Get("v"))
	case query.Get("encoding") != "json" || query.Has("compress"):
		c.refuse(4002, "only plain JSON is served, not %q", r.URL.RawQuery)
	case c.resuming && c.bot.settings.SilentResumeHost:
		Silence()(c)
	case !c.failAt(AtHello):
		c.send(opHello, object{"heartbeat_interval": c.bot.settings.HeartbeatInterval.Milliseconds()})
	}
}

func (c *conn) expectHeartbeat() {
	_ = c.ws.SetReadDeadline(time.Now().Add(c.bot.settings.HeartbeatInterval + heartbeatGrace))
}

func (c *conn) read() error {
	for {
		_, data, err := c.ws.ReadMessage()
		if err != nil {
			return err
		}
		c.bot.server.mu.Lock()
		if !c.deaf {
			c.receive(data)
		}
		c.bot.server.mu.Unlock()
	}
}

func (c *conn) receive(data []byte) {
	var payload struct {
		Op int             `json:"op"`
		D  json.RawMessage `json:"d"`
	}
	c.received = append(slices.DeleteFunc(c.received, func(t time.Time) bool { return time.Since(t) >= time.Minute }), time.Now())
	switch {
	case len(c.received) > sendsPerMinute:
		c.refuse(4008, "more than %d gateway sends in a minute", sendsPerMinute)
	case len(data) > maxFrameBytes:
		c.refuse(4002, "a gateway send of %d bytes", len(data))
	case json.Unmarshal(data, &payload) != nil:
		c.refuse(4002, "a gateway send that is not JSON")
	default:
		c.handle(payload.Op, payload.D)
	}
}

func (c *conn) handle(op int, data json.RawMessage) {
	opens := op == opIdentify || op == opResume
	switch {
	case op == opHeartbeat:
		c.heartbeat(data)
	case opens && c.session != nil:
		c.refuse(4005, "a second handshake on one connection")
	case op == opIdentify:
		c.identify(data)
	case op == opResume:
		c.resume(data)
	case op != opPresence:
		c.refuse(4001, "opcode %d", op)
	case c.session == nil:
		c.refuse(4003, "opcode %d before identifying", op)
	default:
		c.setPresence(data)
	}
}

func (c *conn) heartbeat(data json.RawMessage) {
	var seq *int
	if json.Unmarshal(data, &seq) != nil {
		c.refuse(4002, "a heartbeat of %q", data)
		return
	}
	c.expectHeartbeat()
	c.send(opHeartbeatAck, nil)
	c.record(Event{Kind: Heartbeat, Data: data})
}

func (c *conn) setPresence(data json.RawMessage) {
	var p struct {
		Status     string     `json:"status"`
		Activities []struct{} `json:"activities"`
	}
	statuses := []string{"online", "dnd", "idle", "invisible", "offline"}
	if json.Unmarshal(data, &p) != nil || p.Activities == nil || !slices.Contains(statuses, p.Status) {
		c.refuse(4002, "a presence of %s", data)
		return
	}
	c.record(Event{Kind: PresenceSet, Data: data})
}

func (c *conn) ended(err error) {
	code := websocket.CloseAbnormalClosure
	if closed, ok := errors.AsType[*websocket.CloseError](err); ok {
		code = closed.Code
	}
	if timeout, ok := errors.AsType[net.Error](err); ok && timeout.Timeout() && !c.deaf {
		c.bot.server.refuse(4009, "no heartbeat in time")
	}
	c.detach()
	if s := c.session; s != nil && s.conn == nil && (code == websocket.CloseNormalClosure || code == websocket.CloseGoingAway) {
		s.over = true
	}
	delete(c.bot.conns, c)
	c.record(Event{Kind: Closed, Code: code})
}

func (c *conn) record(e Event) {
	e.At = time.Now()
	if c.session != nil {
		e.Intents = c.session.intents
	}
	c.bot.Events.Add(e)
}

// detach stops events from reaching this connection. Its session keeps them for a resume.
func (c *conn) detach() {
	if c.session != nil && c.session.conn == c {
		c.session.conn = nil
	}
}

func (c *conn) refuse(code int, format string, args ...any) {
	c.bot.server.refuse(code, format, args...)
	if code == opInvalidSession {
		InvalidSession(false)(c)
	} else {
		CloseWith(code)(c)
	}
}

func (c *conn) send(op int, data any) {
	c.queue(frame{data: encode(object{"op": op, "d": data, "s": nil, "t": nil})})
}

func (c *conn) queue(f frame) {
	c.outbox = append(c.outbox, f)
	select {
	case c.wake <- struct{}{}:
	default:
	}
}

// write sends what is queued, outside the lock, so that a slow bot stalls nobody.
func (c *conn) write(done <-chan struct{}) {
	for {
		select {
		case <-done:
			return
		case <-c.wake:
		}
		c.bot.server.mu.Lock()
		frames := c.outbox
		c.outbox = nil
		c.bot.server.mu.Unlock()
		for _, f := range frames {
			if !c.writeFrame(f) {
				return
			}
		}
	}
}

func (c *conn) writeFrame(f frame) (open bool) {
	switch {
	case f.data != nil:
		return c.ws.WriteMessage(websocket.TextMessage, f.data) == nil
	case f.closeCode != 0:
		// The bot hangs up in turn. Doing so first could reset the socket before it has read the code.
		_ = c.ws.WriteMessage(websocket.CloseMessage, websocket.FormatCloseMessage(f.closeCode, ""))
	default:
		c.ws.Close()
	}
	return false
}
