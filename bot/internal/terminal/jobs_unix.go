//go:build unix

package terminal

import (
	"os"
	"os/signal"

	"golang.org/x/sys/unix"
)

// KeepRunningInBackground makes a read of the terminal from a background job
// fail, where it would otherwise suspend the whole process.
func KeepRunningInBackground() {
	signal.Ignore(unix.SIGTTIN, unix.SIGTTOU)
}

func inBackground(file *os.File) bool {
	foreground, err := unix.IoctlGetInt(int(file.Fd()), unix.TIOCGPGRP)
	if err != nil {
		return false
	}
	own, err := unix.Getpgid(0)
	return err == nil && own != foreground
}
