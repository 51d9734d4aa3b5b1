package target

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

// Only the platform can tell an archived thread from a deleted channel. One
// reply asks it this often, and waits this long for each answer.
const (
	mostLookups    = 10
	lookupPatience = time.Second
)

// directory is the roles and channels of a guild by ID, for one call.
type directory struct {
	guild    *framework.Guild // nil if there is none to see
	roles    map[string]framework.Role
	channels map[string]framework.Channel
	fetched  []framework.Channel
	lookups  map[string]error
}

func newDirectory(guild *framework.Guild) *directory {
	d := &directory{
		guild:    guild,
		roles:    map[string]framework.Role{},
		channels: map[string]framework.Channel{},
		lookups:  map[string]error{},
	}
	if guild == nil {
		return d
	}
	for _, role := range guild.Roles {
		d.roles[role.ID] = role
	}
	for _, channel := range guild.Channels {
		d.channels[channel.ID] = channel
	}
	return d
}

func (d *directory) remember(channel framework.Channel) {
	if _, known := d.channels[channel.ID]; !known {
		d.channels[channel.ID], d.fetched = channel, append(d.fetched, channel)
	}
}

// place returns a channel with all that it lies in.
func (d *directory) place(id string) permissions.Place {
	var place permissions.Place
	for range 3 {
		channel, ok := d.channels[id]
		switch {
		case !ok:
			return place
		case channel.Kind == framework.KindThread:
			place.Thread = id
		case channel.Kind == framework.KindCategory:
			place.Category = id
		default:
			place.Channel = id
		}
		id = channel.ParentID
	}
	return place
}

// lookUp makes sure of a channel that the guild's snapshot lacks, and reports
// whether it is deleted for certain.
func (t *Target) lookUp(id string) (deleted bool) {
	d := t.directory
	if _, asked := d.lookups[id]; !asked && len(d.lookups) < mostLookups {
		ctx, cancel := context.WithTimeout(t.c, lookupPatience)
		defer cancel()
		channel, err := t.Bot.Adapter().Channel(ctx, t.Scope.Guild, id)
		if d.lookups[id] = err; err == nil {
			d.remember(channel)
		}
	}
	return errors.Is(d.lookups[id], framework.ErrNotFound)
}

// IsDeleted reports whether a place is known to be gone. If the platform has it after
// all, HasPlace knows of it from then on.
func (t *Target) IsDeleted(id string) bool { return !t.HasPlace(id) && t.Guild != nil && t.lookUp(id) }

// HasPlace reports whether the guild is known to have a place.
func (t *Target) HasPlace(id string) bool {
	_, known := t.directory.channels[id]
	return known
}

// Place returns a channel with all that it lies in. One that is unknown counts
// as a channel in no category.
func (t *Target) Place(id string) permissions.Place {
	if !t.HasPlace(id) {
		return permissions.Place{Channel: id}
	}
	return t.directory.place(id)
}

// Layout describes the guild to the permission manager, or is nil if this
// process does not serve it.
func (t *Target) Layout() *permissions.Layout {
	if t.Guild == nil {
		return nil
	}
	layout := &permissions.Layout{
		Owner: t.Guild.OwnerID,
		RolesOf: func(ctx context.Context, user string) ([]string, error) {
			member, err := t.Bot.Adapter().Member(ctx, t.Guild.ID, user)
			if errors.Is(err, framework.ErrNotFound) {
				return nil, permissions.ErrNotFound
			}
			if err != nil {
				return nil, err
			}
			ranked, err := t.Bot.Request(ctx, t.Guild.ID, "", member)
			return ranked.Roles, err
		},
	}
	for _, role := range t.Guild.Roles {
		if role.ID == t.Guild.ID {
			layout.EveryonePermissions = uint64(role.Permissions)
		} else {
			layout.Roles = append(layout.Roles, permissions.Role{ID: role.ID, Name: role.Name, Admin: role.Admin, Permissions: uint64(role.Permissions)})
		}
	}
	for _, channel := range slices.Concat(t.Guild.Channels, t.directory.fetched) {
		layout.Places = append(layout.Places, t.directory.place(channel.ID))
	}
	return layout
}

// NamedLayout is Layout with the names of the channels and categories that the sender may
// know, for copying rules between guilds.
func (t *Target) NamedLayout() *permissions.Layout {
	layout := t.Layout()
	if layout == nil {
		return nil
	}
	layout.PlaceNames = map[string]string{}
	for _, channel := range t.Guild.Channels {
		// To ask about a private thread takes a request.
		if channel.Kind != framework.KindThread && !channel.Hidden && t.mayName(channel.ID) {
			layout.PlaceNames[channel.ID] = channel.Name
		}
	}
	return layout
}

// standIn is the user ID of a member who has one role, or none, and nothing else.
const standIn = "anybody"

// Request describes a user, a holder of a role, anybody or the guild itself in
// a place, as a check would see them.
func (t *Target) Request(who permissions.Subject, place string) (permissions.Request, error) {
	member := framework.Member{ID: standIn}
	switch who.Kind {
	case permissions.SubjectGuild:
		member.ID = ""
	case permissions.SubjectRole:
		member.Roles = []string{who.ID}
	case permissions.SubjectUser:
		found, err := t.member(who.ID)
		if err != nil && !errors.Is(err, framework.ErrNotFound) {
			return permissions.Request{}, err
		}
		member = framework.Member{ID: who.ID, Roles: found.Roles}
	}
	var served string
	if t.Guild != nil {
		served = t.Guild.ID
	}
	request, err := t.Bot.Request(t.c, served, "", member)
	request.Scope, request.Place = t.Scope, t.Place(place)
	if who.Kind == permissions.SubjectGuildMembers && t.Global() {
		request.Scope.Guild = who.ID
	}
	if t.Guild == nil && who.Kind == permissions.SubjectRole {
		request.Roles = member.Roles
	}
	if t.Guild != nil && member.ID != "" {
		for _, id := range append([]string{t.Guild.ID}, member.Roles...) {
			request.Permissions |= uint64(t.directory.roles[id].Permissions)
		}
	}
	return request, err
}
