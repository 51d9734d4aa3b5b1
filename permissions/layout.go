package permissions

import "context"

// Layout is what only the caller knows of a guild.
type Layout struct {
	// Owner is the user who owns the guild.
	Owner string
	// Roles holds every role but @everyone, highest first.
	Roles []Role
	// Places holds every category and channel, and the threads that are known,
	// each with what it lies in.
	Places []Place
	// RolesOf returns a member's roles, highest first. A preview calls it for up
	// to 25 users whom rules name, and the warnings for one. Without it, they
	// count as having no roles.
	RolesOf func(ctx context.Context, user string) ([]string, error)
}

// Role is a role of a guild.
type Role struct {
	ID string
	// Admin is set if the role makes its holders admins.
	Admin bool
}

// atlas is a Layout made for looking things up.
type atlas struct {
	Layout
	given  bool
	places map[string]Place
	ranks  map[string]int // positions in Roles
}

func newAtlas(layout *Layout) *atlas {
	if layout == nil {
		return &atlas{}
	}
	a := &atlas{Layout: *layout, given: true, places: map[string]Place{}, ranks: map[string]int{}}
	for _, place := range layout.Places {
		a.places[place.id()] = place
	}
	for rank, role := range layout.Roles {
		a.ranks[role.ID] = rank
	}
	return a
}

func (a *atlas) knows(place string) bool {
	_, ok := a.places[place]
	return ok || place == ""
}

// locate returns the place of that ID. An unknown one lies in nothing.
func (a *atlas) locate(id string) Place {
	if place, ok := a.places[id]; ok {
		return place
	}
	return Place{Thread: id}
}

func (a *atlas) isAdmin(user string, roles []string) bool {
	for _, role := range roles {
		if rank, ok := a.ranks[role]; ok && a.Roles[rank].Admin {
			return true
		}
	}
	return a.Owner != "" && a.Owner == user
}
