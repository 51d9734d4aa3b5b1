package permissions

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/usher-bot/usher/permissions/internal/index"
	"github.com/usher-bot/usher/permissions/internal/plaintext"
)

// Grant allows a node when no rule speaks of it. With only Node set, it is
// for everyone.
type Grant struct {
	// Node may be a wildcard or a tier.
	Node string
	// Platform, User and Guild each narrow the grant: to one platform, to one
	// user there, and to the members of one guild there.
	Platform, User, Guild string
	// Holders narrows the grant to the members of a guild who have all these bits
	// in Request.Permissions, such as Discord's Ban Members.
	Holders uint64
}

func (g *Grant) covers(req *Request) bool {
	return req.User != "" &&
		(g.Holders == 0 || req.Scope.Guild != "" && req.Permissions&g.Holders == g.Holders) &&
		(g.Platform == "" || g.Platform == req.Scope.Platform) &&
		(g.User == "" || g.User == req.User) &&
		(g.Guild == "" || g.Guild == req.Scope.Guild)
}

// registry is what plugins have declared. It is replaced, never altered, so
// checks read it without a lock.
type registry struct {
	nodes     map[string]*target
	grants    []Grant
	providers map[string]provider
}

// target is a node with all that a check needs to know of it.
type target struct {
	Node
	registered bool
	chain      index.Chain
	grants     []Grant
}

// newTarget takes the name of a tier, or "" for a node that nobody has registered.
func (r *registry) newTarget(node Node, tier string) *target {
	var ancestors []string
	for parent := node.Parent; parent != ""; {
		ancestors = append(ancestors, parent)
		next := r.nodes[parent]
		if next == nil {
			break
		}
		parent = next.Parent
	}
	t := &target{Node: node, chain: index.NewChain(node.Name, ancestors, tier)}
	for _, grant := range r.grants {
		if t.chain.Has(grant.Node) {
			t.grants = append(t.grants, grant)
		}
	}
	return t
}

func (r *registry) put(node Node) {
	t := r.newTarget(node, node.Tier.String())
	t.registered = true
	r.nodes[node.Name] = t
}

// find returns the target of a check, whether or not it is registered.
func (r *registry) find(name string) (*target, error) {
	if t := r.nodes[name]; t != nil {
		return t, nil
	}
	name, err := ParseNode(name)
	switch {
	case err != nil:
		return nil, err
	case isWildcard(name):
		return nil, fail(ErrInvalid, "%s is a wildcard: check one node at a time", typed(name))
	case r.nodes[name] != nil:
		return r.nodes[name], nil
	}
	return r.newTarget(Node{Name: name}, ""), nil
}

func (r *registry) sorted() []*target {
	return slices.SortedFunc(maps.Values(r.nodes), func(a, b *target) int { return strings.Compare(a.Name, b.Name) })
}

// declare runs edit on a copy of the registry, and keeps the copy if it succeeds.
func (m *Manager) declare(edit func(*registry) error) error {
	m.declaring.Lock()
	defer m.declaring.Unlock()
	old := m.registry.Load()
	next := &registry{nodes: maps.Clone(old.nodes), grants: slices.Clone(old.grants), providers: maps.Clone(old.providers)}
	if err := edit(next); err != nil {
		return err
	}
	m.registry.Store(next)
	return nil
}

// Register declares nodes under the name of plugin: all of them, or none if one
// is faulty. A parent is registered earlier or in the same call.
func (m *Manager) Register(plugin string, nodes ...Node) error {
	return m.declare(func(r *registry) error {
		added := make([]Node, len(nodes))
		for i, node := range nodes {
			node, err := cleanNode(plugin, node)
			if err != nil {
				return err
			}
			if r.nodes[node.Name] != nil {
				return fmt.Errorf("node %q is declared twice: drop one, or rename it", node.Name)
			}
			added[i], r.nodes[node.Name] = node, &target{Node: node}
		}
		for _, node := range added {
			if err := r.checkAncestors(node); err != nil {
				return err
			}
			r.put(node)
		}
		return nil
	})
}

func cleanNode(plugin string, node Node) (Node, error) {
	var err error
	if node.Name, err = ownNode(plugin, node.Name); err != nil {
		return node, err
	}
	if isWildcard(node.Name) {
		return node, fmt.Errorf("node %q is a wildcard: declare each node by its full name", node.Name)
	}
	if node.Tier != TierUser && node.Tier != TierAdmin {
		return node, fmt.Errorf("node %q has the unknown tier %d: use TierUser or TierAdmin", node.Name, node.Tier)
	}
	if node.Parent != "" {
		if node.Parent, err = ownNode(plugin, node.Parent); err != nil {
			return node, fmt.Errorf("the parent of %q: %w", node.Name, err)
		}
	}
	return node, nil
}

// ownNode parses a name that must lie under the name of plugin.
func ownNode(plugin, text string) (string, error) {
	name, err := ParseNode(text)
	if err != nil {
		// A plugin's mistake is no Error, which would be shown to an admin.
		return "", errors.New(err.Error())
	}
	if prefix := plaintext.Fold(plugin) + "."; !strings.HasPrefix(name, prefix) {
		return "", fmt.Errorf("node %q is outside plugin %q: begin it with %q", name, plugin, prefix)
	}
	return name, nil
}

func (r *registry) checkAncestors(node Node) error {
	seen := map[string]bool{}
	for node.Parent != "" {
		seen[node.Name] = true
		parent := r.nodes[node.Parent]
		if parent == nil {
			return fmt.Errorf("node %q has the unknown parent %q: declare the parent too", node.Name, node.Parent)
		}
		if seen[parent.Name] {
			return fmt.Errorf("node %q is its own ancestor: drop one of the parents", parent.Name)
		}
		node = parent.Node
	}
	return nil
}

// Unregister removes nodes of plugin: all of them, or none if one is unknown or
// leaves a child behind. The rules that name them stay.
func (m *Manager) Unregister(plugin string, names ...string) error {
	return m.declare(func(r *registry) error {
		for _, text := range names {
			name, err := ownNode(plugin, text)
			if err != nil {
				return err
			}
			if r.nodes[name] == nil {
				return fmt.Errorf("node %q is not registered", name)
			}
			delete(r.nodes, name)
		}
		for _, t := range r.nodes {
			if t.Parent != "" && r.nodes[t.Parent] == nil {
				return fmt.Errorf("node %q is the parent of %q: unregister both", t.Parent, t.Name)
			}
		}
		return nil
	})
}

// Lookup returns the registered node of that name, in any spelling.
func (m *Manager) Lookup(name string) (Node, bool) {
	t, err := m.registry.Load().find(name)
	if err != nil || !t.registered {
		return Node{}, false
	}
	return t.Node, true
}

// Nodes returns every registered node, by name.
func (m *Manager) Nodes() []Node {
	var nodes []Node
	for _, t := range m.registry.Load().sorted() {
		nodes = append(nodes, t.Node)
	}
	return nodes
}

// GrantByDefault declares grants for the nodes of plugin, whether these are
// registered before or after. Grants are never stored.
func (m *Manager) GrantByDefault(plugin string, grants ...Grant) error {
	return m.declare(func(r *registry) error {
		granted := map[string]bool{}
		for _, grant := range grants {
			var err error
			if grant.Node, err = ownNode(plugin, grant.Node); err != nil {
				return fmt.Errorf("default grant: %w", err)
			}
			if grant.Platform == "" && (grant.User != "" || grant.Guild != "") {
				return fmt.Errorf("the default grant of %q names an ID: set its Platform too", grant.Node)
			}
			if !slices.Contains(r.grants, grant) {
				r.grants, granted[grant.Node] = append(r.grants, grant), true
			}
		}
		for _, t := range r.nodes {
			if t.chain.HasAny(granted) {
				r.put(t.Node)
			}
		}
		return nil
	})
}

// Defaults returns the default grants that reach a node.
func (m *Manager) Defaults(node string) []Grant {
	t, err := m.registry.Load().find(node)
	if err != nil || t.OwnerOnly {
		return nil
	}
	return slices.Clone(t.grants)
}

// Covers reports whether a rule that names pattern reaches node: as the node
// itself, an ancestor, its tier or a wildcard. For a node that is a wildcard,
// it reports whether pattern is the same or a wider one.
func (m *Manager) Covers(pattern, node string) bool {
	pattern, patternErr := parseNode(pattern)
	node, nodeErr := parseNode(node)
	return patternErr == nil && nodeErr == nil && m.registry.Load().chainOf(node).Has(pattern)
}

// chainOf returns the chain of anything that a rule may name.
func (r *registry) chainOf(name string) index.Chain {
	if t := r.nodes[name]; t != nil {
		return t.chain
	}
	return index.NewChain(name, nil, "")
}
