package monitor

import (
	"errors"
	"fmt"
	stdlog "log"
	"net"
	"net/http"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus/promhttp"
	"github.com/rs/zerolog"

	"github.com/usher-bot/usher/framework"
)

const (
	requestTimeout = 10 * time.Second
	idleTimeout    = 2 * time.Minute
	maxHeaderBytes = 16 << 10
	maxScrapes     = 8
)

// State is how a bot stands, in the words of /readyz.
type State string

// The values of State.
const (
	Connecting State = "connecting"
	Ready      State = "ready"
	Stopped    State = "stopped"
)

// Bot is one bot as the monitor sees it.
type Bot struct {
	Name  string
	State func() State
}

// Options say what a Server reports, and where.
type Options struct {
	Listen  string
	Metrics *Metrics // for this server alone
	Stats   func() framework.Stats
	Bots    []Bot
	Log     zerolog.Logger
}

// Server answers /healthz, /readyz and /metrics.
type Server struct {
	server *http.Server
	done   chan struct{}
}

// Start listens, and serves in the background until Close.
func Start(opts Options) (*Server, error) {
	listener, err := net.Listen("tcp", opts.Listen)
	if err != nil {
		return nil, fmt.Errorf("cannot serve health and metrics: %w; choose another address for http.listen, or stop what uses this one", err)
	}
	opts.Metrics.watch(opts.Stats, opts.Bots)
	mux := http.NewServeMux()
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "ok") })
	mux.HandleFunc("GET /readyz", func(w http.ResponseWriter, _ *http.Request) { writeReadiness(w, opts.Bots) })
	mux.Handle("GET /metrics", promhttp.HandlerFor(opts.Metrics.registry, promhttp.HandlerOpts{MaxRequestsInFlight: maxScrapes}))
	s := &Server{done: make(chan struct{}), server: &http.Server{
		Addr: listener.Addr().String(), Handler: mux, ErrorLog: stdlog.New(opts.Log, "", 0),
		ReadTimeout: requestTimeout, WriteTimeout: requestTimeout, IdleTimeout: idleTimeout, MaxHeaderBytes: maxHeaderBytes,
	}}
	go func() {
		defer close(s.done)
		if err := s.server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			opts.Log.Error().Err(err).Msg("health and metrics are no longer served")
		}
	}()
	return s, nil
}

// Address returns the host and port that the server listens on.
func (s *Server) Address() string { return s.server.Addr }

// Close stops the server.
func (s *Server) Close() error {
	err := s.server.Close()
	<-s.done
	return err
}

func writeReadiness(w http.ResponseWriter, bots []Bot) {
	var lines strings.Builder
	status := http.StatusOK
	for _, bot := range bots {
		state := bot.State()
		if state != Ready {
			status = http.StatusServiceUnavailable
		}
		fmt.Fprintf(&lines, "%s: %s\n", bot.Name, state)
	}
	w.WriteHeader(status)
	fmt.Fprint(w, lines.String())
}
