package framework

import (
	"sync"

	"github.com/hashicorp/golang-lru/v2/simplelru"
)

// memory is a map of bounded size that forgets what was used longest ago.
type memory[K comparable, V any] struct {
	mu      sync.Mutex
	entries *simplelru.LRU[K, V]
	size    int
}

func newMemory[K comparable, V any](size int) *memory[K, V] {
	entries, _ := simplelru.NewLRU[K, V](size, nil) // fails only for a size below 1
	return &memory[K, V]{entries: entries, size: size}
}

func (m *memory[K, V]) get(key K) (V, bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.entries.Get(key)
}

// nextForgotten returns the value that the next new key pushes out, if one will.
func (m *memory[K, V]) nextForgotten() (V, bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	_, value, _ := m.entries.GetOldest()
	return value, m.entries.Len() == m.size
}

// update passes change the value of key, or a zero one if it is not known, and
// stores it if change returns true. It returns what change did.
func (m *memory[K, V]) update(key K, change func(value *V, known bool) bool) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	value, known := m.entries.Get(key)
	if !change(&value, known) {
		return false
	}
	m.entries.Add(key, value)
	return true
}

func (m *memory[K, V]) set(key K, to V) {
	m.update(key, func(value *V, _ bool) bool { *value = to; return true })
}
