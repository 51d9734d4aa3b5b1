// Package lanes runs work in order within a lane and side by side across lanes,
// within limits that keep one sender or guild from crowding out the rest.
package lanes

import (
	"errors"
	"sync"
	"sync/atomic"
)

// The reasons for which Submit refuses work.
var (
	ErrFull   = errors.New("the queue is full")
	ErrClosed = errors.New("the queue is closed")
)

// Key names a lane. The other parts are IDs within Origin.
type Key struct{ Origin, Guild, Sender, Channel string }

func (k Key) sender() Key { return Key{Origin: k.Origin, Guild: k.Guild, Sender: k.Sender} }
func (k Key) guild() Key  { return Key{Origin: k.Origin, Guild: k.Guild} }

// Limits bound the work that waits or runs at once. All DMs count as one guild.
type Limits struct{ Sender, Guild, Total int }

// Queue gives each lane a goroutine for as long as it has work.
type Queue struct {
	limits  Limits
	running sync.WaitGroup

	mu       sync.Mutex
	waiting  map[Key][]func(*Place) // has an entry for each running lane
	bySender map[Key]int
	byGuild  map[Key]int
	total    int
	closed   bool
}

// New returns an empty queue.
func New(limits Limits) *Queue {
	return &Queue{limits: limits, waiting: map[Key][]func(*Place){}, bySender: map[Key]int{}, byGuild: map[Key]int{}}
}

// Submit runs work after the earlier work of its lane. It never blocks.
func (q *Queue) Submit(key Key, work func(*Place)) error {
	q.mu.Lock()
	defer q.mu.Unlock()
	switch {
	case q.closed:
		return ErrClosed
	case q.total >= q.limits.Total, q.byGuild[key.guild()] >= q.limits.Guild, q.bySender[key.sender()] >= q.limits.Sender:
		return ErrFull
	}
	q.count(key, 1)
	if waiting, running := q.waiting[key]; running {
		q.waiting[key] = append(waiting, work)
		return nil
	}
	q.waiting[key] = nil
	q.start(key, work)
	return nil
}

func (q *Queue) start(key Key, work func(*Place)) {
	q.running.Go(func() {
		for ; work != nil; work = q.next(key) {
			place := &Place{queue: q, key: key}
			if work(place); place.left.Swap(true) {
				return
			}
		}
	})
}

// Place is the head of a lane, which a piece of work holds while it runs.
type Place struct {
	queue *Queue
	key   Key
	left  atomic.Bool
}

// Leave lets the lane go on while the work still runs. Close waits for it all the same.
func (p *Place) Leave() {
	if !p.left.Swap(true) {
		p.queue.start(p.key, p.queue.next(p.key))
	}
}

func (q *Queue) next(key Key) func(*Place) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.count(key, -1)
	waiting := q.waiting[key]
	if len(waiting) == 0 {
		delete(q.waiting, key)
		return nil
	}
	work := waiting[0]
	waiting[0], q.waiting[key] = nil, waiting[1:]
	return work
}

func (q *Queue) count(key Key, change int) {
	q.total += change
	add(q.bySender, key.sender(), change)
	add(q.byGuild, key.guild(), change)
}

func add(counts map[Key]int, key Key, change int) {
	if n := counts[key] + change; n > 0 {
		counts[key] = n
	} else {
		delete(counts, key)
	}
}

// Len returns how much work waits or runs.
func (q *Queue) Len() int {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.total
}

// Close refuses further work, and waits for what it has.
func (q *Queue) Close() {
	q.mu.Lock()
	q.closed = true
	q.mu.Unlock()
	q.running.Wait()
}
