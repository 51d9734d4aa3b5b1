// Package exampletest lets a runnable example, which has no *testing.T, use
// package bottest.
package exampletest

import (
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"testing"
)

// T is as much of a test as bottest needs. It prints its failures, which fails
// the example.
type T struct {
	testing.TB
	cleanups []func()
}

// New returns a T, which the example must Close.
func New() *T { return &T{} }

// Close runs the clean-up functions, the latest first.
func (t *T) Close() {
	for _, cleanup := range slices.Backward(t.cleanups) {
		cleanup()
	}
}

// Cleanup registers a function for Close.
func (t *T) Cleanup(fn func()) { t.cleanups = append(t.cleanups, fn) }

// Helper does nothing.
func (*T) Helper() {}

// Context never ends.
func (*T) Context() context.Context { return context.Background() }

// Output discards the log.
func (*T) Output() io.Writer { return io.Discard }

// Errorf prints a failure.
func (*T) Errorf(format string, args ...any) { fmt.Printf(format+"\n", args...) }

// Fatalf panics.
func (*T) Fatalf(format string, args ...any) { panic(fmt.Sprintf(format, args...)) }

// TempDir returns a new folder, which Close removes.
func (t *T) TempDir() string {
	dir, err := os.MkdirTemp("", "usher-example-")
	if err != nil {
		t.Fatalf("%v", err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	return dir
}
