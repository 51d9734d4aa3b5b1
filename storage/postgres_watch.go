package storage

import (
	"context"
	"errors"

	"github.com/jackc/pgx/v5"
)

// changesChannel is where each commit announces its bucket.
const changesChannel = "usher_changes"

func (s *postgresStore) Watch(ctx context.Context, prefix string, changed func(bucket string)) {
	ctx, unbind := s.life.bind(ctx)
	defer unbind()
	watcher := s.watchers.add(prefix)
	defer s.watchers.remove(watcher)
	for {
		select {
		case <-ctx.Done():
			return
		case <-watcher.wake:
		}
		for _, bucket := range s.watchers.take(watcher) {
			if ctx.Err() == nil {
				changed(bucket)
			}
		}
	}
}

// listen feeds all watchers from one connection, which it replaces when it fails.
func (s *postgresStore) listen(ctx context.Context, config *pgx.ConnConfig) {
	lost := false
	for {
		err := s.listenOnce(ctx, config, func() {
			if lost {
				s.log.Info().Msg("PostgreSQL is back")
			}
			lost = false
			s.watchers.setListening(true)
		})
		s.watchers.setListening(false)
		if !lost && ctx.Err() == nil {
			s.log.Warn().Err(unavailable(ctx, err)).Msg("lost the connection to PostgreSQL; changes are refused until it is back")
			// The idle connections are likely dead too, and each would cost a caller a time-out.
			s.pool.Reset()
			s.leasePool.Reset()
		}
		lost = true
		if !sleep(ctx, s.timing.retry) {
			return
		}
	}
}

func (s *postgresStore) listenOnce(ctx context.Context, config *pgx.ConnConfig, listening func()) error {
	conn, err := pgx.ConnectConfig(ctx, config)
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	// Listening again changes nothing, so it also serves to test the connection.
	listen := func() error {
		ctx, cancel := context.WithTimeout(ctx, s.timing.connect)
		defer cancel()
		_, err := conn.Exec(ctx, `LISTEN `+changesChannel)
		return err
	}
	if err := listen(); err != nil {
		return err
	}
	listening()
	for err == nil {
		if err = s.receive(ctx, conn); errors.Is(err, context.DeadlineExceeded) {
			err = listen()
		}
	}
	return err
}

func (s *postgresStore) receive(ctx context.Context, conn *pgx.Conn) error {
	ctx, cancel := context.WithTimeout(ctx, s.timing.ping)
	defer cancel()
	notification, err := conn.WaitForNotification(ctx)
	if notification != nil {
		s.watchers.hear(notification.Payload)
	}
	return err
}
