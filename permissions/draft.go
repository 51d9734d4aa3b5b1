package permissions

import (
	"maps"
	"slices"

	"github.com/usher-bot/usher/storage"
)

// draft is a scope while a change is made to it. Its methods keep it whole: no
// two rules are alike, nothing names a missing group, and no limit is passed.
type draft struct {
	layout   *atlas
	scope    Scope
	now      instant
	head     head
	reader   storage.Reader
	registry *registry

	groups  map[string]Group
	members map[memberKey]member
	rules   map[int]rule
	ids     map[ruleKey]int

	written *rule // the one rule that the change is about
	undid   int
}

func (d *draft) reset(rs records) {
	d.groups = make(map[string]Group, len(rs.groups))
	d.members = make(map[memberKey]member, len(rs.members))
	d.rules, d.ids = make(map[int]rule, len(rs.rules)), make(map[ruleKey]int, len(rs.rules))
	for _, g := range rs.groups {
		d.groups[g.Name] = g
	}
	for _, m := range rs.members {
		d.members[m.memberKey] = m
	}
	for _, r := range rs.rules {
		d.rules[r.id], d.ids[r.key()] = r, r.id
	}
}

func (d *draft) records() records {
	rs := records{
		groups:  slices.Collect(maps.Values(d.groups)),
		members: slices.AppendSeq(make([]member, 0, len(d.members)), maps.Values(d.members)),
		rules:   slices.AppendSeq(make([]rule, 0, len(d.rules)), maps.Values(d.rules)),
	}
	rs.sort()
	return rs
}

func noGlobalGroups() *Error {
	return fail(ErrInvalid, "groups belong to a server, so the global rules have none")
}

func (d *draft) group(name string) (Group, *Error) {
	g, stored := d.groups[name]
	switch {
	case d.scope.Guild == "":
		return g, noGlobalGroups()
	case !stored && !isBuiltIn(name):
		return g, noGroup(name)
	}
	g.Name = name
	return g, nil
}

func (d *draft) putGroup(g Group) *Error {
	if d.scope.Guild == "" {
		return noGlobalGroups()
	}
	if isBuiltIn(g.Name) && g.Display == "" {
		delete(d.groups, g.Name)
		return nil
	}
	d.groups[g.Name] = g
	own := 0
	for name := range d.groups {
		if !isBuiltIn(name) {
			own++
		}
	}
	if own > MaxGroups {
		return fail(ErrLimit, "the limit is %d groups: delete one first", MaxGroups)
	}
	return nil
}

func (d *draft) putMember(m member) *Error {
	if _, err := d.group(m.group); err != nil {
		return err
	}
	if d.members[m.memberKey] = m; len(d.members) > MaxMemberships {
		return fail(ErrLimit, "the limit is 10,000 memberships: remove some, or add a role in place of its holders")
	}
	return nil
}

// putRule stores a rule under its ID.
func (d *draft) putRule(r rule) *Error {
	if r.subject.Kind == SubjectGroup {
		if _, err := d.group(r.subject.ID); err != nil {
			return err.about("who")
		}
	}
	if twin, taken := d.ids[r.key()]; taken && twin != r.id {
		return fail(ErrConflict, "rule %d already has that node, place and subject: change or remove it", twin)
	}
	d.dropRule(r.id)
	if d.rules[r.id], d.ids[r.key()] = r, r.id; len(d.rules) > MaxRules {
		return fail(ErrLimit, "the limit is 5,000 rules: remove some first")
	}
	return nil
}

// number gives r the ID of the rule that it updates among ids, or a new one.
func (d *draft) number(r rule, ids map[ruleKey]int) rule {
	if r.id = ids[r.key()]; r.id == 0 {
		d.head.LastRule++
		r.id = d.head.LastRule
	}
	return r
}

func (d *draft) dropRule(id int) {
	if r, ok := d.rules[id]; ok {
		delete(d.ids, r.key())
		delete(d.rules, id)
	}
}

func (d *draft) checkFuture(end instant) *Error {
	if end <= d.now {
		return fail(ErrInvalid, "that end time has already passed")
	}
	return nil
}
