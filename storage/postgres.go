package storage

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/rs/zerolog"
)

const (
	// useIndex keeps stale statistics, as after a restore, from making each page
	// of a scan read the whole table.
	useIndex  = `SET LOCAL enable_seqscan = off; SET LOCAL enable_bitmapscan = off;`
	beginRead = `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY;` + useIndex
	// beginWrite reads what is committed, since a snapshot would date from before
	// the bucket's lock was won. The idle timeout frees the lock of a process that
	// is cut off.
	beginWrite = `BEGIN ISOLATION LEVEL READ COMMITTED;
		SET LOCAL idle_in_transaction_session_timeout = '30s';
		SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') = 'off';`
)

func lockBucket(bucket string) string {
	sum := sha256.Sum256([]byte("usher/" + bucket))
	return fmt.Sprintf(`SELECT pg_advisory_xact_lock(%d);`, binary.BigEndian.Uint64(sum[:])>>1)
}

type postgresStore struct {
	pool         *pgxpool.Pool
	leasePool    *pgxpool.Pool
	closeSockets func()
	timing       timing
	log          zerolog.Logger
	life         *lifetime
	watchers     watchers
	// Callers in this process queue here, where waiting takes no connection.
	bucketTurns, leaseTurns turns

	mayPrepare bool
	probed     chan struct{} // closed after the first probe
	notified   atomic.Bool   // whether the last probe was heard
	// wroteTo is the start time of the server that took the latest write.
	wroteTo atomic.Pointer[time.Time]
}

func (s *postgresStore) View(ctx context.Context, bucket string, fn func(Reader) error) error {
	if err := checkBucket(bucket); err != nil {
		return err
	}
	return s.withTransaction(ctx, beginRead, func(tx postgresTx) error {
		return runView(postgresReader{tx, []byte(bucket)}, fn)
	})
}

func (s *postgresStore) Update(ctx context.Context, bucket string, fn func(Tx) error) error {
	if err := checkBucket(bucket); err != nil {
		return err
	}
	release, err := s.bucketTurns.take(ctx, bucket)
	if err != nil {
		return err
	}
	defer release()
	var doubted *receipt
	err = s.withTransaction(ctx, beginWrite+useIndex, func(tx postgresTx) error {
		if err := tx.exec(maxTurnWait, lockBucket(bucket)); err != nil {
			return err
		}
		writes, err := runUpdate(postgresReader{tx, []byte(bucket)}, fn)
		if err != nil || len(writes) == 0 {
			return err
		}
		doubted, err = s.commit(tx, bucket, writes)
		return err
	})
	if doubted != nil {
		return s.settle(ctx, doubted, err)
	}
	return err
}

func (s *postgresStore) Walk(ctx context.Context, prefix string, fn func(bucket, key string, value []byte) error) error {
	return s.withTransaction(ctx, beginRead, func(tx postgresTx) error {
		return tx.scan(cursor{walkPage, []byte(prefix), []byte{}, prefixEnd(prefix), pageRows}, fn)
	})
}

func (s *postgresStore) Close() error {
	return s.life.end(func() error {
		defer s.closeSockets()
		defer time.AfterFunc(goodbyeWait, s.closeSockets).Stop()
		s.pool.Close()
		s.leasePool.Close()
		return nil
	})
}

// withTransaction runs fn in a transaction, and rolls back unless fn commits.
func (s *postgresStore) withTransaction(ctx context.Context, begin string, fn func(postgresTx) error) error {
	if err := s.life.enter(ctx); err != nil {
		return err
	}
	defer s.life.leave()
	conn, err := s.begin(ctx, begin)
	if err != nil {
		return unavailable(ctx, err)
	}
	defer func() {
		if conn.Conn().PgConn().TxStatus() != 'I' {
			// If this fails the pool drops the connection, which also rolls back.
			_ = postgresTx{ctx: context.WithoutCancel(ctx), conn: conn}.exec(s.timing.connect, `ROLLBACK`)
		}
		conn.Release()
	}()
	reads := pgx.QueryExecModeCacheDescribe
	if s.mayPrepare && s.notified.Load() {
		reads = pgx.QueryExecModeCacheStatement
	}
	return fn(postgresTx{ctx, conn, s.timing.statement, reads})
}

func (s *postgresStore) begin(ctx context.Context, sql string) (*pgxpool.Conn, error) {
	ctx, cancel := context.WithTimeout(ctx, s.timing.connect)
	defer cancel()
	for retried := false; ; retried = true {
		conn, err := s.pool.Acquire(ctx)
		if err != nil {
			return nil, err
		}
		if _, err = conn.Exec(ctx, sql); err == nil {
			return conn, nil
		}
		conn.Release()
		if retried || ctx.Err() != nil {
			return nil, err
		}
		// The server has probably restarted, and then every idle connection is dead.
		s.pool.Reset()
	}
}

// postgresTx is an open transaction.
type postgresTx struct {
	ctx     context.Context
	conn    *pgxpool.Conn
	timeout time.Duration // of one statement
	reads   pgx.QueryExecMode
}

func (tx postgresTx) exec(timeout time.Duration, sql string) error {
	ctx, cancel := context.WithTimeout(tx.ctx, timeout)
	defer cancel()
	_, err := tx.conn.Exec(ctx, sql)
	return unavailable(tx.ctx, err)
}

// write sends the writes a page at a time, since the driver and the server each
// hold several copies of what they are sent. What finish queues
// goes with the last page, so most transactions take one round trip.
func (tx postgresTx) write(bucket string, writes []entry, finish func(*pgx.Batch)) error {
	for len(writes) > 0 {
		page := firstPage(writes)
		batch := batchOf(bucket, page)
		if writes = writes[len(page):]; len(writes) == 0 {
			finish(batch)
		}
		ctx, cancel := context.WithTimeout(tx.ctx, tx.timeout)
		err := tx.conn.SendBatch(ctx, batch).Close()
		cancel()
		if err != nil {
			return unavailable(tx.ctx, err)
		}
	}
	return nil
}

// firstPage returns the writes that fit in pageBytes, and at least one.
func firstPage(writes []entry) []entry {
	size := 0
	for i, write := range writes {
		if size += len(write.key) + len(write.value); size > pageBytes && i > 0 {
			return writes[:i]
		}
	}
	return writes
}

func batchOf(bucket string, writes []entry) *pgx.Batch {
	var deleted, keys, values [][]byte
	for _, write := range writes {
		if write.value == nil {
			deleted = append(deleted, []byte(write.key))
		} else {
			keys, values = append(keys, []byte(write.key)), append(values, write.value)
		}
	}
	var batch pgx.Batch
	if len(deleted) > 0 {
		batch.Queue(`DELETE FROM usher.entries WHERE bucket = $1 AND key = ANY($2)`, []byte(bucket), deleted)
	}
	const overwrite = ` ON CONFLICT (bucket, key) DO UPDATE SET value = excluded.value`
	switch {
	case len(keys) == 1: // spares a large value the copies into and out of an array
		batch.Queue(`INSERT INTO usher.entries VALUES ($1, $2, $3)`+overwrite, []byte(bucket), keys[0], values[0])
	case len(keys) > 1:
		batch.Queue(`INSERT INTO usher.entries SELECT $1::bytea, * FROM unnest($2::bytea[], $3::bytea[])`+overwrite, []byte(bucket), keys, values)
	}
	return &batch
}

// unavailable turns an error of the driver into one for the caller, whose
// context is ctx. It keeps the text only: the driver's errors carry the
// connection's settings, and its time-outs are not the caller's.
func unavailable(ctx context.Context, err error) error {
	switch {
	case err == nil:
		return nil
	case ctx.Err() != nil:
		return ctx.Err()
	case errors.Is(err, context.DeadlineExceeded):
		return fmt.Errorf("%w: PostgreSQL did not answer in time", ErrUnavailable)
	}
	// The driver gives a line to each attempt to connect, with and without TLS.
	lines := slices.Compact(strings.Split(err.Error(), "\n"))
	return fmt.Errorf("%w: PostgreSQL: %s", ErrUnavailable, strings.Join(strings.Fields(strings.Join(lines, " ")), " "))
}
