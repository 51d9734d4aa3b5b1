package monitor

import (
	"errors"
	"fmt"
	"io/fs"
	stdlog "log"
	"net"
	"net/http"
	"strings"
	"sync/atomic"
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

// Server answers /healthz, /readyz and /metrics. Start and Close are for one goroutine.
type Server struct {
	address string
	metrics *Metrics
	log     zerolog.Logger
	bots    atomic.Pointer[[]Bot] // nil until Watch
	store   atomic.Pointer[StoreState]
	server  *http.Server // nil until Start
	done    chan struct{}
}

// New returns a server for an address, which does nothing if that is "". The
// metrics are for this server alone.
func New(address string, metrics *Metrics, log zerolog.Logger) *Server {
	s := &Server{address: address, metrics: metrics, log: log, done: make(chan struct{})}
	s.store.Store(new(StoreUnavailable))
	metrics.watchStore(func() StoreState { return *s.store.Load() })
	return s
}

// Watch ends the wait for the store: it is open, and these bots run on it.
func (s *Server) Watch(stats func() framework.Stats, bots []Bot) {
	s.metrics.watch(stats, bots)
	s.store.Store(new(StoreOK))
	s.bots.Store(&bots)
}

// Start listens, unless it does already, and serves in the background until Close.
func (s *Server) Start() error {
	if s.address == "" || s.server != nil {
		return nil
	}
	listener, err := listen(s.address)
	if err != nil {
		return err
	}
	mux := http.NewServeMux()
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "ok") })
	mux.HandleFunc("GET /readyz", s.writeReadiness)
	mux.Handle("GET /metrics", promhttp.HandlerFor(s.metrics.registry, promhttp.HandlerOpts{MaxRequestsInFlight: maxScrapes}))
	s.server = &http.Server{
		Handler: mux, ErrorLog: stdlog.New(s.log, "", 0),
		ReadTimeout: requestTimeout, WriteTimeout: requestTimeout, IdleTimeout: idleTimeout, MaxHeaderBytes: maxHeaderBytes,
	}
	go func() {
		defer close(s.done)
		if err := s.server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			s.log.Error().Err(err).Msg("health and metrics are no longer served")
		}
	}()
	s.log.Info().Stringer("address", listener.Addr()).Msg("serving /healthz, /readyz and /metrics")
	return nil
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

// Close stops the server.
func (s *Server) Close() {
	if s.server != nil {
		_ = s.server.Close() // it fails only if the listener is closed already
		<-s.done
	}
}

// writeReadiness leaves the store out of the status once the bots run, as they
// go on answering from memory.
func (s *Server) writeReadiness(w http.ResponseWriter, _ *http.Request) {
	var lines strings.Builder
	status := http.StatusServiceUnavailable
	if bots := s.bots.Load(); bots != nil {
		status = http.StatusOK
		for _, bot := range *bots {
			state := bot.State()
			if state != Ready {
				status = http.StatusServiceUnavailable
			}
			fmt.Fprintf(&lines, "%s: %s\n", bot.Name, state)
		}
	}
	w.WriteHeader(status)
	fmt.Fprintf(w, "%sstore: %s\n", &lines, *s.store.Load())
}
