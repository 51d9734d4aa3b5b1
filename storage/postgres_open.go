package storage

import (
	"context"
	"errors"
	"fmt"
	"strings"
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
	// goodbyeWait is how long Close lets connections end in good order.
	goodbyeWait = 500 * time.Millisecond
)

// The SQLSTATE codes of the mistakes that have advice of their own.
const (
	codeWrongPassword = "28P01"
	codeNoDatabase    = "3D000"
	codeNoPrivilege   = "42501"
	codeUnknownOption = "42704"
)

// timing holds the waits of the PostgreSQL store.
type timing struct {
	connect   time.Duration // for a connection, and its first answer
	statement time.Duration // for any later answer
	ping      time.Duration // of silence before the listener checks its connection
	retry     time.Duration // between attempts to listen or to take a lease
	lease     time.Duration // for which a lease is granted
}

func defaultTiming() timing {
	return timing{
		connect:   3 * time.Second,
		statement: 30 * time.Second,
		ping:      2 * time.Second,
		retry:     250 * time.Millisecond,
		lease:     5 * time.Second,
	}
}

// OpenPostgres connects to the database at url, such as
// postgres://user:password@host/database, and creates or migrates the schema
// "usher" in it. ctx bounds the opening only. No error holds the password.
//
// While the server cannot be reached, calls fail with [ErrUnavailable]; the
// store recovers by itself.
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
	if err := migratePostgres(ctx, config.ConnConfig, postgresMigrations(ctx)); err != nil {
		return nil, err
	}
	s := &postgresStore{timing: waits, log: log, life: newLifetime(), closeSockets: controlSockets(config)}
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

// errBadURL stands in for the driver's errors, which quote the URL.
var errBadURL = errors.New("the URL is not valid: write postgres://user:<its password>@host:5432/database, " +
	"percent-encode any @ : / ? # % & or space in the password (@ is %40), and check the options and files named after the ?")

func parsePostgresURL(url string) (*pgxpool.Config, error) {
	url = strings.TrimSpace(url)
	scheme, rest, _ := strings.Cut(url, "://")
	if scheme != "postgres" && scheme != "postgresql" {
		return nil, errBadURL
	}
	// With one of these in it, part of a password would be read as the host or
	// the database, and so be sent elsewhere and shown in errors.
	if at := strings.LastIndex(rest, "@"); at >= 0 && strings.ContainsAny(rest[:at], "@/?#") {
		return nil, errBadURL
	}
	config, err := pgxpool.ParseConfig(url)
	if err != nil {
		return nil, errBadURL
	}
	if !strings.Contains(rest, "pool_max_conns=") {
		config.MaxConns = defaultPoolSize
	}
	if config.ConnConfig.RuntimeParams["application_name"] == "" {
		config.ConnConfig.RuntimeParams["application_name"] = "usher"
	}
	return config, nil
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
	}
}

func migratePostgres(ctx context.Context, config *pgx.ConnConfig, history migrations[pgx.Tx]) error {
	conn, err := pgx.ConnectConfig(ctx, config)
	if err != nil {
		return explainConnectError(ctx, err)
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
	return err
}

func explainConnectError(ctx context.Context, err error) error {
	advice := "check the URL, and that the server is running"
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		switch refusal.Code {
		case codeUnknownOption: // may be the end of a password that holds an &
			return errBadURL
		case codeWrongPassword:
			// The refusal alone, as a failed try at TLS before it is not the cause.
			err, advice = refusal, "check the user and the password in the URL"
		case codeNoDatabase:
			err, advice = refusal, "create it with createdb, or mend its name in the URL"
		}
	}
	return fmt.Errorf("%w; %s", unavailable(ctx, err), advice)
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
