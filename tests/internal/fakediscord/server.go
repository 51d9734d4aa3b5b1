package fakediscord

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"strconv"
	"strings"
	"sync"
	"time"
)

// epoch is the instant from which snowflakes count, in Unix milliseconds.
const epoch = 1420070400000

// Server is one Discord.
type Server struct {
	// URL stands in for https://discord.com.
	URL string
	// Refusals holds everything that a bot did and Discord does not accept.
	// Injected faults are not among them.
	Refusals Feed[Refusal]

	http    *httptest.Server
	closed  chan struct{}
	sockets sync.WaitGroup
	dumpDir string

	// mu guards the whole world, so that every bot sees events in one order.
	mu           sync.Mutex
	serial       uint64
	bots         []*Bot
	users        map[string]*User
	guilds       map[string]*Guild
	channels     map[string]*Channel
	messages     map[string]*Message
	reactions    map[string][]Reaction // by message
	files        map[string][]byte
	interactions map[string]*Interaction
}

// Refusal is one thing that a bot did wrong.
type Refusal struct {
	// Code is a gateway close code, 9 for Invalid Session, a JSON error code or,
	// where Discord has none, the HTTP status.
	Code   int
	Reason string
}

func (r Refusal) String() string { return fmt.Sprintf("%d: %s", r.Code, r.Reason) }

// New starts an empty Discord on a free loopback port.
func New() *Server {
	s := &Server{
		closed:       make(chan struct{}),
		dumpDir:      os.Getenv("FAKEDISCORD_DUMP"),
		users:        map[string]*User{},
		guilds:       map[string]*Guild{},
		channels:     map[string]*Channel{},
		messages:     map[string]*Message{},
		reactions:    map[string][]Reaction{},
		files:        map[string][]byte{},
		interactions: map[string]*Interaction{},
	}
	mux, api := http.NewServeMux(), s.api()
	mux.Handle("/api/v9/", http.StripPrefix("/api/v9", api))
	mux.Handle("/api/v10/", http.StripPrefix("/api/v10", api))
	mux.Handle("/", api)
	mux.HandleFunc("GET /attachments/{id}/{name}", s.serveAttachment)
	mux.HandleFunc("GET /socket/{bot}/{door}", s.serveGateway)
	mux.HandleFunc("GET /socket/{bot}/{door}/{$}", s.serveGateway)
	s.http = httptest.NewServer(mux)
	s.URL = s.http.URL
	return s
}

// Close drops every connection and stops the server.
func (s *Server) Close() {
	s.mu.Lock()
	close(s.closed)
	for _, b := range s.bots {
		for c := range b.conns {
			c.ws.Close()
		}
	}
	s.mu.Unlock()
	s.http.Close()
	s.sockets.Wait()
}

func (s *Server) refuse(code int, format string, args ...any) {
	s.Refusals.Add(Refusal{Code: code, Reason: fmt.Sprintf(format, args...)})
}

// newID returns a snowflake that carries the present time.
func (s *Server) newID() string { return s.newIDAt(time.Now()) }

func (s *Server) newIDAt(t time.Time) string {
	s.serial++
	return strconv.FormatUint(uint64(t.UnixMilli()-epoch)<<22|s.serial&(1<<22-1), 10)
}

// newGuildID puts the nth guild on shard n modulo any count up to ten.
func (s *Server) newGuildID() string {
	const multipleOfOneToTen = 2520 * 100_000_000
	return strconv.FormatUint(uint64(multipleOfOneToTen+len(s.guilds))<<22, 10)
}

func (s *Server) botWhere(match func(*Bot) bool) *Bot {
	for _, b := range s.bots {
		if match(b) {
			return b
		}
	}
	return nil
}

func (s *Server) socketURL(b *Bot, door string) string {
	return "ws" + strings.TrimPrefix(s.URL, "http") + "/socket/" + b.ID + "/" + door
}

func (s *Server) serveAttachment(w http.ResponseWriter, r *http.Request) {
	s.mu.Lock()
	data, ok := s.files[r.PathValue("id")]
	s.mu.Unlock()
	if !ok {
		http.NotFound(w, r)
		return
	}
	_, _ = w.Write(data)
}

// lock takes the world's lock, for use as defer s.lock()().
func (s *Server) lock() (unlock func()) {
	s.mu.Lock()
	return s.mu.Unlock
}
