package pgtest

import "syscall"

// account is who the server runs as, which on Windows is the present user.
type account struct{}

func handOver(string) (account, error) { return account{}, nil }

func (account) attributes() *syscall.SysProcAttr { return nil }

func (s *Server) shutDown() error {
	return s.command("pg_ctl", "stop", "--pgdata=data", "--mode=fast").Run()
}
