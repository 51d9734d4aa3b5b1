package permissions

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/usher-bot/usher/permissions/internal/index"
	"github.com/usher-bot/usher/permissions/internal/stored"
	"github.com/usher-bot/usher/storage"
)

// Options are the optional settings of a [Manager].
type Options struct {
	// Now is the clock. The default is time.Now.
	Now func() time.Time
	// OnError is told of each reload that fails in [Manager.Follow].
	OnError func(error)
}

// Manager holds the nodes of a program and the rules of its scopes. Its methods
// are safe for concurrent use. The methods that read a scope do not ask who is
// reading: keeping one guild from seeing another's rules is up to the caller.
type Manager struct {
	store   storage.Store
	now     func() time.Time
	onError func(error)

	declaring sync.Mutex
	registry  atomic.Pointer[registry]

	blank *index.Index // shared by every scope that has never been changed

	mu        sync.RWMutex
	platforms []*platform
	// Follow is woken to reload the stale scopes, or all of them.
	stale    map[Scope]bool
	allStale bool
	wake     chan struct{}
}

// platform holds the scopes in memory. A guild whose index is nil is being
// loaded, or could not be.
type platform struct {
	name   string
	global *index.Index
	guilds map[string]*index.Index
}

// New returns a Manager that keeps its rules in store, in the buckets whose
// names begin with "permissions/". One process needs only one.
func New(store storage.Store, opts Options) *Manager {
	m := &Manager{
		store: store, now: opts.Now, onError: opts.OnError,
		blank: &index.Index{}, stale: map[Scope]bool{}, wake: make(chan struct{}, 1),
	}
	if m.now == nil {
		m.now = time.Now
	}
	m.registry.Store(&registry{nodes: map[string]*target{}, providers: map[string]provider{}})
	return m
}

// Load brings a guild's rules and its platform's global ones into memory, if
// they are not there. Without it, the first check does.
func (m *Manager) Load(ctx context.Context, scope Scope) error {
	_, err := m.view(ctx, scope)
	return err
}

// Unload frees the memory of a guild that the program has left. Its rules stay
// in the store.
func (m *Manager) Unload(scope Scope) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if p := m.platform(scope.Platform); p != nil {
		delete(p.guilds, scope.Guild)
	}
}

func (m *Manager) view(ctx context.Context, scope Scope) (view, error) {
	v := view{registry: m.registry.Load()}
	m.mu.RLock()
	if p := m.platform(scope.Platform); p != nil {
		v.global, v.guild = p.global, p.guilds[scope.Guild]
	}
	m.mu.RUnlock()
	if scope.Guild == "" {
		v.guild = m.blank
	}
	var err error
	if v.global == nil {
		v.global, err = m.load(ctx, scope.clone().global())
	}
	if v.guild == nil && err == nil {
		v.guild, err = m.load(ctx, scope.clone())
	}
	return v, err
}

// own returns the index of scope itself.
func (v *view) own(scope Scope) *index.Index {
	if scope.Guild == "" {
		return v.global
	}
	return v.guild
}

// platform is called with mu held. There are too few platforms for a map to pay.
func (m *Manager) platform(name string) *platform {
	for _, p := range m.platforms {
		if p.name == name {
			return p
		}
	}
	return nil
}

// slot is called with mu held. It reports whether scope is followed.
func (m *Manager) slot(scope Scope) (ix *index.Index, followed bool) {
	p := m.platform(scope.Platform)
	switch {
	case p == nil:
		return nil, false
	case scope.Guild == "":
		return p.global, true
	}
	ix, followed = p.guilds[scope.Guild]
	return ix, followed
}

// setSlot is called with mu held.
func (m *Manager) setSlot(scope Scope, ix *index.Index) {
	p := m.platform(scope.Platform)
	if p == nil {
		p = &platform{name: scope.Platform, guilds: map[string]*index.Index{}}
		m.platforms = append(m.platforms, p)
	}
	if scope.Guild == "" {
		p.global = ix
	} else {
		p.guilds[scope.Guild] = ix
	}
}

// load makes the slot before it reads, so that a change that lands during the
// read is not missed.
func (m *Manager) load(ctx context.Context, scope Scope) (*index.Index, error) {
	m.mu.Lock()
	if _, followed := m.slot(scope); !followed {
		m.setSlot(scope, nil)
	}
	m.mu.Unlock()
	return m.read(ctx, scope, nil)
}

// read fetches scope, unless known is still its newest revision.
func (m *Manager) read(ctx context.Context, scope Scope, known *index.Index) (*index.Index, error) {
	ix := known
	err := m.store.View(ctx, scope.bucket(), func(r storage.Reader) error {
		h, err := stored.ReadHead(r)
		switch {
		case err != nil:
			return err
		case h.Revision == 0:
			ix = m.blank
		case known == nil || known.Revision() != h.Revision:
			rs, err := stored.ReadRecords(r, h)
			if err != nil {
				return err
			}
			ix = index.New(h.Revision, rs)
		}
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("load %s: %w", scope.bucket(), err)
	}
	return m.install(scope, ix, known), nil
}

// install puts ix in memory, unless something newer came there since it held
// known, and returns the one that stays. Ix may have a lower revision than
// known, if a backup was restored.
func (m *Manager) install(scope Scope, ix, known *index.Index) *index.Index {
	m.mu.Lock()
	defer m.mu.Unlock()
	current, followed := m.slot(scope)
	if current != nil && current != known && current.Revision() >= ix.Revision() {
		return current
	}
	if followed {
		m.setSlot(scope, ix)
	}
	return ix
}
