package framework

import (
	"context"
	"errors"
	"slices"

	"github.com/usher-bot/usher/permissions"
)

// ErrNotFound is wrapped by the error for a guild, channel, role or member that
// does not exist.
var ErrNotFound = errors.New("not found")

// Guild is a snapshot of a guild. It is shared: an adapter replaces it when the
// guild changes, and nobody alters it.
type Guild struct {
	ID, Name, OwnerID string
	// Roles are in order of rank, highest first. The last is @everyone, whose
	// ID is the guild's.
	Roles []Role
	// Channels include the categories and the active threads.
	Channels []Channel
}

// Role is a role of a guild.
type Role struct {
	ID, Name string
	// Admin is true when the role has the platform's Administrator permission.
	Admin bool
	// Permissions are those that the role gives in the guild at large.
	Permissions Permission `json:",omitzero"`
	// Managed is true for a role that the platform gives, such as a bot's own.
	Managed bool `json:",omitzero"`
}

// Channel is a channel, category or thread of a guild.
type Channel struct {
	ID, Name string
	Kind     ChannelKind
	// ParentID is a thread's channel or a channel's category, if it has one.
	ParentID string
	// Forum is true for a channel that holds posts, and takes no messages itself.
	Forum bool `json:",omitzero"`
	// Hidden is true for a channel that the bot cannot view. It has no Name.
	Hidden bool `json:",omitzero"`
}

// ChannelKind is the level of a [Channel].
type ChannelKind int

// The values of ChannelKind. Forums and voice channels are KindChannel, and
// forum posts KindThread.
const (
	KindChannel ChannelKind = iota
	KindCategory
	KindThread
)

// Member is a user, as seen in one guild or DM.
type Member struct {
	ID, Name string
	// Roles are the IDs of the member's roles, in any order.
	Roles []string
	// Bot is true for a bot or a webhook.
	Bot bool `json:",omitzero"`
}

// User is the type of an argument that also takes someone who is no member, by
// mention or ID.
type User struct {
	Member
	InGuild bool
}

// Attachment is a file that came with a message or slash command.
type Attachment struct {
	Name string
	Size int64
	// URL is where the platform shows it, if anywhere. Discord's expire within a day.
	URL string `json:",omitzero"`
	// Read fetches the content.
	Read func(context.Context) ([]byte, error)
}

// describe puts a member's roles into a request, highest first, with what they give.
func (g *Guild) describe(who Member, request *permissions.Request) {
	request.Admin = who.ID != "" && who.ID == g.OwnerID
	request.Roles = make([]string, 0, len(who.Roles))
	for _, role := range g.Roles {
		switch {
		case role.ID != g.ID && slices.Contains(who.Roles, role.ID):
			request.Roles = append(request.Roles, role.ID)
		case role.ID != g.ID || who.ID == "":
			continue
		}
		request.Admin = request.Admin || role.Admin
		request.Permissions |= uint64(role.Permissions)
	}
	// A role that the snapshot lacks still counts, or its denies would be lost.
	for _, id := range who.Roles {
		if id != g.ID && !slices.Contains(request.Roles, id) {
			request.Roles = append(request.Roles, id)
		}
	}
}
