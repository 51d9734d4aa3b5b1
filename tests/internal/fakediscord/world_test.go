package fakediscord

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/gorilla/websocket"
)

const usualIntents = IntentGuilds | IntentGuildMessages | IntentDirectMessages | IntentMessageContent

// world is a Discord with one bot, whose part the test plays.
type world struct {
	*Server
	t       *testing.T
	ctx     context.Context
	bot     *Bot
	alice   *User
	guild   *Guild
	general *Channel
}

func newWorld(t *testing.T) *world {
	t.Parallel()
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	w := &world{Server: New(), t: t, ctx: ctx}
	t.Cleanup(func() {
		w.Close()
		cancel()
		w.wantRefusals()
	})
	w.bot, w.alice = w.AddBot("bot"), w.AddUser("alice")
	w.bot.Configure(func(s *Settings) { s.RouteLimit, s.GlobalLimit, s.AnswerWindow = Limit{}, Limit{}, time.Minute })
	w.guild = w.AddGuild("Club", w.alice)
	w.guild.Invite(w.bot)
	w.general = w.guild.AddChannel("general", Text, nil)
	return w
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// wantRefusals checks the codes of the refusals since it was last called.
func (w *world) wantRefusals(codes ...int) {
	w.t.Helper()
	got := w.Refusals.Drain()
	if !slices.Equal(each(got, func(r Refusal) int { return r.Code }), codes) {
		w.t.Errorf("refusals = %v, want the codes %v", got, codes)
	}
}

type reply struct {
	status int
	header http.Header
	body   []byte
}

func (w *world) request(method, path string, body any) *http.Request {
	r := must(http.NewRequestWithContext(w.ctx, method, w.URL+"/api/v10"+path, bytes.NewReader(encode(body))))
	r.Header.Set("Authorization", "Bot "+w.bot.Token)
	r.Header.Set("User-Agent", "DiscordBot (https://example.com, 1)")
	r.Header.Set("Content-Type", "application/json")
	return r
}

func (w *world) do(r *http.Request) reply {
	resp, err := w.http.Client().Do(r)
	if err != nil {
		return reply{}
	}
	defer resp.Body.Close()
	return reply{resp.StatusCode, resp.Header, must(io.ReadAll(resp.Body))}
}

func (w *world) rest(method, path string, body any) reply { return w.do(w.request(method, path, body)) }

func (w *world) post(c *Channel, body object) reply {
	return w.rest(http.MethodPost, "/channels/"+c.ID+"/messages", body)
}

type socket struct {
	*websocket.Conn
	w *world
}

type payload struct {
	Op, S int
	T     string
	D     json.RawMessage
}

func (p payload) text(key string) string {
	var fields map[string]any
	_ = json.Unmarshal(p.D, &fields)
	text, _ := fields[key].(string)
	return text
}

func (w *world) dialQuery(door, query string) socket {
	ws, resp, err := websocket.DefaultDialer.DialContext(w.ctx, w.socketURL(w.bot, door)+query, nil)
	if err != nil {
		w.t.Fatal(err)
	}
	resp.Body.Close()
	w.t.Cleanup(func() { ws.Close() })
	_ = ws.SetReadDeadline(time.Now().Add(30 * time.Second))
	return socket{ws, w}
}

func (w *world) dial(door string) socket { return w.dialQuery(door, "/?v=10&encoding=json") }

func (w *world) identity() object {
	return object{"token": w.bot.Token, "intents": usualIntents, "properties": object{"os": "linux"}}
}

// connect identifies, and returns the READY event.
func (w *world) connect(identity object) (socket, payload) {
	s := w.dial("identify")
	s.send(opIdentify, identity)
	return s, s.event("READY")
}

func (s socket) send(op int, data any) { _ = s.WriteJSON(object{"op": op, "d": data}) }

func (s socket) until(match func(payload) bool) payload {
	s.w.t.Helper()
	for {
		var p payload
		if err := s.ReadJSON(&p); err != nil {
			s.w.t.Fatal(err)
		}
		if match(p) {
			return p
		}
	}
}

func (s socket) event(name string) payload {
	s.w.t.Helper()
	return s.until(func(p payload) bool { return p.T == name })
}

// wantEnd reads until the connection closes with the code or, for 9, the session is invalid.
func (s socket) wantEnd(code int) {
	s.w.t.Helper()
	for {
		var p payload
		err := s.ReadJSON(&p)
		if websocket.IsCloseError(err, code) || err == nil && p.Op == code {
			return
		} else if err != nil {
			s.w.t.Fatalf("got %v, want %d", err, code)
		}
	}
}
