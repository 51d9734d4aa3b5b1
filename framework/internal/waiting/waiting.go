// Package waiting keeps the questions that wait for a sender's answer.
package waiting

import (
	"errors"
	"sync"
)

// Each question holds a handler's goroutine. The first limit keeps one guild from
// using up the second.
const (
	perGuild = 256
	inAll    = 4096
)

// ErrFull is the error of a question for which there is no room.
var ErrFull = errors.New("too many questions wait for an answer")

// Key is who is asked, and where.
type Key struct{ Platform, Guild, Channel, Sender string }

// Table has one question at most for each key. Its zero value is empty.
type Table[Q comparable] struct {
	mu      sync.RWMutex
	byKey   map[Key]Q
	byGuild map[string]int
	// expected counts by guild the questions that are about to be added.
	expected map[string]int
}

// Add returns the earlier question that q replaces, or the zero one.
func (t *Table[Q]) Add(key Key, q Q) (replaced Q, err error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.byKey == nil {
		t.byKey, t.byGuild = map[Key]Q{}, map[string]int{}
	}
	replaced, known := t.byKey[key]
	if !known {
		if len(t.byKey) >= inAll || t.byGuild[key.Guild] >= perGuild {
			return replaced, ErrFull
		}
		t.byGuild[key.Guild]++
	}
	t.byKey[key] = q
	return replaced, nil
}

// Get returns the question of a key, or the zero one.
func (t *Table[Q]) Get(key Key) Q {
	t.mu.RLock()
	defer t.mu.RUnlock()
	return t.byKey[key]
}

// Remove is true for the one caller who takes q out, and so may end it.
func (t *Table[Q]) Remove(key Key, q Q) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	if current, known := t.byKey[key]; !known || current != q {
		return false
	}
	delete(t.byKey, key)
	if t.byGuild[key.Guild]--; t.byGuild[key.Guild] == 0 {
		delete(t.byGuild, key.Guild)
	}
	return true
}

// Expect makes AnyIn true until done is called, as an answer can arrive while its
// question is still being sent.
func (t *Table[Q]) Expect(guildID string) (done func()) {
	count := func(change int) {
		t.mu.Lock()
		defer t.mu.Unlock()
		if t.expected == nil {
			t.expected = map[string]int{}
		}
		if t.expected[guildID] += change; t.expected[guildID] == 0 {
			delete(t.expected, guildID)
		}
	}
	count(1)
	return func() { count(-1) }
}

// AnyIn reports whether a question waits in a guild, or is expected.
func (t *Table[Q]) AnyIn(guildID string) bool {
	t.mu.RLock()
	defer t.mu.RUnlock()
	return t.byGuild[guildID] > 0 || t.expected[guildID] > 0
}
