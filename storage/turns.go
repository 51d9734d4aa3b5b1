package storage

import (
	"context"
	"fmt"
	"sync"
	"time"
)

// maxTurnWait ends the wait of an Update whose context has no deadline, such
// as one that is nested in another Update of the same bucket.
const maxTurnWait = time.Minute

var errBusy = fmt.Errorf("%w: another update has held the bucket for %v (an Update inside an Update of the same bucket never gets its turn)",
	ErrUnavailable, maxTurnWait)

// turns makes the updates of each bucket take turns. The zero value is ready.
type turns struct {
	mu      sync.Mutex
	buckets map[string]*turn
}

type turn struct {
	held  chan struct{}
	users int // the holder and the waiters
}

// take waits for the bucket and returns the function that gives it back.
func (t *turns) take(ctx context.Context, bucket string) (release func(), err error) {
	turn := t.join(bucket)
	select {
	case turn.held <- struct{}{}:
		return func() {
			<-turn.held
			t.leave(bucket, turn)
		}, nil
	case <-ctx.Done():
		err = ctx.Err()
	case <-time.After(maxTurnWait):
		err = errBusy
	}
	t.leave(bucket, turn)
	return nil, err
}

func (t *turns) join(bucket string) *turn {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.buckets == nil {
		t.buckets = map[string]*turn{}
	}
	if t.buckets[bucket] == nil {
		t.buckets[bucket] = &turn{held: make(chan struct{}, 1)}
	}
	t.buckets[bucket].users++
	return t.buckets[bucket]
}

func (t *turns) leave(bucket string, turn *turn) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if turn.users--; turn.users == 0 {
		delete(t.buckets, bucket)
	}
}
