// Package pgtest starts throwaway PostgreSQL servers and poolers on loopback, for tests.
package pgtest

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
)

// Password is the password in every URL, for tests that look for it in logs.
const Password = "pgtest-s3cret"

const (
	user       = "usher"
	requireEnv = "USHER_REQUIRE_POSTGRES"
	startWait  = time.Minute
)

// Server is a PostgreSQL server that lasts as long as the test that made it.
// Making one takes about a second, so subtests should share it and each use a
// [Server.NewDatabase].
type Server struct {
	t       testing.TB
	bin     string
	dir     string
	port    int
	account account
	process *exec.Cmd
	exited  chan struct{}
}

// New starts a server. Where PostgreSQL is not installed it skips the test, or
// fails it if USHER_REQUIRE_POSTGRES is set.
func New(t testing.TB) *Server {
	t.Helper()
	s := &Server{t: t, bin: findBinaries()}
	if s.bin == "" {
		skipOrFail(t, "PostgreSQL is not installed (on Debian: apt-get install postgresql)")
	}
	// Not t.TempDir, whose parent the server's account may not enter.
	dir, err := os.MkdirTemp("", "usher-pgtest-")
	s.check(err)
	s.dir = dir
	t.Cleanup(func() {
		s.Stop()
		s.check(os.RemoveAll(dir))
	})
	s.initialize()
	// Another program can take the port between choosing it and using it.
	for range 3 {
		s.port = s.freePort()
		if err = s.start(); err == nil {
			break
		}
	}
	s.check(err)
	return s
}

func skipOrFail(t testing.TB, missing string) {
	t.Helper()
	if os.Getenv(requireEnv) != "" {
		t.Fatalf("%s, and %s is set", missing, requireEnv)
	}
	t.Skip(missing)
}

// Addr returns the server's host and port, which a restart keeps.
func (s *Server) Addr() string { return net.JoinHostPort("127.0.0.1", strconv.Itoa(s.port)) }

// URL returns the URL of the server's first database.
func (s *Server) URL() string { return s.url("postgres") }

// NewDatabase creates an empty database and returns its URL.
func (s *Server) NewDatabase(t testing.TB) string {
	t.Helper()
	name := "test_" + strings.ToLower(rand.Text())
	Exec(t, s.URL(), "CREATE DATABASE "+name)
	return s.url(name)
}

// Exec runs sql in the database at url.
func Exec(t testing.TB, url, sql string) {
	t.Helper()
	if err := execSQL(t.Context(), url, sql); err != nil {
		t.Fatalf("pgtest: %s: %v", sql, err)
	}
}

// Stop shuts the server down, breaking every connection. Its data is kept.
func (s *Server) Stop() {
	s.t.Helper()
	if s.process == nil {
		return
	}
	s.check(s.shutDown())
	<-s.exited
	s.process = nil
}

// Start starts a stopped server again, and waits until it answers.
func (s *Server) Start() {
	s.t.Helper()
	s.check(s.start())
}

func (s *Server) initialize() {
	s.t.Helper()
	passwordFile := filepath.Join(s.dir, "password")
	s.check(os.WriteFile(passwordFile, []byte(Password), 0o644))
	account, err := handOver(s.dir)
	s.check(err)
	s.account = account
	// A password kept for SCRAM is hashed 4,096 times at each connection, hence MD5.
	out, err := s.command("initdb", "--pgdata=data", "--username="+user, "--pwfile="+passwordFile,
		"--auth=md5", "--no-sync", "--no-locale", "--encoding=UTF8").CombinedOutput()
	if err != nil {
		s.t.Fatalf("pgtest: initdb: %v\n%s", err, out)
	}
}

func (s *Server) start() error {
	var log bytes.Buffer
	process := s.command("postgres", "-D", "data", "-p", strconv.Itoa(s.port), "-c", "listen_addresses=127.0.0.1",
		"-c", "unix_socket_directories=", "-c", "shared_buffers=8MB", "-c", "autovacuum=off",
		// The data is thrown away, so none of it need survive a power cut.
		"-c", "fsync=off", "-c", "full_page_writes=off", "-c", "wal_level=minimal", "-c", "max_wal_senders=0", "-c", "wal_init_zero=off")
	process.Stderr = &log
	exited, err := launch(process, s.URL())
	if err != nil {
		return fmt.Errorf("the server %w:\n%s", err, &log)
	}
	s.process, s.exited = process, exited
	return nil
}

// launch starts process and waits until url answers. The channel closes when the process ends.
func launch(process *exec.Cmd, url string) (exited chan struct{}, err error) {
	if err := process.Start(); err != nil {
		return nil, fmt.Errorf("cannot be run: %w", err)
	}
	ended := make(chan struct{})
	go func() {
		_ = process.Wait()
		close(ended)
	}()
	ctx, cancel := context.WithTimeout(context.Background(), startWait)
	defer cancel()
	for execSQL(ctx, url+"&connect_timeout=5", "SELECT") != nil {
		select {
		case <-ended:
			return nil, errors.New("did not start")
		case <-ctx.Done():
			_ = process.Process.Kill()
			<-ended
		case <-time.After(20 * time.Millisecond):
		}
	}
	return ended, nil
}

func (s *Server) command(name string, args ...string) *exec.Cmd {
	cmd := exec.Command(filepath.Join(s.bin, name), args...)
	cmd.Dir = s.dir
	cmd.SysProcAttr = s.account.attributes()
	return cmd
}

func (s *Server) url(database string) string {
	return fmt.Sprintf("postgres://%s:%s@%s/%s?sslmode=disable", user, Password, s.Addr(), database)
}

func (s *Server) freePort() int {
	s.t.Helper()
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	s.check(err)
	defer listener.Close()
	return listener.Addr().(*net.TCPAddr).Port
}

func (s *Server) check(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatalf("pgtest: %v", err)
	}
}

func execSQL(ctx context.Context, url, sql string) error {
	conn, err := pgx.Connect(ctx, url)
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	_, err = conn.Exec(ctx, sql)
	return err
}

// findBinaries returns the folder of the server's programs, or "". Debian keeps
// them off the PATH.
func findBinaries() string {
	debian, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb")
	for _, name := range append([]string{"initdb"}, debian...) {
		if path, err := exec.LookPath(name); err == nil {
			if path, err = filepath.EvalSymlinks(path); err == nil {
				return filepath.Dir(path)
			}
		}
	}
	return ""
}
