package permissions

import (
	"maps"
	"slices"

	"github.com/usher-bot/usher/permissions/internal/record"
	"github.com/usher-bot/usher/permissions/internal/stored"
	"github.com/usher-bot/usher/storage"
)

// draft is a scope while a change is made to it. Its methods keep it whole: no
// two rules are alike, nothing names a missing group, and no limit is passed.
type draft struct {
	layout   *atlas
	scope    Scope
	now      record.Instant
	head     stored.Head
	reader   storage.Reader
	registry *registry

	groups  map[string]record.Group
	members map[record.MemberKey]record.Member
	rules   map[int]record.Rule
	ids     map[record.RuleKey]int

	// outer holds, for each group, those that it is or once was a member of.
	outer map[string][]string

	written   []int         // the rules that the change is about
	shortened []record.Rule // the temporary rules that shorter ones replaced
	imported  bool
	matches   []NameMatch
	// undid is the newest entry that the change undoes, and alsoUndid the others.
	undid     int
	alsoUndid []int
	notUndone []int
}

func (d *draft) reset(rs record.Set) {
	d.groups = make(map[string]record.Group, len(rs.Groups))
	d.members = make(map[record.MemberKey]record.Member, len(rs.Members))
	d.rules, d.ids = make(map[int]record.Rule, len(rs.Rules)), make(map[record.RuleKey]int, len(rs.Rules))
	for _, g := range rs.Groups {
		d.groups[g.Name] = g
	}
	d.outer = map[string][]string{}
	for _, m := range rs.Members {
		d.seat(m)
	}
	for _, r := range rs.Rules {
		d.rules[r.ID], d.ids[r.Key()] = r, r.ID
	}
}

func (d *draft) records() record.Set {
	rs := record.Set{
		Groups:  slices.Collect(maps.Values(d.groups)),
		Members: slices.AppendSeq(make([]record.Member, 0, len(d.members)), maps.Values(d.members)),
		Rules:   slices.AppendSeq(make([]record.Rule, 0, len(d.rules)), maps.Values(d.rules)),
	}
	rs.Sort()
	return rs
}

func noGlobalGroups() *Error {
	return fail(ErrInvalid, "groups belong to a server, so the global rules have none")
}

func (d *draft) group(name string) (record.Group, *Error) {
	g, stored := d.groups[name]
	switch {
	case d.scope.Guild == "":
		return g, noGlobalGroups()
	case !stored && !record.IsBuiltIn(name):
		return g, noGroup(name)
	}
	g.Name = name
	return g, nil
}

func (d *draft) putGroup(g record.Group) *Error {
	if d.scope.Guild == "" {
		return noGlobalGroups()
	}
	if record.IsBuiltIn(g.Name) && g.Display == "" {
		delete(d.groups, g.Name)
		return nil
	}
	d.groups[g.Name] = g
	own := 0
	for name := range d.groups {
		if !record.IsBuiltIn(name) {
			own++
		}
	}
	if own > MaxGroups {
		return fail(ErrLimit, "the limit is %d groups: delete one first", MaxGroups)
	}
	return nil
}

func (d *draft) putMember(m record.Member) *Error {
	if _, err := d.group(m.Group); err != nil {
		return err
	}
	if m.Subject.Kind == record.SubjectGroup {
		switch _, err := d.group(m.Subject.ID); {
		case err != nil:
			return err.about("who")
		case m.Subject.ID == m.Group:
			return fail(ErrConflict, "the group %s cannot be a member of itself", typed(m.Group))
		case d.liesIn(m.Group, m.Subject.ID, map[string]bool{}):
			return fail(ErrConflict, "the group %s cannot be a member of %s, which is already within it: take that one out first", typed(m.Subject.ID), typed(m.Group))
		}
	}
	if d.seat(m); len(d.members) > MaxMemberships {
		return fail(ErrLimit, "the limit is 10,000 memberships: remove some, or add a role in place of its holders")
	}
	return nil
}

func (d *draft) seat(m record.Member) {
	d.members[m.MemberKey] = m
	if inner := m.Subject.ID; m.Subject.Kind == record.SubjectGroup && !slices.Contains(d.outer[inner], m.Group) {
		d.outer[inner] = append(d.outer[inner], m.Group)
	}
}

// liesIn reports whether a group is within another, at any depth.
func (d *draft) liesIn(inner, outer string, tried map[string]bool) bool {
	tried[inner] = true
	return inner == outer || slices.ContainsFunc(d.outer[inner], func(next string) bool {
		if tried[next] {
			return false
		}
		_, still := d.members[record.MemberKey{Group: next, Subject: record.GroupSubject(inner)}]
		return still && d.liesIn(next, outer, tried)
	})
}

// writtenRules returns the rules that the change is about, as it left them.
func (d *draft) writtenRules() (rules []record.Rule) {
	for _, id := range d.written {
		if r, stays := d.rules[id]; stays {
			rules = append(rules, r)
		}
	}
	return rules
}

// putRule stores a rule under its ID.
func (d *draft) putRule(r record.Rule) *Error {
	if r.Subject.Kind == record.SubjectGroup {
		if _, err := d.group(r.Subject.ID); err != nil {
			return err.about("who")
		}
	}
	if twin, taken := d.ids[r.Key()]; taken && twin != r.ID {
		return fail(ErrConflict, "rule %d already has that node, place and subject: change or remove it", twin)
	}
	d.dropRule(r.ID)
	if d.rules[r.ID], d.ids[r.Key()] = r, r.ID; len(d.rules) > MaxRules {
		return fail(ErrLimit, "the limit is 5,000 rules: remove some first")
	}
	return nil
}

// number gives r the ID of the rule that it updates among ids, or a new one.
func (d *draft) number(r record.Rule, ids map[record.RuleKey]int) record.Rule {
	if r.ID = ids[r.Key()]; r.ID == 0 {
		d.head.LastRule++
		r.ID = d.head.LastRule
	}
	return r
}

func (d *draft) dropRule(id int) {
	if r, ok := d.rules[id]; ok {
		delete(d.ids, r.Key())
		delete(d.rules, id)
	}
}

func (d *draft) checkFuture(end record.Instant) *Error {
	if end <= d.now {
		return fail(ErrInvalid, "that end time has already passed")
	}
	return nil
}
