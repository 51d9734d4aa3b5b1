//go:build unix

package terminal

import (
	"os"
	"os/signal"

	"golang.org/x/sys/unix"
)

// KeepRunning makes a read of the terminal from a background job fail, and a
// write to a pipe that nobody reads, where they would otherwise suspend or kill
// the whole process.
func KeepRunning() {
	signal.Ignore(unix.SIGTTIN, unix.SIGTTOU, unix.SIGPIPE)
}

func inBackground(file *os.File) bool {
	foreground, err := unix.IoctlGetInt(int(file.Fd()), unix.TIOCGPGRP)
	if err != nil {
		return false
	}
	own, err := unix.Getpgid(0)
	return err == nil && own != foreground
}
