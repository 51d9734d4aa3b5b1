package storage

import (
	"bytes"
	"net"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/usher-bot/usher/internal/testsupport/pgtest"
)

// proxy is a faulty network between a store and the test's server.
type proxy struct {
	url string
	// silent drops all traffic and closes nothing, like a pulled cable.
	silent atomic.Bool
	// cutAtCommit breaks a connection as the server confirms a commit.
	cutAtCommit atomic.Bool
	// cutBeforeCommit breaks it as the store asks for one.
	cutBeforeCommit atomic.Bool
	// afterCut runs before the store learns of either.
	afterCut atomic.Pointer[func()]
	// target is the address to which new connections go.
	target atomic.Pointer[string]
}

func newProxy(t *testing.T, server *pgtest.Server, url string) *proxy {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	p := &proxy{url: strings.Replace(url, server.Addr(), listener.Addr().String(), 1)}
	p.target.Store(new(server.Addr()))
	var pipes sync.WaitGroup
	t.Cleanup(func() {
		listener.Close()
		pipes.Wait()
	})
	pipes.Go(func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			upstream, err := net.Dial("tcp", *p.target.Load())
			if err != nil {
				client.Close()
				continue
			}
			pipes.Go(func() { p.pipe(client, upstream, false) })
			pipes.Go(func() { p.pipe(upstream, client, true) })
		}
	})
	return p
}

func (p *proxy) pipe(from, to net.Conn, answers bool) {
	defer from.Close()
	defer to.Close()
	buffer := make([]byte, 32<<10)
	for {
		n, err := from.Read(buffer)
		if err != nil {
			return
		}
		cut := answers && p.cutAtCommit.Load() || !answers && p.cutBeforeCommit.Load()
		if cut && bytes.Contains(buffer[:n], []byte("COMMIT\x00")) {
			if after := p.afterCut.Load(); after != nil {
				(*after)()
			}
			return
		}
		if p.silent.Load() {
			continue
		}
		if _, err := to.Write(buffer[:n]); err != nil {
			return
		}
	}
}
