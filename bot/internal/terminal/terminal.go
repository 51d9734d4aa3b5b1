// Package terminal tells whether a stream is a terminal, and whether the process
// may read it.
package terminal

import (
	"context"
	"os"
	"time"

	"golang.org/x/term"
)

const foregroundPoll = 500 * time.Millisecond

// Is reports whether stream, a reader or a writer, is a terminal.
func Is(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// InBackground reports whether stream is a terminal that another job is using.
func InBackground(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && inBackground(file)
}

// AwaitForeground waits while InBackground holds, and reports whether ctx is
// still live. It polls, as a shell's fg sends no signal to a running job.
func AwaitForeground(ctx context.Context, stream any) bool {
	for InBackground(stream) {
		select {
		case <-ctx.Done():
			return false
		case <-time.After(foregroundPoll):
		}
	}
	return ctx.Err() == nil
}
