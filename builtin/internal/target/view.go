package target

import (
	"context"

	"github.com/usher-bot/usher/framework"
)

// mayName reports whether a reply may show the name of one of the target's channels.
func (t *Target) mayName(id string) bool {
	may, asked := t.nameable[id]
	if asked {
		return may
	}
	switch {
	case t.mentions():
		may = t.c.CanView(id)
	case t.c.GuildID == "" || t.c.Message.Console:
		may = true // a bot owner reads this alone
	default:
		// The name is plain text in another guild, for all there to read.
		may = Views(t.c, t.Bot, t.Scope.Guild, id, Holder())
	}
	t.nameable[id] = may
	return may
}

// Holder returns a member who has these roles and nothing else.
func Holder(roles ...string) framework.Member { return framework.Member{ID: standIn, Roles: roles} }

// Views reports whether a member is known to be able to view a channel.
func Views(ctx context.Context, bot *framework.Bot, guildID, channelID string, who framework.Member) bool {
	reader, ok := bot.Adapter().(framework.PermissionReader)
	if !ok {
		return true
	}
	held, err := reader.MemberPermissions(ctx, guildID, channelID, who)
	return err == nil && held.Has(framework.PermissionViewChannel)
}
