package permissions

import (
	"cmp"
	"context"
	"slices"

	"github.com/usher-bot/usher/permissions/internal/index"
	"github.com/usher-bot/usher/permissions/internal/record"
)

// person is someone for whom a preview runs checks.
type person struct {
	req           Request
	before, after index.GroupSet
	// subjects holds all that the person answers to, before or after.
	subjects []record.Subject
}

// person returns a member who stands for who, or nil for one who is left out.
func (v *previewer) person(ctx context.Context, who record.Subject) *person {
	p, known := v.people[who]
	if !known {
		p = v.newPerson(ctx, who)
		v.people[who] = p
	}
	return p
}

func (v *previewer) newPerson(ctx context.Context, who record.Subject) *person {
	p := &person{req: Request{Scope: Scope{v.scope.Platform, cmp.Or(v.scope.Guild, unnamed)}, Bot: v.opts.By.Bot, User: unnamed}}
	switch who.Kind {
	case record.SubjectGuild:
		p.req.User, p.subjects = "", []record.Subject{who, {Kind: record.SubjectAnyone}}
		return p
	case record.SubjectGroup:
		if who.ID == AdminGroup {
			return nil // its members are admins before and after
		}
	case record.SubjectGuildMembers:
		if v.scope.Guild != "" {
			return nil // they are everyone here, or nobody
		}
		p.req.Scope.Guild = who.ID
	case record.SubjectRole:
		p.req.Roles = []string{who.ID}
	case record.SubjectUser:
		var ok bool
		if p.req.Roles, ok = v.rolesOf(ctx, who.ID); !ok {
			v.partial = true
			return nil
		}
		p.req.User = who.ID
	}
	p.req.Admin, p.req.Permissions = v.layout.isAdmin(p.req.User, p.req.Roles), v.layout.permissions(p.req.Roles...)
	p.subjects = []record.Subject{{}, {Kind: record.SubjectAnyone}, record.UserSubject(p.req.User), record.MembersSubject(p.req.Scope.Guild)}
	for _, role := range p.req.Roles {
		p.subjects = append(p.subjects, record.RoleSubject(role))
	}
	p.before, p.after = p.join(v.before.guild, who, v.draft.now), p.join(v.after.guild, who, v.draft.now)
	if p.req.isAdmin(p.before) && p.req.isAdmin(p.after) {
		return nil
	}
	return p
}

// holders returns those whom the default grants of t set apart: the users whom they
// name, and the roles whose permissions on the platform earn one.
func (v *previewer) holders(t *target) (found []record.Subject) {
	for _, grant := range t.grants {
		if grant.User != "" && grant.Platform == v.scope.Platform {
			found = append(found, record.UserSubject(grant.User))
		}
		if grant.Holders&^v.layout.EveryonePermissions == 0 {
			continue
		}
		for _, role := range v.layout.Roles {
			if grant.Holders&^v.layout.permissions(role.ID) == 0 {
				found = append(found, record.RoleSubject(role.ID))
			}
		}
	}
	return found
}

// rolesOf counts a user whose roles cannot be had, such as one who has left,
// as having none.
func (v *previewer) rolesOf(ctx context.Context, user string) (roles []string, ok bool) {
	if v.layout.RolesOf == nil {
		return nil, true
	}
	if v.lookups++; v.lookups > maxRoleLookups {
		return nil, false
	}
	roles, err := v.layout.rolesOf(ctx, user)
	if err != nil {
		return nil, true
	}
	return roles, true
}

// join returns the groups of ix that the person is in, and notes them as subjects.
func (p *person) join(ix *index.Index, who record.Subject, now record.Instant) index.GroupSet {
	set := groupsOf(ix, &p.req, momentAt(now))
	for at := range ix.GroupCount() {
		if who == record.GroupSubject(ix.GroupName(at)) {
			ix.Join(&set, at, momentAt(now).isBefore)
		}
	}
	for at := range ix.GroupCount() {
		group := record.GroupSubject(ix.GroupName(at))
		if set.Has(at) && !slices.Contains(p.subjects, group) {
			p.subjects = append(p.subjects, group)
		}
	}
	return set
}

func (p *person) isIn(f focus) bool {
	return slices.ContainsFunc(p.subjects, func(who record.Subject) bool { return f.subjects[who] })
}

// span is a gain or a loss in a place, but for some places inside it.
type span struct {
	gains  bool
	place  string
	except []string
}

func (s span) equal(other span) bool {
	return s.gains == other.gains && s.place == other.place && slices.Equal(s.except, other.except)
}

// outcome returns where p gains or loses t, and how many places were tried.
func (v *previewer) outcome(ctx context.Context, t *target, when record.Pairs, f focus, p *person) (spans []span, cost int) {
	req := p.req
	if chat, _ := when.Get(record.ChatKey); chat == "dm" && v.scope.Guild == "" {
		req.Scope.Guild = ""
	}
	now := &moment{now: v.draft.now, supposing: true, supposed: when}
	inSpan := map[string]int{} // positions in spans, by place
	places := v.placesFor(t, f, p)
	for _, place := range places {
		req.Place = place
		had := v.before.decideAs(ctx, t, &req, p.before, now).allowed
		has := v.after.decideAs(ctx, t, &req, p.after, now).allowed
		outer := enclosingSpan(inSpan, place)
		if outer != unaffected && had != has && spans[outer].gains == has {
			inSpan[place.id()] = outer
			continue
		}
		if outer != unaffected {
			spans[outer].except = append(spans[outer].except, place.id())
		}
		if inSpan[place.id()] = unaffected; had != has {
			inSpan[place.id()], spans = len(spans), append(spans, span{gains: has, place: place.id()})
		}
	}
	return spans, len(places)
}

const unaffected = -1

// enclosingSpan returns the span of the nearest place around this one that has
// been tried.
func enclosingSpan(inSpan map[string]int, place Place) int {
	for _, id := range [...]string{place.Channel, place.Category} {
		if at, tried := inSpan[id]; tried && id != "" {
			return at
		}
	}
	if at, tried := inSpan[""]; tried {
		return at
	}
	return unaffected
}

// placesFor returns the places in focus that the person's rules for t name,
// each after those that it lies in.
func (v *previewer) placesFor(t *target, f focus, p *person) []Place {
	var places []Place
	add := func(id string) {
		at := v.layout.locate(id)
		if f.places[""] || f.places[at.Thread] || f.places[at.Channel] || f.places[at.Category] {
			places = append(places, at)
		}
	}
	add("")
	for _, name := range t.chain {
		if len(v.subjects[name.Name]) == 0 {
			continue
		}
		for _, who := range p.subjects {
			for _, id := range v.places[nameAndSubject{name.Name, who}] {
				add(id)
			}
		}
	}
	slices.SortFunc(places, func(a, b Place) int {
		if order := b.level(b.id()) - a.level(a.id()); order != 0 {
			return order
		}
		return cmp.Compare(a.id(), b.id())
	})
	return slices.Compact(places)
}
