package permissions

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/usher-bot/usher/permissions/internal/plaintext"
	"github.com/usher-bot/usher/permissions/internal/record"
)

// records returns what scope holds now, from memory.
func (m *Manager) records(ctx context.Context, scope Scope) (record.Set, error) {
	v, err := m.view(ctx, scope)
	if err != nil {
		return record.Set{}, err
	}
	rs := v.own(scope).Records().AliveAt(m.instant())
	if scope.Guild == "" {
		rs.Groups = nil
	}
	return rs, nil
}

// Rules returns the rules of scope that have not ended, by ID.
func (m *Manager) Rules(ctx context.Context, scope Scope) ([]Rule, error) {
	rs, err := m.records(ctx, scope)
	return publicRules(rs.Rules), err
}

func publicRules(rules []record.Rule) []Rule {
	slices.SortFunc(rules, func(a, b record.Rule) int { return cmp.Compare(a.ID, b.ID) })
	public := make([]Rule, len(rules))
	for i, r := range rules {
		public[i] = publicRule(r)
	}
	return public
}

// Groups returns the groups of a guild: admin, the others from the highest
// priority down, and everyone.
func (m *Manager) Groups(ctx context.Context, scope Scope) ([]Group, error) {
	v, err := m.view(ctx, scope)
	if err != nil || scope.Guild == "" {
		return nil, err
	}
	return publicGroups(v.guild.Groups()), nil
}

func publicGroups(groups []record.Group) []Group {
	public := make([]Group, len(groups))
	for i, g := range groups {
		public[i] = Group(g)
	}
	return public
}

// Group returns a group. If there is none of that name, this method and the
// others that take a group's name give [ErrNotFound].
func (m *Manager) Group(ctx context.Context, scope Scope, name string) (Group, error) {
	groups, err := m.Groups(ctx, scope)
	if err != nil {
		return Group{}, err
	}
	return findGroup(groups, name)
}

func findGroup(groups []Group, name string) (Group, error) {
	name = plaintext.Fold(name)
	if at := slices.IndexFunc(groups, func(g Group) bool { return g.Name == name }); at >= 0 {
		return groups[at], nil
	}
	return Group{}, noGroup(name)
}

// HasGroup reports whether a group exists.
func (m *Manager) HasGroup(ctx context.Context, scope Scope, name string) (bool, error) {
	_, err := m.Group(ctx, scope, name)
	if errors.Is(err, ErrNotFound) {
		return false, nil
	}
	return err == nil, err
}

// EnsureGroup returns the group named g.Name, creating it as g if it is not there.
func (m *Manager) EnsureGroup(ctx context.Context, scope Scope, g Group, opts ApplyOptions) (Group, error) {
	_, err := m.Apply(ctx, scope, newChange(func(d *draft) *Error {
		parsed, err := parseGroup(g)
		if err != nil {
			return err
		}
		if existing, missing := d.group(parsed.Name); missing == nil {
			parsed = existing
		}
		g = Group(parsed)
		return d.putGroup(parsed)
	}), opts)
	if err != nil {
		return Group{}, err
	}
	return g, nil
}

// groupRecords returns the records of a scope with one of its groups.
func (m *Manager) groupRecords(ctx context.Context, scope Scope, name string) (record.Set, Group, error) {
	rs, err := m.records(ctx, scope)
	if err != nil {
		return rs, Group{}, err
	}
	g, err := findGroup(publicGroups(rs.Groups), name)
	return rs, g, err
}

// Members returns the memberships of a group: its users, then its roles, and then
// the groups directly within it.
func (m *Manager) Members(ctx context.Context, scope Scope, group string) ([]Member, error) {
	rs, g, err := m.groupRecords(ctx, scope, group)
	if err != nil {
		return nil, err
	}
	var members []Member
	for _, member := range rs.Members {
		if member.Group == g.Name {
			members = append(members, publicMember(member))
		}
	}
	return members, nil
}

// GroupRules returns the rules whose subject is a group, by ID.
func (m *Manager) GroupRules(ctx context.Context, scope Scope, group string) ([]Rule, error) {
	rs, g, err := m.groupRecords(ctx, scope, group)
	if err != nil {
		return nil, err
	}
	who := Subject{SubjectGroup, g.Name}.canonical(scope)
	return publicRules(slices.DeleteFunc(rs.Rules, func(r record.Rule) bool { return r.Subject != who })), nil
}

// GroupAllows reports whether a group has a rule that allows exactly this node
// or wildcard, in any place. To ask what a user may do, use [Manager.Check].
func (m *Manager) GroupAllows(ctx context.Context, scope Scope, group, node string) (bool, error) {
	node, err := ParseNode(node)
	if err != nil {
		return false, err
	}
	rules, err := m.GroupRules(ctx, scope, group)
	return slices.ContainsFunc(rules, func(r Rule) bool { return r.Allow && r.Node == node }), err
}

// GroupsOf returns the groups that a user is in, in person, by a role or
// through other groups, in the order of [Manager.Groups].
func (m *Manager) GroupsOf(ctx context.Context, req *Request) ([]Group, error) {
	v, err := m.view(ctx, req.Scope)
	if err != nil {
		return nil, err
	}
	return v.groupsOf(req, m.instant()), nil
}

func (v *view) groupsOf(req *Request, now record.Instant) []Group {
	if req.Scope.Guild == "" || req.User == "" {
		return nil
	}
	set := groupsOf(v.guild, req, momentAt(now))
	var groups []Group
	for at, g := range v.guild.Groups() {
		if set.Has(at) || g.Name == EveryoneGroup {
			groups = append(groups, Group(g))
		}
	}
	return groups
}

// InGroup reports whether a user is in a group, in any of those ways.
func (m *Manager) InGroup(ctx context.Context, req *Request, group string) (bool, error) {
	v, err := m.view(ctx, req.Scope)
	if err != nil {
		return false, err
	}
	g, err := findGroup(publicGroups(v.guild.Groups()), group)
	return err == nil && slices.Contains(v.groupsOf(req, m.instant()), g), err
}
