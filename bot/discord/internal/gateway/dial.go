package gateway

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"time"

	"github.com/gorilla/websocket"
)

const (
	apiVersion     = "10"
	dialTimeout    = 15 * time.Second
	readBufferSize = 128 << 10
	// maxFrameSize allows for a GUILD_CREATE with 75,000 members and their presences.
	maxFrameSize = 256 << 20
)

func dial(ctx context.Context, s *shard, address string) (*conn, error) {
	target, err := url.Parse(address)
	if err != nil {
		return nil, fmt.Errorf("read the gateway's address: %w", err)
	}
	query := target.Query()
	query.Set("v", apiVersion)
	query.Set("encoding", "json")
	target.RawQuery = query.Encode()

	socket, err := handshake(ctx, s.cfg, target.String())
	if err != nil {
		return nil, fmt.Errorf("connect to the gateway at %s: %w", target.Host, err)
	}
	socket.SetReadLimit(maxFrameSize)
	return &conn{
		shard: s, socket: socket,
		event:         Event{Shard: s.id, ShardCount: s.count},
		wentLive:      make(chan struct{}),
		beatRequested: make(chan struct{}, 1),
	}, nil
}

// handshake opens a socket. Unlike the bare dialer, it gives up as soon as ctx
// ends, even when the peer has accepted the connection and says nothing.
func handshake(ctx context.Context, cfg Config, address string) (*websocket.Conn, error) {
	dialer := websocket.Dialer{HandshakeTimeout: dialTimeout, ReadBufferSize: readBufferSize}
	connect := cfg.Dial
	if connect == nil {
		connect, dialer.Proxy = new(net.Dialer).DialContext, http.ProxyFromEnvironment
	}
	release := func() bool { return false }
	dialer.NetDialContext = func(dialCtx context.Context, network, address string) (net.Conn, error) {
		raw, err := connect(dialCtx, network, address)
		if err == nil {
			release = context.AfterFunc(ctx, func() { _ = raw.Close() })
		}
		return raw, err
	}
	socket, response, err := dialer.DialContext(ctx, address, http.Header{"User-Agent": {cfg.UserAgent}})
	release()
	if response != nil {
		_ = response.Body.Close()
		if err != nil {
			err = fmt.Errorf("%w: HTTP %s", err, response.Status)
		}
	}
	return socket, err
}
