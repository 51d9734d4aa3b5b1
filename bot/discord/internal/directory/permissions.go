package directory

import (
	"math"
	"slices"
	"time"

	"github.com/bwmarrin/discordgo"
)

// All holds every permission, also those that Discord has yet to add.
const All Bits = math.MaxInt64

const (
	keptInTimeout = discordgo.PermissionViewChannel | discordgo.PermissionReadMessageHistory
	needsSending  = discordgo.PermissionSendMessages | discordgo.PermissionSendTTSMessages |
		discordgo.PermissionMentionEveryone | discordgo.PermissionEmbedLinks | discordgo.PermissionAttachFiles
	needsConnecting = discordgo.PermissionSendMessages | discordgo.PermissionManageChannels
)

// Permissions returns what a member may do in a channel, or in the guild at
// large if c is nil. In a thread, SendMessages says whether they may post there.
// Who belongs to a private thread is not known here. In a hidden channel, whose
// overwrites are not known either, only admins hold anything.
func (g *Guild) Permissions(m Member, c *Channel, now time.Time) Bits {
	var bits Bits
	for _, r := range g.View.Roles {
		if r.ID == g.View.ID || slices.Contains(m.Roles, r.ID) {
			bits |= Bits(r.Permissions)
		}
	}
	if m.User.ID == g.View.OwnerID || bits.Has(discordgo.PermissionAdministrator) {
		return All
	}
	if c != nil {
		bits = g.inChannel(bits, m, *c)
	}
	if now.Before(m.TimeoutUntil) {
		bits &= keptInTimeout
	}
	return bits
}

func (g *Guild) inChannel(bits Bits, m Member, c Channel) Bits {
	source := c
	if c.IsThread() {
		var known bool
		if source, known = g.Channel(c.ParentID); !known {
			return 0
		}
	}
	if source.Hidden() {
		return 0
	}
	bits = g.overwrite(bits, m, source.Overwrites)
	if !bits.Has(discordgo.PermissionViewChannel) {
		return 0
	}
	if c.IsThread() {
		bits &^= discordgo.PermissionSendMessages
		if bits.Has(discordgo.PermissionSendMessagesInThreads) && (!c.Thread.Locked || bits.Has(discordgo.PermissionManageThreads)) {
			bits |= discordgo.PermissionSendMessages
		}
	}
	if c.isVoice() && !bits.Has(discordgo.PermissionVoiceConnect) {
		bits &^= needsConnecting
	}
	if !bits.Has(discordgo.PermissionSendMessages) {
		bits &^= needsSending
	}
	return bits
}

// overwrite applies those of @everyone, then of all the member's roles at once, then the member's own.
func (g *Guild) overwrite(bits Bits, m Member, overwrites []overwrite) Bits {
	var everyone, roles, own overwrite
	for _, o := range overwrites {
		switch {
		case o.Type == discordgo.PermissionOverwriteTypeMember:
			if o.ID == m.User.ID {
				own = o
			}
		case o.ID == g.View.ID:
			everyone = o
		case slices.Contains(m.Roles, o.ID):
			roles.Allow |= o.Allow
			roles.Deny |= o.Deny
		}
	}
	for _, o := range [...]overwrite{everyone, roles, own} {
		bits = bits&^o.Deny | o.Allow
	}
	return bits
}
