package pgtest

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// poolerConfig hands out server connections in turn, so that a client that
// relies on keeping its session soon fails.
const poolerConfig = `[databases]
* = host=127.0.0.1 port=%d
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = %d
unix_socket_dir =
auth_type = md5
auth_file = %s
pool_mode = transaction
server_round_robin = 1
server_login_retry = 0
log_connections = 0
log_disconnections = 0
`

// Pooled starts PgBouncer in transaction mode for as long as t lasts, and returns
// the URL through it of the server's database at url. Where PgBouncer is not
// installed it skips or fails the test, as [New] does.
func (s *Server) Pooled(t testing.TB, url string) string {
	t.Helper()
	program, err := exec.LookPath("pgbouncer")
	if err != nil {
		program, err = exec.LookPath("/usr/sbin/pgbouncer")
	}
	if err != nil {
		skipOrFail(t, "PgBouncer is not installed (on Debian: apt-get install pgbouncer)")
	}
	// Another program can take the port between choosing it and using it.
	for range 3 {
		port := s.freePort()
		pooled := strings.Replace(url, s.Addr(), fmt.Sprint("127.0.0.1:", port), 1)
		if err = s.startPooler(t, program, port, pooled); err == nil {
			return pooled
		}
	}
	t.Fatalf("pgtest: %v", err)
	return ""
}

func (s *Server) startPooler(t testing.TB, program string, port int, url string) error {
	config := filepath.Join(s.dir, fmt.Sprint("pooler", port))
	users := config + ".users"
	s.check(os.WriteFile(users, fmt.Appendf(nil, "%q %q\n", user, Password), 0o644))
	s.check(os.WriteFile(config, fmt.Appendf(nil, poolerConfig, s.port, port, users), 0o644))

	var log bytes.Buffer
	process := exec.Command(program, config)
	process.Dir, process.SysProcAttr, process.Stderr = s.dir, s.account.attributes(), &log
	exited, err := launch(process, url)
	if err != nil {
		return fmt.Errorf("PgBouncer %w:\n%s", err, &log)
	}
	t.Cleanup(func() {
		_ = process.Process.Kill()
		<-exited
	})
	return nil
}
