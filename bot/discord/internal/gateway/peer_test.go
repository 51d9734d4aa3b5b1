package gateway

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bwmarrin/discordgo"
	"github.com/gorilla/websocket"
)

const beatEvery = 40 * time.Second

// rig runs a client against scripted peers, on the fake clock of a synctest bubble.
type rig struct {
	t      *testing.T
	client Client
	peers  chan *peer
	stop   context.CancelFunc
	ended  chan error

	mu      sync.Mutex
	info    Info
	offline bool
	dials   []time.Time
	events  []string
}

func bubble(t *testing.T, test func(*rig), options ...func(*rig, *Config)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) { test(start(t, options...)) })
}

func start(t *testing.T, options ...func(*rig, *Config)) *rig {
	r := &rig{t: t, peers: make(chan *peer, 64), ended: make(chan error, 1)}
	r.info = Info{URL: "ws://main.invalid", Shards: 1, Limit: StartLimit{Total: 1000, Remaining: 1000, MaxConcurrency: 1}}
	cfg := Config{
		Token: "secret", UserAgent: "agent", Intents: discordgo.IntentGuilds | discordgo.IntentMessageContent, Bucket: "runtime/test",
		Dial: r.dial, OnReconnect: func() {},
		Fallback: func(refused discordgo.Intent) discordgo.Intent { return refused &^ discordgo.IntentMessageContent },
		Discover: func(context.Context) (Info, error) {
			r.mu.Lock()
			defer r.mu.Unlock()
			return r.info, nil
		},
		Handle: func(e *Event) {
			r.mu.Lock()
			defer r.mu.Unlock()
			if e.Type == "MESSAGE_CREATE" {
				r.events = append(r.events, strings.Clone(e.Content))
			}
		},
	}
	for _, option := range options {
		option(r, &cfg)
	}
	ctx, stop := context.WithCancel(t.Context())
	r.stop = stop
	go func() { r.ended <- r.client.Run(ctx, cfg) }()
	return r
}

func (r *rig) set(change func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	change()
}

func (r *rig) heard() string {
	synctest.Wait()
	r.mu.Lock()
	defer r.mu.Unlock()
	return strings.Join(r.events, " ")
}

func (r *rig) dial(context.Context, string, string) (net.Conn, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.dials = append(r.dials, time.Now())
	if r.offline {
		return nil, errors.New("offline")
	}
	near, far := net.Pipe()
	go r.serve(far)
	return near, nil
}

type hijacked struct {
	http.ResponseWriter
	conn net.Conn
}

func (h hijacked) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	return h.conn, bufio.NewReadWriter(bufio.NewReader(h.conn), bufio.NewWriter(h.conn)), nil
}

func (r *rig) serve(conn net.Conn) {
	defer conn.Close()
	req, err := http.ReadRequest(bufio.NewReader(conn))
	if err != nil {
		return
	}
	socket, err := new(websocket.Upgrader).Upgrade(hijacked{conn: conn}, req, nil)
	if err != nil {
		return
	}
	socket.SetCloseHandler(func(int, string) error { return nil })
	p := &peer{t: r.t, socket: socket, url: req.Host + req.RequestURI, agent: req.UserAgent(), frames: make(chan frame, 4096), closed: make(chan int, 1)}
	r.peers <- p
	p.read()
}

// accept returns the next connection, before it has been greeted.
func (r *rig) accept() *peer {
	r.t.Helper()
	select {
	case p := <-r.peers:
		return p
	case err := <-r.ended:
		r.t.Fatalf("Run returned %v instead of connecting", err)
	case <-time.After(2 * budgetPeriod):
		r.t.Fatal("no connection")
	}
	return nil
}

// greet returns the next connection, and the identify or resume that it begins with.
func (r *rig) greet(op int) (*peer, frame) {
	r.t.Helper()
	p := r.accept()
	p.hello()
	return p, p.expect(op)
}

// live returns the next connection, with a new session at sequence 1.
func (r *rig) live() *peer {
	r.t.Helper()
	p, _ := r.greet(opIdentify)
	p.ready()
	return p
}

type frame struct {
	Op   int             `json:"op"`
	Data json.RawMessage `json:"d"`
	at   time.Time
}

type peer struct {
	t      *testing.T
	socket *websocket.Conn
	url    string
	agent  string
	frames chan frame
	closed chan int

	mu    sync.Mutex
	deaf  bool
	beats []frame
}

func (p *peer) read() {
	for {
		var f frame
		if err := p.socket.ReadJSON(&f); err != nil {
			p.closed <- closeCode(err)
			return
		}
		f.at = time.Now()
		if f.Op != opHeartbeat {
			p.frames <- f
			continue
		}
		p.mu.Lock()
		p.beats = append(p.beats, f)
		deaf := p.deaf
		p.mu.Unlock()
		if !deaf {
			p.send(`{"op":11}`)
		}
	}
}

func (p *peer) heartbeats() []frame {
	synctest.Wait()
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.beats
}

func (p *peer) send(format string, args ...any) {
	p.mu.Lock()
	defer p.mu.Unlock()
	_ = p.socket.WriteMessage(websocket.TextMessage, fmt.Appendf(nil, format, args...))
}

func (p *peer) hello() { p.send(`{"op":10,"d":{"heartbeat_interval":%d}}`, beatEvery.Milliseconds()) }

func (p *peer) ready() {
	p.send(`{"op":0,"t":"READY","s":1,"d":{"session_id":"abc","resume_gateway_url":"ws://resume.invalid"}}`)
	synctest.Wait()
}

func (p *peer) say(seq int, text string) {
	p.send(`{"op":0,"t":"MESSAGE_CREATE","s":%d,"d":{"content":%q}}`, seq, text)
}

func (p *peer) closeWith(code int) {
	_ = p.socket.WriteControl(websocket.CloseMessage, websocket.FormatCloseMessage(code, ""), time.Time{})
}

func (p *peer) expect(op int) frame {
	p.t.Helper()
	select {
	case f := <-p.frames:
		if f.Op != op {
			p.t.Fatalf("got op %d with %s, want op %d", f.Op, f.Data, op)
		}
		return f
	case <-time.After(time.Hour):
		p.t.Fatalf("no op %d", op)
		return frame{}
	}
}

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

func holds(t *testing.T, f frame, part string) {
	t.Helper()
	if !strings.Contains(string(f.Data), part) {
		t.Errorf("%s lacks %s", f.Data, part)
	}
}
