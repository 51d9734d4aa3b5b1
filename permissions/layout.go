package permissions

import (
	"context"
	"errors"
)

// Layout is what only the caller knows of a guild.
type Layout struct {
	// Owner is the user who owns the guild.
	Owner string
	// Roles holds every role but @everyone, highest first.
	Roles []Role
	// Places holds every category and channel, and the threads that are known,
	// each with what it lies in.
	Places []Place
	// PlaceNames holds the names of Places by ID, for exports and imports.
	PlaceNames map[string]string
	// EveryonePermissions holds the platform's permission bits that every member has.
	EveryonePermissions uint64
	// RolesOf returns a member's roles, highest first, or an error that wraps
	// [ErrNotFound] for one who is not in the guild. It is never called inside a
	// transaction.
	//
	// The guard calls it for up to 100 members whom a delegate's change names, and
	// refuses if it is missing or fails. A preview calls it for up to 25 users, and
	// the warnings for one; there, such a user counts as having no roles.
	RolesOf func(ctx context.Context, user string) ([]string, error)
}

// Role is a role of a guild.
type Role struct {
	ID string
	// Admin is set if the role makes its holders admins.
	Admin bool
	// Name is for exports and imports.
	Name string
	// Permissions holds the platform's permission bits that the role gives.
	Permissions uint64
}

// atlas is a Layout made for looking things up.
type atlas struct {
	Layout
	given  bool
	places map[string]Place
	ranks  map[string]int // positions in Roles
	// fetched holds the answers of RolesOf, and wanted those that the guard waits for.
	fetched map[string]fetchedRoles
	wanted  []string
}

type fetchedRoles struct {
	roles []string
	err   error
}

// fetchWanted asks for the roles that the guard lacked, and reports whether it
// has learnt anything. It stops at a failure, which the guard will refuse for.
func (a *atlas) fetchWanted(ctx context.Context) bool {
	wanted := a.wanted
	a.wanted = nil
	for _, user := range wanted {
		if _, err := a.rolesOf(ctx, user); err != nil && !errors.Is(err, ErrNotFound) {
			break
		}
	}
	return len(wanted) > 0
}

// rolesOf asks the platform, once for each user.
func (a *atlas) rolesOf(ctx context.Context, user string) ([]string, error) {
	answer, known := a.fetched[user]
	if !known {
		answer.roles, answer.err = a.RolesOf(ctx, user)
		a.fetched[user] = answer
	}
	return answer.roles, answer.err
}

func newAtlas(layout *Layout) *atlas {
	if layout == nil {
		return &atlas{}
	}
	a := &atlas{Layout: *layout, given: true, places: map[string]Place{}, ranks: map[string]int{}, fetched: map[string]fetchedRoles{}}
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

func (a *atlas) knowsRole(id string) bool {
	_, ok := a.ranks[id]
	return ok
}

// permissions returns the platform's permission bits of a member with these roles.
func (a *atlas) permissions(roles ...string) uint64 {
	bits := a.EveryonePermissions
	for _, role := range roles {
		if rank, ok := a.ranks[role]; ok {
			bits |= a.Roles[rank].Permissions
		}
	}
	return bits
}
