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

	// parsing lets one import be read at a time, as a large one takes much memory.
	parsing chan struct{}

	blank *index.Index // shared by every scope that has never been changed

	mu        sync.RWMutex
	platforms []*platform
	// Follow is woken to reload the stale scopes, or all of them.
	stale    map[Scope]bool
	allStale bool
	wake     chan struct{}
}

// platform holds the scopes in memory.
type platform struct {
	name   string
	global state
	guilds map[string]state
}

// state is a scope as it was last read or written.
type state struct {
	ix    *index.Index // nil if the scope is being loaded, or could not be
	stamp stored.Stamp
	doubt *doubt // set while a commit of unknown fate may have outdated it
}

// New returns a Manager that keeps its rules in store, in the buckets whose
// names begin with "permissions/". One process needs only one.
func New(store storage.Store, opts Options) *Manager {
	m := &Manager{
		store: store, now: opts.Now, onError: opts.OnError,
		blank: &index.Index{}, stale: map[Scope]bool{}, wake: make(chan struct{}, 1), parsing: make(chan struct{}, 1),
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

// viewInMemory has a nil index for what is not loaded.
func (m *Manager) viewInMemory(scope Scope) view {
	v := view{registry: m.registry.Load()}
	var global, guild state
	m.mu.RLock()
	if p := m.platform(scope.Platform); p != nil {
		global, guild = p.global, p.guilds[scope.Guild]
	}
	m.mu.RUnlock()
	if global.doubt != nil {
		m.settleSoon(global.doubt)
	}
	if guild.doubt != nil {
		m.settleSoon(guild.doubt)
	}
	v.global, v.guild = global.ix, guild.ix
	if scope.Guild == "" {
		v.guild = m.blank
	}
	return v
}

func (m *Manager) view(ctx context.Context, scope Scope) (view, error) {
	v := m.viewInMemory(scope)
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
func (m *Manager) slot(scope Scope) (s state, followed bool) {
	p := m.platform(scope.Platform)
	switch {
	case p == nil:
		return state{}, false
	case scope.Guild == "":
		return p.global, true
	}
	s, followed = p.guilds[scope.Guild]
	return s, followed
}

// held is slot, for a caller that does not hold mu.
func (m *Manager) held(scope Scope) (s state, followed bool) {
	m.mu.RLock()
	defer m.mu.RUnlock()
	return m.slot(scope)
}

// setSlot is called with mu held.
func (m *Manager) setSlot(scope Scope, s state) {
	p := m.platform(scope.Platform)
	if p == nil {
		p = &platform{name: scope.Platform, guilds: map[string]state{}}
		m.platforms = append(m.platforms, p)
	}
	if scope.Guild == "" {
		p.global = s
	} else {
		p.guilds[scope.Guild] = s
	}
}

// load makes the slot before it reads, so that a change that lands during the
// read is not missed.
func (m *Manager) load(ctx context.Context, scope Scope) (*index.Index, error) {
	m.mu.Lock()
	if _, followed := m.slot(scope); !followed {
		m.setSlot(scope, state{})
	}
	m.mu.Unlock()
	s, err := m.refresh(ctx, scope)
	return s.ix, err
}

// refresh fetches scope, unless what is in memory is still what is stored.
func (m *Manager) refresh(ctx context.Context, scope Scope) (state, error) {
	known, _ := m.held(scope)
	var fresh state
	fetch := func(r storage.Reader) error {
		h, err := stored.ReadHead(r)
		switch {
		case err != nil:
			return err
		case h.Revision == 0:
			fresh = state{ix: m.blank}
		case known.stamp.Matches(h.Stamp):
			fresh = state{ix: known.ix, stamp: h.Stamp}
		default:
			rs, err := stored.ReadRecords(r, h)
			if err != nil {
				return err
			}
			fresh = state{ix: index.New(h.Revision, rs), stamp: h.Stamp}
		}
		return nil
	}
	var err error
	if known.doubt == nil {
		err = m.store.View(ctx, scope.bucket(), fetch)
	} else {
		// The commit may still be under way, and only an update waits for its end.
		err = m.store.Update(ctx, scope.bucket(), func(tx storage.Tx) error { return fetch(tx) })
	}
	if err != nil {
		return state{}, fmt.Errorf("load %s: %w", scope.bucket(), err)
	}
	return m.install(scope, fresh, known), nil
}

// install puts fresh in the place of known, whatever their revisions: a restore
// or a failover takes a scope back. It returns the state that stays.
func (m *Manager) install(scope Scope, fresh, known state) state {
	m.mu.Lock()
	defer m.mu.Unlock()
	current, followed := m.slot(scope)
	if !followed {
		return fresh
	}
	if current.doubt != known.doubt {
		fresh.doubt = current.doubt
	}
	if current.ix != nil && current.ix != known.ix {
		// Another state came meanwhile. The higher revision is the newer one,
		// unless the scope went back, which Follow finds out by reading again.
		if current.stamp != fresh.stamp {
			m.markStale(scope)
		}
		if current.ix.Revision() > fresh.ix.Revision() {
			fresh.ix, fresh.stamp = current.ix, current.stamp
		}
	}
	m.setSlot(scope, fresh)
	return fresh
}
