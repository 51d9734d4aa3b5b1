package storage

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"
)

// Each commit leaves a record in its bucket's row of usher.changes. The stamps,
// random and newest first, tell a writer whether its commit happened; unlike
// transaction IDs, they are not reused after a crash or a failover. xid is the
// last transaction, and other_xid the last of another writer, for those who poll.
const (
	keptStamps   = 32
	recordCommit = `
		INSERT INTO usher.changes AS last (bucket, writer, xid, stamps) VALUES ($1, $2, txid_current(), ARRAY[$3::bigint])
		ON CONFLICT (bucket) DO UPDATE SET writer = excluded.writer, xid = excluded.xid,
			other_xid = CASE WHEN last.writer = excluded.writer THEN last.other_xid ELSE last.xid END,
			stamps = (excluded.stamps || last.stamps)[:$4::integer]
		RETURNING coalesce(stamps[2], 0), pg_postmaster_start_time()`
	readStamps = `SELECT coalesce((SELECT stamps FROM usher.changes WHERE bucket = $1), '{}')`
)

// receipt identifies one commit.
type receipt struct {
	bucket          string
	stamp, previous int64
	server          time.Time // when the server that took it was started
}

// commit writes and commits. If the answer to COMMIT is lost it returns, with the
// error, the receipt by which to find out what happened.
func (s *postgresStore) commit(tx postgresTx, bucket string, writes []entry) (doubted *receipt, err error) {
	r := &receipt{bucket: bucket, stamp: rand.Int64()}
	err = tx.write(bucket, writes, func(batch *pgx.Batch) {
		batch.Queue(recordCommit, []byte(bucket), s.watchers.self(), r.stamp, keptStamps).
			QueryRow(func(row pgx.Row) error { return row.Scan(&r.previous, &r.server) })
		batch.Queue(`SELECT pg_notify($1, $2)`, changesChannel, s.watchers.announcement(bucket))
	})
	if err != nil {
		return nil, err
	}
	s.wroteTo.Store(&r.server)
	// A commit that is given up half-way has an unknown outcome, so see it through.
	tx.ctx = context.WithoutCancel(tx.ctx)
	if err := tx.exec(tx.timeout, `COMMIT`); err != nil {
		return r, err
	}
	return nil, nil
}

// settle returns the outcome of a commit that failed with cause: nil if it
// happened after all, cause if it did not, and else ErrCommitUnknown.
func (s *postgresStore) settle(ctx context.Context, r *receipt, cause error) error {
	ctx, unbind := s.life.bind(context.WithoutCancel(ctx))
	defer unbind()
	ctx, cancel := context.WithTimeout(ctx, s.timing.settle)
	defer cancel()
	stamps, err := s.stampsOf(ctx, r.bucket)
	for err != nil && sleep(ctx, s.timing.retry) {
		stamps, err = s.stampsOf(ctx, r.bucket)
	}
	switch {
	case err != nil:
	case slices.Contains(stamps, r.stamp):
		return nil
	case len(stamps) < keptStamps, slices.Contains(stamps, r.previous):
		return cause
	}
	s.watchers.doubt(r.bucket)
	return fmt.Errorf("%w: %w", ErrCommitUnknown, cause)
}

// stampsOf takes the bucket's lock first, and so outwaits a commit still under way.
func (s *postgresStore) stampsOf(ctx context.Context, bucket string) (stamps []int64, err error) {
	// A standby may not have the commit yet, and refuses to read and write.
	err = s.withTransaction(ctx, beginWrite+`SET TRANSACTION READ WRITE;`, func(tx postgresTx) error {
		if err := tx.exec(tx.timeout, lockBucket(bucket)); err != nil {
			return err
		}
		return tx.conn.QueryRow(ctx, readStamps, []byte(bucket)).Scan(&stamps)
	})
	return stamps, err
}
