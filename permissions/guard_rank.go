package permissions

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/usher-bot/usher/permissions/internal/gain"
	"github.com/usher-bot/usher/permissions/internal/index"
	"github.com/usher-bot/usher/permissions/internal/record"
)

// maxNamedMembers is how many members' roles are fetched for one change.
const maxNamedMembers = 100

// member is someone whose roles the guard knows.
type member struct {
	Request
	before, after seats
}

// seats says until when someone is in each group.
type seats map[string]record.Instant

func (g *guard) newMember(req Request) *member {
	in := func(ix *index.Index) seats {
		ends := ix.Ends(req.User, req.Roles)
		maps.DeleteFunc(ends, func(_ string, until record.Instant) bool { return until <= g.now })
		return ends
	}
	return &member{req, in(g.before.guild), in(g.after.guild)}
}

// answersTo reports whether a subject takes in m, before or after the change.
func (m *member) answersTo(who record.Subject) bool {
	switch who.Kind {
	case record.SubjectUser:
		return who.ID == m.User
	case record.SubjectRole:
		return slices.Contains(m.Roles, who.ID)
	case record.SubjectGroup:
		return m.before[who.ID] != 0 || m.after[who.ID] != 0
	case record.SubjectGuildMembers:
		return who.ID == m.Scope.Guild
	}
	return who.IsBroad()
}

// topRole returns the position of the highest of roles, the highest being 0.
func (a *atlas) topRole(roles ...string) int {
	top := len(a.Roles)
	for _, role := range roles {
		if rank, ok := a.ranks[role]; ok {
			top = min(top, rank)
		}
	}
	return top
}

// topGroup returns the highest priority among seats, and at least 0, that of everyone.
func (g *guard) topGroup(in seats) (top int) {
	for _, group := range g.old.Groups {
		if in[group.Name] != 0 {
			top = max(top, group.Priority)
		}
	}
	return top
}

func priorities(rs record.Set) map[string]int {
	byName := make(map[string]int, len(rs.Groups))
	for _, g := range rs.Groups {
		byName[g.Name] = g.Priority
	}
	return byName
}

// named returns the groups that the change touches, and the users and roles that
// it names: directly, or by altering the rules, the priority or the memberships of
// a group that they are in.
func (g *guard) named() []record.Subject {
	var named, whole []record.Subject
	for _, s := range g.shifts {
		named, whole = append(named, record.GroupSubject(s.Group)), append(whole, s.Subject)
	}
	for _, side := range g.diff.Sides() {
		for _, r := range side.Rules {
			whole = append(whole, r.Subject)
		}
	}
	for before, after := range g.diff.Groups() {
		group := record.GroupSubject(either(before, after).Name)
		if named = append(named, group); before != nil && after != nil && before.Priority != after.Priority {
			whole = append(whole, group)
		}
	}
	named = append(named, g.seated.Within(whole...)...)
	slices.SortFunc(named, record.Subject.Compare)
	return slices.Compact(named)
}

// checkRoles refuses a change to the admin group, or to a role or group that
// outranks the actor.
func (g *guard) checkRoles(context.Context) *Error {
	named := g.named()
	if slices.Contains(named, record.GroupSubject(AdminGroup)) {
		return fail(ErrRefused, "only an admin can change the group %s", typed(AdminGroup))
	}
	before, after := priorities(g.old), priorities(g.next)
	topRole, topGroup := g.layout.topRole(g.actor.Roles...), g.topGroup(g.actor.before)
	for _, who := range named {
		switch priority := max(before[who.ID], after[who.ID]); {
		case who.Kind == record.SubjectRole && g.layout.topRole(who.ID) < topRole:
			return fail(ErrRefused, "%s ranks above your own roles", who)
		case who.Kind == record.SubjectGroup && priority > topGroup:
			return fail(ErrRefused, "the group %s, at priority %d, ranks above your own priority of %d", typed(who.ID), priority, topGroup)
		}
	}
	return g.checkEquals(before, after, topGroup)
}

// checkEquals refuses to take the actor's own rank from a role, as that may be what
// makes others their equals.
func (g *guard) checkEquals(before, after map[string]int, top int) *Error {
	if top == 0 {
		return nil
	}
	var losses []record.MemberKey
	for _, s := range g.shifts {
		if !s.joins && before[s.Group] == top {
			losses = append(losses, s.MemberKey)
		}
	}
	for _, m := range g.old.Members {
		if before[m.Group] == top && after[m.Group] < top {
			losses = append(losses, m.MemberKey)
		}
	}
	for _, loss := range losses {
		for _, who := range g.spelledOut(loss.Subject) {
			if who.Kind == record.SubjectRole {
				return fail(ErrRefused, "%s has your own rank through the group %s, so you cannot take that rank from it", who, typed(loss.Group))
			}
		}
	}
	return nil
}

// checkMembers refuses a change that names another member who does not rank
// below the actor. It fills in g.members for the checks that follow.
func (g *guard) checkMembers(context.Context) *Error {
	g.members[g.actor.User] = g.actor
	users := slices.DeleteFunc(g.named(), func(who record.Subject) bool {
		return who.Kind != record.SubjectUser || who.ID == g.actor.User
	})
	if len(users) > maxNamedMembers {
		return fail(ErrRefused, "this change names more than %d members, which is too many to compare their ranks with yours: split it, or ask an admin", maxNamedMembers)
	}
	for at, who := range users {
		answer, known := g.layout.fetched[who.ID]
		if !known && g.layout.RolesOf != nil {
			for _, later := range users[at:] {
				g.layout.wanted = append(g.layout.wanted, later.ID)
			}
		}
		left := errors.Is(answer.err, ErrNotFound)
		if !known || answer.err != nil && !left {
			return fail(ErrRefused, "the roles of %s cannot be fetched just now, so it is not known who ranks higher: try again, or ask an admin", who)
		}
		m := g.newMember(Request{Scope: g.scope, Bot: g.actor.Bot, User: who.ID, Roles: answer.roles, Permissions: g.layout.permissions(answer.roles...)})
		if g.members[who.ID] = m; !left && !g.outranks(m) {
			return fail(ErrRefused, "this change affects %s, who does not rank below you", who)
		}
	}
	return nil
}

func (g *guard) outranks(m *member) bool {
	if g.layout.isAdmin(m.User, m.Roles) || m.before[AdminGroup] != 0 {
		return false
	}
	order := cmp.Or(
		cmp.Compare(g.layout.topRole(m.Roles...), g.layout.topRole(g.actor.Roles...)),
		cmp.Compare(g.topGroup(g.actor.before), g.topGroup(m.before)),
	)
	return order > 0 || order == 0 && !g.isDelegate(m)
}

// isDelegate reports whether m holds ModifyNode in any place, at any time or
// under any conditions, blocks aside.
func (g *guard) isDelegate(m *member) bool {
	places := []string{""}
	for _, name := range g.modify.chain {
		for _, r := range g.allows[name.Name] {
			if m.answersTo(r.Subject) {
				places = append(places, r.Place)
			}
		}
	}
	nothing := []gain.Offer{{Until: record.Never}}
	return slices.ContainsFunc(places, func(place string) bool {
		_, holds := gain.Find(nothing, g.offers(g.before, m, m.before, g.modify, g.layout.locate(place)), g.spend)
		return holds || g.exhausted()
	})
}
