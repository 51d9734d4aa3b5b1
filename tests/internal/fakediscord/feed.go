package fakediscord

import (
	"context"
	"slices"
	"sync"
)

// Feed is a list that only grows, and on which a test can wait. The zero value
// is an empty feed.
type Feed[T any] struct {
	mu    sync.Mutex
	items []T
	read  int
	grown chan struct{}
}

// Add appends an item and wakes everyone who waits.
func (f *Feed[T]) Add(item T) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.items = append(f.items, item)
	if f.grown != nil {
		close(f.grown)
		f.grown = nil
	}
}

// All returns every item so far, read or not.
func (f *Feed[T]) All() []T {
	f.mu.Lock()
	defer f.mu.Unlock()
	return slices.Clone(f.items)
}

// Drain returns the unread items and marks them read.
func (f *Feed[T]) Drain() []T {
	f.mu.Lock()
	defer f.mu.Unlock()
	unread := slices.Clone(f.items[f.read:])
	f.read = len(f.items)
	return unread
}

// Next waits for the next unread item.
func (f *Feed[T]) Next(ctx context.Context) (T, error) {
	return f.Until(ctx, func(T) bool { return true })
}

// Until reads items until one matches, and returns that one.
func (f *Feed[T]) Until(ctx context.Context, match func(T) bool) (T, error) {
	for {
		item, grown := f.advance()
		if grown == nil {
			if match(item) {
				return item, nil
			}
			continue
		}
		select {
		case <-grown:
		case <-ctx.Done():
			return item, context.Cause(ctx)
		}
	}
}

// advance returns the next unread item or, at the end, a channel that closes
// when there is one.
func (f *Feed[T]) advance() (item T, grown <-chan struct{}) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.read < len(f.items) {
		f.read++
		return f.items[f.read-1], nil
	}
	if f.grown == nil {
		f.grown = make(chan struct{})
	}
	return item, f.grown
}
