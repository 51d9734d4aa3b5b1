//go:build !unix

package terminal

import "os"

// KeepRunningInBackground does nothing on a system without job control.
func KeepRunningInBackground() {}

func inBackground(*os.File) bool { return false }
