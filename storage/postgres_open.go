package storage

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/rs/zerolog"
)

const (
	defaultPoolSize = 10
	// leasePoolSize connections are set apart, so that a busy pool costs no lease.
	leasePoolSize = 2
	// describedStatements is more than the store has.
	describedStatements = 64
	// goodbyeWait is how long Close lets connections end in good order.
	goodbyeWait = 500 * time.Millisecond
)

// timing holds the waits of the PostgreSQL store.
type timing struct {
	connect   time.Duration // for a connection, and its first answer
	statement time.Duration // for any later answer
	ping      time.Duration // of silence before the listener checks its connection
	retry     time.Duration // between attempts to listen or to take a lease
	lease     time.Duration // for which a lease is granted
	probe     time.Duration // for the notification that shows that they arrive
	poll      time.Duration // between polls, where they do not
	settle    time.Duration // for finding out whether a commit happened
}

func defaultTiming() timing {
	return timing{
		connect:   3 * time.Second,
		statement: 30 * time.Second,
		ping:      2 * time.Second,
		retry:     250 * time.Millisecond,
		lease:     5 * time.Second,
		probe:     time.Second,
		poll:      250 * time.Millisecond,
		settle:    5 * time.Second,
	}
}

// OpenPostgres connects to the database at url, such as
// postgres://user:password@host/database, and creates or migrates the schema
// "usher" in it. ctx bounds the opening only. No error holds the password.
//
// While the server cannot be reached, calls fail with [ErrUnavailable]; the
// store recovers by itself. A failure to open that waiting cannot cure, such as
// a wrong password, does not wrap that error.
func OpenPostgres(ctx context.Context, url string, opts Options) (Shared, error) {
	store, err := openPostgres(ctx, url, defaultTiming(), opts.Log)
	if err != nil {
		return nil, fmt.Errorf("open the PostgreSQL store: %w", err)
	}
	return store, nil
}

func openPostgres(ctx context.Context, url string, waits timing, log zerolog.Logger) (*postgresStore, error) {
	config, err := parsePostgresURL(url)
	if err != nil {
		return nil, err
	}
	if config.ConnConfig.ConnectTimeout == 0 {
		config.ConnConfig.ConnectTimeout = waits.connect
	}
	// A pooler in transaction mode loses prepared statements, so none is named
	// until the probe has shown that sessions last, nor if the URL says not to.
	driver := config.ConnConfig
	mayPrepare := driver.DefaultQueryExecMode == pgx.QueryExecModeCacheStatement && driver.StatementCacheCapacity > 0
	driver.DefaultQueryExecMode, driver.DescriptionCacheCapacity = pgx.QueryExecModeCacheDescribe, describedStatements
	if err := migratePostgres(ctx, driver, postgresMigrations(ctx)); err != nil {
		return nil, err
	}
	s := &postgresStore{
		timing: waits, log: log, life: newLifetime(), closeSockets: controlSockets(config),
		mayPrepare: mayPrepare, probed: make(chan struct{}),
	}
	if s.pool, err = pgxpool.NewWithConfig(s.life.ctx, config); err != nil {
		return nil, err
	}
	leaseConfig := config.Copy()
	leaseConfig.MaxConns, leaseConfig.MinConns, leaseConfig.MinIdleConns = leasePoolSize, 0, 0
	if s.leasePool, err = pgxpool.NewWithConfig(s.life.ctx, leaseConfig); err != nil {
		s.pool.Close()
		return nil, err
	}
	s.watchers.renewOrigin()
	s.life.background(func(ctx context.Context) { s.listen(ctx, config.ConnConfig) })
	return s, nil
}

// postgresMigrations is the history of the schema. All steps that are due run
// in one transaction.
func postgresMigrations(ctx context.Context) migrations[pgx.Tx] {
	run := func(sql string) func(pgx.Tx) error {
		return func(tx pgx.Tx) error {
			_, err := tx.Exec(ctx, sql)
			return err
		}
	}
	return migrations[pgx.Tx]{
		// CREATE SCHEMA IF NOT EXISTS needs the right to create one even if it exists.
		run(`
			DO $$ BEGIN
				IF NOT EXISTS (SELECT FROM pg_namespace WHERE nspname = 'usher') THEN CREATE SCHEMA usher; END IF;
			END $$;
			CREATE TABLE usher.format (version integer PRIMARY KEY);
			CREATE TABLE usher.entries (bucket bytea, key bytea, value bytea NOT NULL, PRIMARY KEY (bucket, key));
			CREATE TABLE usher.leases (name bytea PRIMARY KEY, holder text NOT NULL, expires timestamptz NOT NULL)`),
		run(`
			CREATE TABLE usher.changes (
				bucket bytea PRIMARY KEY, writer text NOT NULL, xid bigint NOT NULL, other_xid bigint, stamps bigint[] NOT NULL);
			CREATE INDEX ON usher.changes (xid)`),
	}
}

func migratePostgres(ctx context.Context, config *pgx.ConnConfig, history migrations[pgx.Tx]) error {
	conn, err := pgx.ConnectConfig(ctx, config)
	if err != nil {
		return explainConnectError(ctx, config.ConnString(), err)
	}
	defer conn.Close(ctx)
	// No bucket has the empty name, so its lock is free to guard the schema.
	err = pgx.BeginTxFunc(ctx, conn, pgx.TxOptions{BeginQuery: beginWrite + lockBucket("")}, func(tx pgx.Tx) error {
		format, err := postgresFormat(ctx, tx)
		if err != nil {
			return fmt.Errorf("read the format: %w", err)
		}
		return history.apply(tx, format, func(format int) error {
			_, err := tx.Exec(ctx, `INSERT INTO usher.format VALUES ($1)`, format)
			return err
		})
	})
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok && refusal.Code == codeNoPrivilege {
		return fmt.Errorf("%w; make %s the owner of the database, or of a schema named usher in it", err, config.User)
	}
	if err != nil && conn.IsClosed() {
		return unavailable(ctx, err)
	}
	return err
}

func postgresFormat(ctx context.Context, tx pgx.Tx) (format int, err error) {
	var used bool
	err = tx.QueryRow(ctx, `SELECT EXISTS (SELECT FROM pg_tables WHERE schemaname = 'usher' AND tablename = 'format')`).Scan(&used)
	if err != nil || !used {
		return 0, err
	}
	err = tx.QueryRow(ctx, `SELECT max(version) FROM usher.format`).Scan(&format)
	return format, err
}
