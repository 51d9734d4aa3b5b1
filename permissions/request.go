package permissions

import (
	"cmp"
	"slices"
	"strings"

	"github.com/usher-bot/usher/permissions/internal/index"
	"github.com/usher-bot/usher/permissions/internal/stored"
)

// Scope is one set of rules: a guild's, or with no Guild the platform's global
// ones. Equal IDs on two platforms are strangers.
type Scope struct{ Platform, Guild string }

func (s Scope) global() Scope { return Scope{Platform: s.Platform} }

func (s Scope) bucket() string { return stored.Bucket(s.Platform, s.Guild) }

func (s Scope) clone() Scope { return Scope{strings.Clone(s.Platform), strings.Clone(s.Guild)} }

// Place is a thread, channel or category, with what it lies in. The zero value
// is no place in particular.
type Place struct{ Thread, Channel, Category string }

// level counts from the thread at 0 to everywhere at 3, for an id that p is within.
func (p Place) level(id string) int {
	if id == "" {
		return 3
	}
	return slices.Index([]string{p.Thread, p.Channel, p.Category}, id)
}

func (p Place) id() string { return cmp.Or(p.Thread, p.Channel, p.Category) }

// within reports whether a rule for the place id applies at p.
func (p Place) within(id string) bool {
	return id == "" || id == p.Thread || id == p.Channel || id == p.Category
}

// Request says who asks, and where.
type Request struct {
	// Scope has no Guild in a DM.
	Scope Scope
	Place Place
	// Bot is what the condition "bot" is compared with.
	Bot string
	// User is "" for a check of the guild itself.
	User string
	// Roles are the user's roles, highest first, without @everyone.
	Roles []string
	// Owner is set for a bot owner or the console operator.
	Owner bool
	// Admin is set for the guild's owner and for holders of Administrator.
	Admin bool
	// IgnoreBlocks decides as if there were no blocks. A listener that screens chat
	// sets it, so that a block neither deletes what is said nor hides it.
	IgnoreBlocks bool
	// Permissions holds the platform's permission bits that the user has in the
	// whole guild, for Grant.Holders.
	Permissions uint64
}

// clone shares no memory with req, which can therefore stay on its caller's stack.
func (req *Request) clone() *Request {
	roles := make([]string, len(req.Roles))
	for i, role := range req.Roles {
		roles[i] = strings.Clone(role)
	}
	return &Request{
		Scope: req.Scope.clone(),
		Place: Place{strings.Clone(req.Place.Thread), strings.Clone(req.Place.Channel), strings.Clone(req.Place.Category)},
		Bot:   strings.Clone(req.Bot), User: strings.Clone(req.User), Roles: roles, Owner: req.Owner, Admin: req.Admin,
		IgnoreBlocks: req.IgnoreBlocks, Permissions: req.Permissions,
	}
}

func (req *Request) isAdmin(groups index.GroupSet) bool {
	return req.Scope.Guild != "" && req.User != "" && (req.Admin || groups.HasAdmin())
}
