//go:build !unix

package terminal

import "os"

// KeepRunning does nothing on a system without job control.
func KeepRunning() {}

func inBackground(*os.File) bool { return false }
