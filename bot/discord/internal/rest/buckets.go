package rest

import (
	"cmp"
	"context"
	"maps"
	"sync"
	"time"
)

const (
	// maxRoutes is several times the number of routes that Discord has.
	maxRoutes  = 2048
	sweepEvery = time.Minute
)

type bucketKey struct{ name, resource string }

// buckets keeps the per-route limits. Requests of one bucket take turns, so all
// there is to remember of an idle one is the end of its wait, if it has one.
type buckets struct {
	mu      sync.Mutex
	names   map[string]string // Discord's name for the bucket of a route template
	lines   map[bucketKey]*line
	blocked map[bucketKey]time.Time
	swept   time.Time
}

// line is the requests that are using a bucket or waiting to.
type line struct {
	key    bucketKey
	turn   chan struct{}
	length int
}

func newBuckets() *buckets {
	return &buckets{names: map[string]string{}, lines: map[bucketKey]*line{}, blocked: map[bucketKey]time.Time{}}
}

func (b *buckets) keyOf(r route) bucketKey {
	return bucketKey{cmp.Or(b.names[r.template], r.template), r.resource}
}

// enter waits for the turn of a request, and returns when its bucket next has
// room. The caller must leave the line.
func (b *buckets) enter(ctx context.Context, r route) (*line, time.Time, error) {
	for {
		l := b.join(r)
		select {
		case l.turn <- struct{}{}:
		case <-ctx.Done():
			b.quit(l)
			return nil, time.Time{}, ctx.Err()
		}
		b.mu.Lock()
		key := b.keyOf(r)
		until := b.blocked[key]
		b.mu.Unlock()
		if key == l.key {
			return l, until, nil
		}
		b.leave(l) // the bucket's name was learned meanwhile
	}
}

func (b *buckets) join(r route) *line {
	b.mu.Lock()
	defer b.mu.Unlock()
	key := b.keyOf(r)
	l := b.lines[key]
	if l == nil {
		l = &line{key: key, turn: make(chan struct{}, 1)}
		b.lines[key] = l
	}
	l.length++
	return l
}

func (b *buckets) leave(l *line) {
	<-l.turn
	b.quit(l)
}

func (b *buckets) quit(l *line) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if l.length--; l.length == 0 {
		delete(b.lines, l.key)
	}
}

// record notes the name of a route's bucket, if known, and how long it is full.
func (b *buckets) record(r route, name string, wait time.Duration) {
	now := time.Now()
	b.mu.Lock()
	defer b.mu.Unlock()
	if name != "" {
		if len(b.names) >= maxRoutes {
			clear(b.names)
		}
		b.names[r.template] = name
	}
	if now.Sub(b.swept) >= sweepEvery {
		b.swept = now
		maps.DeleteFunc(b.blocked, func(_ bucketKey, until time.Time) bool { return until.Before(now) })
	}
	if wait > 0 {
		b.blocked[b.keyOf(r)] = now.Add(wait)
	}
}
