package framework

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"time"

	"github.com/rs/zerolog"
)

var (
	errTimeout = errors.New("ran out of time")
	errGoexit  = errors.New("its goroutine was ended")
	errStuck   = errors.New("not run, as too many earlier runs never returned")
)

type panicError struct {
	value any
	stack []byte
}

func (e *panicError) Error() string { return fmt.Sprintf("panic: %v", e.value) }

// protect returns a panic in fn as an error.
func protect(fn func() error) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = &panicError{value, debug.Stack()}
		}
	}()
	return fn()
}

// supervise runs a plugin's code, and returns when it does or when its time is
// up. A zero timeout is the router's. The runs left behind are counted in stuck.
func (r *Router) supervise(parent context.Context, stuck *stragglers, guildID string, timeout time.Duration, fn func(context.Context) error) error {
	switch {
	case stuck.fullIn(guildID):
		return errStuck
	case parent.Err() != nil:
		return errTimeout
	}
	ctx, cancel := context.WithTimeout(parent, cmp.Or(timeout, r.opts.Timeout))
	defer cancel()
	done := make(chan struct{})
	err := errGoexit // kept if fn never returns
	go func() {
		defer close(done)
		growStack()
		err = protect(func() error { return fn(ctx) })
	}()
	select {
	case <-done:
		if ctx.Err() != nil && errors.Is(err, ctx.Err()) {
			return errTimeout
		}
		return err
	case <-ctx.Done():
		stuck.add(guildID, done)
		return errTimeout
	}
}

// growStack gives a new goroutine the stack that a command needs, while there is
// nothing on it to copy. Left to itself, it is copied several times.
//
//go:noinline
func growStack() {
	var room [12 << 10]byte
	runtime.KeepAlive(&room)
}

func logFailure(event *zerolog.Event, what string, err error) {
	if panicked, ok := errors.AsType[*panicError](err); ok {
		event = event.Bytes("stack", panicked.stack)
	}
	event.Err(err).Msgf("%s failed", what)
}
