// Package supervise runs plugins' code so that a panic or a hang holds up nobody else.
package supervise

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"time"

	"github.com/rs/zerolog"
)

// ErrTimeout is the error of a run that was not done in time.
var ErrTimeout = errors.New("ran out of time")

var (
	errGoexit = errors.New("its goroutine was ended")
	errStuck  = errors.New("not run, as too many earlier runs never returned")
)

// PanicError is a panic that was recovered.
type PanicError struct {
	value any
	stack []byte
}

// Error describes the panic, without its stack.
func (e *PanicError) Error() string { return fmt.Sprintf("panic: %v", e.value) }

// Protect returns a panic in fn as an error.
func Protect(fn func() error) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = &PanicError{value, debug.Stack()}
		}
	}()
	return fn()
}

// Handler supervises the runs of one function of a plugin. Its zero value is ready.
type Handler struct{ stuck abandoned }

// Run calls fn, and returns when it does or when its time is up. It refuses once
// too many runs have been left behind.
func (h *Handler) Run(parent context.Context, guildID string, timeout time.Duration, fn func(context.Context) error) error {
	return h.RunWithin(parent, &Limit{}, guildID, timeout, fn)
}

// RunWithin is Run for a function that may suspend its limit.
func (h *Handler) RunWithin(parent context.Context, limit *Limit, guildID string, timeout time.Duration, fn func(context.Context) error) error {
	r, err := h.start(parent, limit, guildID, timeout, fn)
	if err != nil {
		return err
	}
	return r.wait()
}

// run is one call of a plugin's function, in a goroutine of its own.
type run struct {
	handler *Handler
	guildID string
	limit   *Limit
	// done is closed once the function has ended, with err.
	done chan struct{}
	err  error
}

func (h *Handler) start(parent context.Context, limit *Limit, guildID string, timeout time.Duration, fn func(context.Context) error) (*run, error) {
	switch {
	case h.stuck.fullIn(guildID):
		return nil, errStuck
	case parent.Err() != nil:
		return nil, ErrTimeout
	}
	ctx := limit.start(parent, timeout)
	r := &run{handler: h, guildID: guildID, limit: limit, done: make(chan struct{}), err: errGoexit} // kept if fn never returns
	go func() {
		defer close(r.done)
		GrowStack(false)
		r.err = Protect(func() error { return fn(ctx) })
	}()
	return r, nil
}

// wait returns when the function does, or when its time is up.
func (r *run) wait() error {
	for !isClosed(r.done) {
		watched := r.limit.current()
		if watched.Err() != nil {
			_ = r.limit.end()
			r.handler.stuck.add(r.guildID, r.done)
			return ErrTimeout
		}
		select {
		case <-r.done:
		case <-watched.Done():
		}
	}
	if ended := r.limit.end(); ended != nil && errors.Is(r.err, ended) {
		return ErrTimeout
	}
	return r.err
}

// GrowStack gives a new goroutine the stack that a command needs, while there is
// nothing on it to copy. Left to itself, it is copied several times. Pass false: the
// room need only be part of the frame, and clearing it would cost as much as it saves.
//
//go:noinline
func GrowStack(touch bool) {
	if touch {
		var room [12 << 10]byte
		runtime.KeepAlive(&room)
	}
}

// LogFailure logs the error of a run, with the stack if it is a panic.
func LogFailure(event *zerolog.Event, what string, err error) {
	if panicked, ok := errors.AsType[*PanicError](err); ok {
		event = event.Bytes("stack", panicked.stack)
	}
	event.Err(err).Msgf("%s failed", what)
}
