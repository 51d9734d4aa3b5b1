package storage

import (
	"context"
	"errors"
	"time"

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
	lost, first := false, true
	for {
		err := s.listenOnce(ctx, config, func(notified bool) {
			if lost {
				s.log.Info().Msg("PostgreSQL is back")
				s.resetPools() // so that watchers reload from the server that is now watched
			}
			if was := s.notified.Swap(notified); !notified && (first || was) {
				s.log.Info().Stringer("every", s.timing.poll).
					Msg("PostgreSQL's notifications do not arrive, as behind a pooler in transaction mode; polling for changes instead")
			}
			if first {
				close(s.probed)
			}
			lost, first = false, false
			s.watchers.setListening(true)
		})
		s.watchers.setListening(false)
		if !lost && ctx.Err() == nil {
			s.log.Warn().Err(unavailable(ctx, err)).Msg("lost the connection to PostgreSQL; changes are refused until it is back")
			s.resetPools() // the idle connections are likely dead too, and each would cost a caller a time-out
		}
		lost = true
		if !sleep(ctx, s.timing.retry) {
			return
		}
	}
}

func (s *postgresStore) resetPools() {
	s.pool.Reset()
	s.leasePool.Reset()
}

// listenOnce calls watching once no later change can be missed.
func (s *postgresStore) listenOnce(ctx context.Context, config *pgx.ConnConfig, watching func(notified bool)) error {
	conn, err := pgx.ConnectConfig(ctx, config)
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	notified, err := s.probe(ctx, conn)
	if err != nil {
		return err
	}
	var snapshot string
	var server time.Time
	asking, cancel := context.WithTimeout(ctx, s.timing.connect)
	defer cancel()
	if err := conn.QueryRow(asking, `SELECT txid_current_snapshot()::text, pg_postmaster_start_time()`).Scan(&snapshot, &server); err != nil {
		return err
	}
	s.wroteTo.Store(nil)
	if !notified {
		watching(false)
		return s.poll(ctx, conn, snapshot, server)
	}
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
	watching(true)
	for err == nil {
		if err = s.receive(ctx, conn); errors.Is(err, context.DeadlineExceeded) {
			err = listen()
		}
		if s.wroteElsewhere(server) {
			return errFailover
		}
	}
	return err
}

// wroteElsewhere reports whether writes now go to another server than the watched
// one, which a failover can leave running.
func (s *postgresStore) wroteElsewhere(watched time.Time) bool {
	written := s.wroteTo.Load()
	return written != nil && !written.Equal(watched)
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
