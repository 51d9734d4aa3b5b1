// Package editor serves the web editor for rules, which `pm editor` opens. Each
// request runs in the member's own [framework.Context], so it is checked, guarded
// and worded as their command in chat would be. Its manual is docs/editor.md.
package editor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	stdlog "log"
	"net"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/usher-bot/usher/builtin/internal/editor/shield"
	"github.com/usher-bot/usher/framework"
)

const (
	readPatience = 10 * time.Second
	idlePatience = 2 * time.Minute
	stopPatience = 2 * time.Second
)

// Editor is the web server, and the command that hands out links to it.
type Editor struct {
	host        *framework.Host
	listen, url string
	people      *people
	// members limits those with a session, and strangers all other requests.
	members, strangers *shield.Rate

	mu     sync.Mutex
	public *url.URL // nil until the server runs; its path does not end in a slash
	stop   func()
}

// New returns an editor that does not listen yet. Both addresses may be empty.
func New(host *framework.Host, listen, publicURL string) *Editor {
	e := &Editor{
		host: host, listen: listen, url: publicURL, people: newPeople(host.Now),
		members: shield.NewRate(10, 100), strangers: shield.NewRate(1, 30),
	}
	host.Cleanup(e.close)
	return e
}

// Start listens, unless it does already, and serves until the plugin's clean-up.
// With no address it takes a free port on loopback.
func (e *Editor) Start() error {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.public != nil {
		return nil
	}
	listener, err := net.Listen("tcp", cmp.Or(e.listen, "127.0.0.1:0"))
	if err != nil {
		return fmt.Errorf("cannot serve the web editor: %w; choose another address for web.listen, or stop what uses this one", err)
	}
	public, err := url.Parse(cmp.Or(strings.TrimRight(e.url, "/"), "http://"+reachable(listener.Addr().(*net.TCPAddr))))
	var handler http.Handler
	if err == nil {
		handler, err = e.handler(public)
	}
	if err != nil {
		return errors.Join(fmt.Errorf("cannot serve the web editor: %w", err), listener.Close())
	}
	e.public, e.stop = public, e.serve(listener, handler)
	e.host.Log().Info().Stringer("address", listener.Addr()).Stringer("url", public).Msg("serving the web editor")
	return nil
}

// reachable returns an address that a browser on this machine can open.
func reachable(address *net.TCPAddr) string {
	if address.IP.IsUnspecified() {
		return fmt.Sprintf("localhost:%d", address.Port)
	}
	return address.String()
}

func (e *Editor) serve(listener net.Listener, handler http.Handler) (stop func()) {
	server := &http.Server{
		Handler: handler, ErrorLog: stdlog.New(e.host.Log(), "", 0), MaxHeaderBytes: shield.LargestForm,
		ReadTimeout: readPatience, WriteTimeout: readPatience + shield.Patience, IdleTimeout: idlePatience,
	}
	var serving sync.WaitGroup
	serving.Go(func() {
		if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			e.host.Log().Error().Err(err).Msg("the web editor is no longer served")
		}
	})
	return func() {
		ctx, cancel := context.WithTimeout(context.Background(), stopPatience)
		defer cancel()
		if server.Shutdown(ctx) != nil {
			_ = server.Close() // browsers keep spare connections open
		}
		serving.Wait()
	}
}

func (e *Editor) close() error {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.stop != nil {
		e.stop()
	}
	return nil
}
