package mod

import (
	"errors"

	"github.com/usher-bot/usher/framework"
)

type purgeArgs struct {
	Count  int            `arg:"count" help:"How many messages to delete" min:"1" max:"500"`
	Member framework.User `arg:"member,optional" help:"Delete only this member's"`
}

// purge acts before it saves the case, which needs the count.
func (m *moderator) purge(c *framework.Context, args purgeArgs) error {
	asked, whose := c.Message, args.Member
	if whose.ID != "" && whose.ID != asked.Sender.ID && !whose.Bot {
		if err := c.RequireOutranks(whose.ID); err != nil {
			return err
		}
	}
	deleted, err := c.Purge(asked.ChannelID, args.Count, func(found framework.Message) bool {
		// The moderator has not seen what came after their command.
		return found.ID != asked.ID && !found.Sent.After(asked.Sent) && (whose.ID == "" || found.Sender.ID == whose.ID)
	}, c.For("").T("A purge by %s", asked.Sender.Name))
	switch {
	case deleted == 0 && err == nil:
		return framework.UserErrorf("I found nothing to delete. I leave messages that are pinned or two weeks old.")
	case deleted == 0:
		return err
	}
	a := begin(c, kindPurge, whose, "")
	a.Channel, a.Count = asked.ChannelID, deleted
	if saveErr := m.carryOut(&c.Scope, a); saveErr != nil {
		c.Log.Error().Err(errors.Join(err, saveErr)).Str("guild", c.GuildID).Msg("cannot save the case of a purge")
		return c.Reply(c.N("I deleted %d message, but could not save the case.", "I deleted %d messages, but could not save the case.", deleted, deleted))
	}
	return errors.Join(m.answer(c, a), err)
}
