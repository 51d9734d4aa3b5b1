package storage

import (
	"context"
	"net"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
)

// controlSockets returns a function that closes every socket opened through
// config. The driver takes its leave of a broken connection politely, which on
// a dead network holds a place in the pool, and holds up Close, for 15 seconds.
func controlSockets(config *pgxpool.Config) (closeAll func()) {
	open, closeAll := context.WithCancel(context.Background())
	dial, timeout := config.ConnConfig.DialFunc, config.ConnConfig.ConnectTimeout
	config.ConnConfig.DialFunc = func(ctx context.Context, network, address string) (net.Conn, error) {
		ctx, cancel := context.WithTimeout(ctx, timeout)
		defer cancel()
		defer context.AfterFunc(open, cancel)()
		conn, err := dial(ctx, network, address)
		if err != nil {
			return nil, err
		}
		return socket{conn, context.AfterFunc(open, func() { _ = conn.Close() })}, nil
	}
	config.BeforeClose = func(conn *pgx.Conn) {
		if conn.IsClosed() {
			_ = conn.PgConn().Conn().Close()
		}
	}
	return closeAll
}

type socket struct {
	net.Conn
	forget func() bool
}

func (s socket) Close() error {
	s.forget()
	return s.Conn.Close()
}
