package storage

import (
	"context"
	"crypto/rand"
	"errors"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
)

// pollChanges names the buckets that a writer other than $2 changed since the
// snapshot $1. Transactions commit out of order, so no single number would do.
// The test against the present snapshot skips IDs from another server's dump.
const pollChanges = `
	SELECT txid_current_snapshot()::text, pg_postmaster_start_time(), ARRAY(
		SELECT bucket FROM usher.changes, LATERAL (SELECT CASE WHEN writer = $2 THEN other_xid ELSE xid END) AS theirs (id)
		WHERE xid >= txid_snapshot_xmin($1::text::txid_snapshot)
			AND NOT txid_visible_in_snapshot(id, $1::text::txid_snapshot)
			AND txid_visible_in_snapshot(id, txid_current_snapshot()))`

var errFailover = errors.New("the server was restarted or replaced")

// Polls reports whether store has to poll for the changes of other processes,
// because PostgreSQL's notifications do not reach it, as behind a pooler in
// transaction mode. It waits for the probe that a newly opened store makes, which
// takes up to a second. For any other kind of store it reports false.
func Polls(ctx context.Context, store Store) (bool, error) {
	s, isPostgres := store.(*postgresStore)
	if !isPostgres {
		return false, nil
	}
	ctx, unbind := s.life.bind(ctx)
	defer unbind()
	select {
	case <-s.probed:
		return !s.notified.Load(), nil
	case <-ctx.Done():
		return false, context.Cause(ctx)
	}
}

// probe reports whether conn, while idle, hears what another connection sends.
// The channel is used once, since a pooler leaves the LISTEN with whichever
// client comes next.
func (s *postgresStore) probe(ctx context.Context, conn *pgx.Conn) (heard bool, err error) {
	ctx, cancel := context.WithTimeout(ctx, s.timing.connect+s.timing.probe)
	defer cancel()
	channel := "usher_probe_" + strings.ToLower(rand.Text())
	if _, err := conn.Exec(ctx, `LISTEN `+channel); err != nil {
		return false, err
	}
	if _, err := s.leasePool.Exec(ctx, `NOTIFY `+channel); err != nil {
		return false, err
	}
	waiting, stop := context.WithTimeout(ctx, s.timing.probe)
	defer stop()
	for !heard && waiting.Err() == nil {
		notification, err := conn.WaitForNotification(waiting)
		if err != nil && !errors.Is(err, context.DeadlineExceeded) {
			return false, err
		}
		heard = notification != nil && notification.Channel == channel
	}
	_, err = conn.Exec(ctx, `UNLISTEN `+channel)
	return heard, err
}

// poll passes on the changes since snapshot until it fails. A pooler hides a
// failover from its clients, so each answer must be from the same server.
func (s *postgresStore) poll(ctx context.Context, conn *pgx.Conn, snapshot string, server time.Time) error {
	for sleep(ctx, s.timing.poll) {
		var answering time.Time
		var buckets [][]byte
		asking, cancel := context.WithTimeout(ctx, s.timing.connect)
		err := conn.QueryRow(asking, pollChanges, snapshot, s.watchers.self()).Scan(&snapshot, &answering, &buckets)
		cancel()
		if err != nil {
			return err
		}
		if !answering.Equal(server) || s.wroteElsewhere(server) {
			return errFailover
		}
		for _, bucket := range buckets {
			s.watchers.tell(string(bucket))
		}
	}
	return ctx.Err()
}
