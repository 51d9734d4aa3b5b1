package storage

import (
	"crypto/rand"
	"encoding/hex"
	"maps"
	"slices"
	"strings"
	"sync"
)

const (
	// anyBucket tells a watcher that any bucket may have changed.
	anyBucket = ""
	// maxBacklog is how many names wait for a slow watcher before anyBucket replaces them.
	maxBacklog = 4096
)

// watchers passes announcements of changes to the calls of Watch, none of which
// can hold up another.
type watchers struct {
	mu        sync.Mutex
	origin    string // marks the announcements of this process
	listening bool
	all       []*watcher
}

type watcher struct {
	prefix  string
	backlog map[string]bool
	wake    chan struct{}
}

func (w *watchers) add(prefix string) *watcher {
	w.mu.Lock()
	defer w.mu.Unlock()
	added := &watcher{prefix: prefix, backlog: map[string]bool{}, wake: make(chan struct{}, 1)}
	w.all = append(w.all, added)
	if w.listening {
		added.tell(anyBucket)
	}
	return added
}

func (w *watchers) remove(gone *watcher) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.all = slices.DeleteFunc(w.all, func(other *watcher) bool { return other == gone })
}

// take empties the backlog of one watcher.
func (w *watchers) take(from *watcher) []string {
	w.mu.Lock()
	defer w.mu.Unlock()
	defer clear(from.backlog)
	return slices.Sorted(maps.Keys(from.backlog))
}

func (w *watchers) setListening(listening bool) {
	w.mu.Lock()
	w.listening = listening
	w.mu.Unlock()
	if listening {
		w.tell(anyBucket)
	}
}

// self is the name under which this process writes.
func (w *watchers) self() string {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.origin
}

// announcement is what this process publishes when it changes bucket.
func (w *watchers) announcement(bucket string) string {
	return w.self() + " " + hex.EncodeToString([]byte(bucket))
}

// hear passes on an announcement, unless it is this process's own.
func (w *watchers) hear(announcement string) {
	origin, encoded, _ := strings.Cut(announcement, " ")
	bucket, err := hex.DecodeString(encoded)
	switch {
	case err != nil:
		w.tell(anyBucket)
	case origin != w.self():
		w.tell(string(bucket))
	}
}

// doubt reports a commit whose outcome is unknown. It may have landed already,
// so the watchers hear now; it may land later, and then its announcement bears
// an origin that is no longer ours.
func (w *watchers) doubt(bucket string) {
	w.renewOrigin()
	w.tell(bucket)
}

func (w *watchers) renewOrigin() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.origin = rand.Text()
}

func (w *watchers) tell(bucket string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, watcher := range w.all {
		if bucket == anyBucket || strings.HasPrefix(bucket, watcher.prefix) {
			watcher.tell(bucket)
		}
	}
}

func (w *watcher) tell(bucket string) {
	if len(w.backlog) == maxBacklog {
		clear(w.backlog)
		w.backlog[anyBucket] = true
	}
	w.backlog[bucket] = true
	select {
	case w.wake <- struct{}{}:
	default:
	}
}
