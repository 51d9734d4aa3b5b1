// Package lru has a map of bounded size that is safe for concurrent use.
package lru

import (
	"sync"

	"github.com/hashicorp/golang-lru/v2/simplelru"
)

// Map forgets what was used longest ago.
type Map[K comparable, V any] struct {
	mu      sync.Mutex
	entries *simplelru.LRU[K, V]
	size    int
}

// New returns an empty map with room for size keys.
func New[K comparable, V any](size int) *Map[K, V] {
	entries, _ := simplelru.NewLRU[K, V](size, nil) // fails only for a size below 1
	return &Map[K, V]{entries: entries, size: size}
}

// Get returns the value of key, and counts as a use of it.
func (m *Map[K, V]) Get(key K) (V, bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.entries.Get(key)
}

// NextForgotten returns the value that the next new key pushes out, if one will.
func (m *Map[K, V]) NextForgotten() (V, bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	_, value, _ := m.entries.GetOldest()
	return value, m.entries.Len() == m.size
}

// Update passes change the value of key, or a zero one if it is not known, and
// stores it if change returns true. It returns what change did.
func (m *Map[K, V]) Update(key K, change func(value *V, known bool) bool) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	value, known := m.entries.Get(key)
	if !change(&value, known) {
		return false
	}
	m.entries.Add(key, value)
	return true
}

// Set stores a value.
func (m *Map[K, V]) Set(key K, to V) {
	m.Update(key, func(value *V, _ bool) bool { *value = to; return true })
}
