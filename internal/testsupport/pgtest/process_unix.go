//go:build unix

package pgtest

import (
	"os"
	"syscall"
)

// nobody is the customary ID of the user and group with no rights.
const nobody = 65534

// account is who the server runs as; the zero value is the present user.
type account struct{ credential *syscall.Credential }

// handOver picks the server's account and gives it dir. PostgreSQL refuses to run as root.
func handOver(dir string) (account, error) {
	if os.Geteuid() != 0 {
		return account{}, nil
	}
	return account{&syscall.Credential{Uid: nobody, Gid: nobody}}, os.Chown(dir, nobody, nobody)
}

func (a account) attributes() *syscall.SysProcAttr {
	attributes := &syscall.SysProcAttr{Credential: a.credential}
	endWithParent(attributes)
	return attributes
}

// shutDown asks for a fast shutdown, which does not wait for clients.
func (s *Server) shutDown() error { return s.process.Process.Signal(syscall.SIGINT) }
