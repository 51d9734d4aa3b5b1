package monitor

import (
	"errors"
	"fmt"
	"io/fs"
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
	listener, err := listen(opts.Listen)
	if err != nil {
		return nil, err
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

// Try finds out whether Start could listen on address. That another process has
// taken it is no error.
func Try(address string) (taken bool, err error) {
	listener, err := listen(address)
	if err != nil && !errors.Is(err, fs.ErrPermission) {
		// Systems word "in use" differently. If any port works, the host is not at fault.
		host, _, _ := net.SplitHostPort(address)
		if other, otherErr := listen(net.JoinHostPort(host, "0")); otherErr == nil {
			return true, other.Close()
		}
	}
	if err != nil {
		return false, err
	}
	return false, listener.Close()
}

func listen(address string) (net.Listener, error) {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("cannot serve health and metrics: %w; choose another address for http.listen, or stop what uses this one", err)
	}
	return listener, nil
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
