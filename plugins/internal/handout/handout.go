// Package handout decides whether the bot may hand out a role with no moderator at
// hand, as a role menu or a reward does. A plugin that uses it has its messages in
// its own catalog.
package handout

import (
	"errors"
	"slices"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

// Offer checks the roles that the sender wants handed out. It returns the maker, to
// keep for [Check]. A refusal is an error meant for the user.
func Offer(c *framework.Context, rules *permissions.Manager, roleIDs ...string) (maker string, err error) {
	for _, id := range roleIDs {
		if err := c.RequireOutranksRole(id); err != nil {
			return "", err
		}
	}
	if !c.Message.Operator { // who is no member, and outranks all
		maker = c.Message.Sender.ID
	}
	return maker, requireHarmless(c, rules, roleIDs)
}

// Check looks again, as roles, ranks and rules may have changed since the [Offer]. An
// empty maker outranks every role.
func Check(s *framework.Scope, rules *permissions.Manager, maker string, roleIDs ...string) error {
	guild, err := guildOf(s)
	if err != nil {
		return err
	}
	// The owner outranks every role, so what is left to refuse is about the role and the bot.
	owner, err := s.As(framework.Member{ID: guild.OwnerID}, "")
	if err != nil {
		return err
	}
	if _, err := Offer(owner, rules, roleIDs...); err != nil || maker == "" || maker == guild.OwnerID {
		return err
	}
	member, err := s.Bot.Adapter().Member(s, s.GuildID, maker)
	if err != nil && !errors.Is(err, framework.ErrNotFound) {
		return err
	}
	for _, role := range guild.Roles {
		if slices.Contains(roleIDs, role.ID) {
			return framework.UserErrorf("<@%s>, who offered <@&%s>, has left or no longer ranks above it. An admin can offer it anew.", maker, role.ID)
		}
		if slices.Contains(member.Roles, role.ID) {
			break
		}
	}
	return nil
}

func guildOf(s *framework.Scope) (*framework.Guild, error) {
	guild, ok := s.Bot.Adapter().Guild(s.GuildID)
	if !ok {
		return nil, framework.UserErrorf("I cannot see this server's roles yet. Try again in a moment.")
	}
	return guild, nil
}

func requireHarmless(c *framework.Context, rules *permissions.Manager, roleIDs []string) error {
	guild, err := guildOf(&c.Scope)
	if err != nil {
		return err
	}
	for _, role := range guild.Roles {
		if !slices.Contains(roleIDs, role.ID) {
			continue
		}
		if err := requireNoPermissions(&c.Scope, guild, role); err != nil {
			return err
		}
		if err := requireNoNodes(c, rules, role.ID); err != nil {
			return err
		}
	}
	return nil
}
