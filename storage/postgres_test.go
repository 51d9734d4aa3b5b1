package storage

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/rs/zerolog"

	"github.com/usher-bot/usher/internal/testsupport/pgtest"
)

// mustOpenPostgres shortens the waits that tests have to sit through.
func mustOpenPostgres(t testing.TB, url string) *postgresStore {
	t.Helper()
	waits := defaultTiming()
	waits.ping, waits.retry = 250*time.Millisecond, 100*time.Millisecond
	waits.connect, waits.lease = 2*time.Second, 2*time.Second
	waits.poll, waits.settle = 20*time.Millisecond, 3*time.Second
	store, err := openPostgres(t.Context(), url, waits, zerolog.Nop())
	must(t, err)
	t.Cleanup(func() { must(t, store.Close()) })
	return store
}

// watch returns what store hears after watching has begun.
func watch(t *testing.T, store Shared) <-chan string {
	t.Helper()
	heard := make(chan string, 64)
	go store.Watch(t.Context(), "", func(bucket string) { heard <- bucket })
	wantHeard(t, heard, anyBucket)
	return heard
}

func wantHeard(t *testing.T, heard <-chan string, want string) {
	t.Helper()
	if got := receive(t, heard); got != want {
		t.Fatalf("heard %q, want %q", got, want)
	}
}

// RunPostgresFaults is a part of TestPostgres, whose server it shares. It
// restarts that server.
func RunPostgresFaults(t *testing.T, server *pgtest.Server) {
	// These mostly wait, so they all run at once, however few the cores.
	var running sync.WaitGroup
	for name, test := range map[string]func(*testing.T, *pgtest.Server, string){
		"processes start together":     testStartTogether,
		"migration":                    testMigration,
		"schema made by an admin":      testSchemaMadeByAdmin,
		"password stays out of errors": testPasswordStaysSecret,
		"format 1 is migrated":         testFormat1,
		"bad options are named":        testBadOptionsAreNamed,
		"lost answer to a commit":      testLostAnswer,
		"lost commit":                  testLostCommit,
		"commit of unknown outcome":    testUnknownOutcome,
		"silent network":               testSilentNetwork,
		"cut-off leader":               testCutOffLeader,
		"lease outlasts its term":      testLeaseIsRenewed,
	} {
		running.Go(func() { t.Run(name, func(t *testing.T) { test(t, server, server.NewDatabase(t)) }) })
	}
	running.Wait()
	t.Run("restart", func(t *testing.T) { testRestart(t, server) })
}

func testStartTogether(t *testing.T, _ *pgtest.Server, url string) {
	const processes = 6
	results := make(chan error)
	for range processes {
		go func() {
			store, err := OpenPostgres(t.Context(), url, Options{})
			if err == nil {
				err = errors.Join(put(t, store, "k", "v"), store.Close())
			}
			results <- err
		}()
	}
	for range processes {
		must(t, receive(t, results))
	}
}

func testMigration(t *testing.T, _ *pgtest.Server, url string) {
	store := mustOpenPostgres(t, url)
	must(t, put(t, store, "k", "old"))
	config := store.pool.Config().ConnConfig
	later := append(postgresMigrations(t.Context()), func(tx pgx.Tx) error {
		_, err := tx.Exec(t.Context(), `UPDATE usher.entries SET value = value || '+'`)
		return err
	})
	failure := errors.New("interrupted")
	wantError(t, migratePostgres(t.Context(), config, append(later, func(pgx.Tx) error { return failure })), failure)
	wantContent(t, store, "k=old")

	must(t, migratePostgres(t.Context(), config, later))
	must(t, migratePostgres(t.Context(), config, later))
	wantContent(t, store, "k=old+")
	_, err := OpenPostgres(t.Context(), url, Options{})
	wantError(t, err, nil, "newer Usher", "has format 3", "up to format 2")
}

func testSchemaMadeByAdmin(t *testing.T, _ *pgtest.Server, url string) {
	pgtest.Exec(t, url, fmt.Sprintf(`CREATE ROLE modest LOGIN PASSWORD '%s'`, pgtest.Password))
	modest := strings.Replace(url, "usher:", "modest:", 1)
	_, err := OpenPostgres(t.Context(), modest, Options{})
	wantError(t, err, nil, "permission denied", "make modest the owner")
	pgtest.Exec(t, url, `CREATE SCHEMA usher AUTHORIZATION modest`)
	must(t, put(t, mustOpenPostgres(t, modest), "k", "v"))
}

func testPasswordStaysSecret(t *testing.T, server *pgtest.Server, url string) {
	for bad, want := range map[string]string{
		strings.Replace(url, pgtest.Password, "wrong-s3cret", 1): "check the user and the password",
		strings.Replace(url, "/test_", "/absent_", 1):            "create it with createdb",
		url + "&password=" + pgtest.Password + "&s3cret=tail":    "not valid",
		url + "&connect_timeout=soon":                            "not valid",
		"mysql://usher:s3cret@" + server.Addr():                  "not valid",
	} {
		_, err := OpenPostgres(t.Context(), strings.Replace(bad, "sslmode=disable", "sslmode=prefer", 1), Options{})
		wantError(t, err, nil, want)
		if errors.Is(err, ErrUnavailable) {
			t.Errorf("%q passes for an outage", err)
		}
		if text := fmt.Sprintf("%+v", err); strings.Contains(text, "s3cret") || strings.Contains(text, "TLS") {
			t.Errorf("the password, or a failure that is not the cause, is in %q", err)
		}
	}
}

func TestPostgresURLs(t *testing.T) {
	for _, password := range []string{"a@b", "123/b", "123?b", "123#b", "100%"} {
		if _, err := parsePostgresURL("postgres://usher:" + password + "@127.0.0.1/db"); !errors.Is(err, errBadURL) {
			t.Errorf("password %q: error = %v", password, err)
		}
	}
	config, err := parsePostgresURL(" postgresql://usher:a%40b@127.0.0.1/db?pool_max_conns=3\r\n")
	must(t, err)
	if config.ConnConfig.Password != "a@b" || config.MaxConns != 3 {
		t.Errorf("password %q, %d connections", config.ConnConfig.Password, config.MaxConns)
	}
}

func testSilentNetwork(t *testing.T, server *pgtest.Server, url string) {
	network := newProxy(t, server, url)
	store := mustOpenPostgres(t, network.url+"&connect_timeout=2")
	heard := watch(t, store)
	network.silent.Store(true)
	must(t, put(t, mustOpenPostgres(t, url), "k", "missed"))
	wantError(t, put(t, store, "k", "refused"), ErrUnavailable)
	network.silent.Store(false)
	wantHeard(t, heard, anyBucket)
	wantContent(t, store, "k=missed")
}

func testCutOffLeader(t *testing.T, server *pgtest.Server, url string) {
	network := newProxy(t, server, url)
	cutOff, rival := mustOpenPostgres(t, network.url), mustOpenPostgres(t, url)
	defer network.silent.Store(false)
	leading, ended := make(chan context.Context), make(chan error)
	go func() {
		ended <- cutOff.Lead(t.Context(), "job", func(ctx context.Context) error {
			leading <- ctx
			<-ctx.Done()
			return nil
		})
	}()
	first := receive(t, leading)
	network.silent.Store(true)
	must(t, rival.Lead(t.Context(), "job", func(context.Context) error {
		if first.Err() == nil {
			t.Error("two processes lead at once")
		}
		network.silent.Store(false)
		return nil
	}))
	wantError(t, receive(t, ended), ErrUnavailable, "lease was lost")
}

func testLeaseIsRenewed(t *testing.T, _ *pgtest.Server, url string) {
	leader, rival := mustOpenPostgres(t, url), mustOpenPostgres(t, url)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	must(t, leader.Lead(ctx, "job", func(context.Context) error {
		cancel() // a leader that is winding down still holds the lease
		trying, stop := context.WithTimeout(t.Context(), leader.timing.lease*5/4)
		defer stop()
		wantError(t, rival.Lead(trying, "job", func(context.Context) error { return nil }), context.DeadlineExceeded)
		return nil
	}))
}

func testRestart(t *testing.T, server *pgtest.Server) {
	store, idle := mustOpenPostgres(t, server.URL()), mustOpenPostgres(t, server.URL())
	heard := watch(t, store)
	must(t, put(t, store, "k", "old"))
	wantContent(t, idle, "k=old")

	server.Stop()
	wantError(t, put(t, store, "k", "refused"), ErrUnavailable, "PostgreSQL")
	wantError(t, store.View(t.Context(), "b", func(Reader) error { return nil }), ErrUnavailable)
	_, err := OpenPostgres(t.Context(), server.URL(), Options{})
	wantError(t, err, ErrUnavailable, "server is running")
	led := make(chan error)
	go func() { led <- store.Lead(t.Context(), "job", func(context.Context) error { return nil }) }()

	server.Start()
	wantHeard(t, heard, anyBucket)
	must(t, receive(t, led))
	wantContent(t, store, "k=old")
	must(t, put(t, idle, "k", "new"))
	wantHeard(t, heard, "b")
}
