package framework

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/usher-bot/usher/internal/duration"
	"github.com/usher-bot/usher/internal/phrase"
)

const longestTimeOut = 28 * 24 * time.Hour

// Moderator is an [Adapter] that can act on a guild's members. The reason goes to the
// platform's audit log. The error for a member, ban or role that is not there wraps
// [ErrNotFound], and that for a refusal is one of [MissingPermission].
type Moderator interface {
	// Self returns the bot as a member of the guild.
	Self(ctx context.Context, guildID string) (Member, error)
	// TimeOut silences a member until a time. The zero time ends that.
	TimeOut(ctx context.Context, guildID, userID string, until time.Time, reason string) error
	Kick(ctx context.Context, guildID, userID, reason string) error
	// Ban also takes a user who is no member, and deletes no messages.
	Ban(ctx context.Context, guildID, userID, reason string) error
	Unban(ctx context.Context, guildID, userID, reason string) error
	// BanReason returns the reason of a user's ban, which may be empty.
	BanReason(ctx context.Context, guildID, userID string) (string, error)
	// SetRole gives a member a role, or takes it.
	SetRole(ctx context.Context, guildID, userID, roleID string, held bool, reason string) error
}

// moderate runs one call of the adapter in the scope's guild.
func (s *Scope) moderate(call func(Moderator) error) error {
	moderator, ok := s.Bot.adapter.(Moderator)
	switch {
	case !ok:
		return unsupported(phrase.New("moderation"))
	case s.GuildID == "":
		return UserErrorf("That works in a server only.")
	}
	return call(moderator)
}

// TimeOut keeps a member from chatting for up to 28 days; zero ends that. Like the other
// calls that moderate, it acts on the bot's authority, so ask [Context.RequireOutranks]
// first. The reason goes to the audit log, cut to 512 characters.
func (s *Scope) TimeOut(userID string, length time.Duration, reason string) error {
	if length < 0 || length > longestTimeOut {
		return UserErrorf("A timeout lasts for %s at most.", duration.Phrase(longestTimeOut))
	}
	var until time.Time
	if length > 0 {
		until = s.Bot.router.opts.Clock.Now().Add(length)
	}
	return s.moderate(func(m Moderator) error { return m.TimeOut(s, s.GuildID, userID, until, reason) })
}

// Kick removes a member from the guild.
func (s *Scope) Kick(userID, reason string) error {
	return s.moderate(func(m Moderator) error { return m.Kick(s, s.GuildID, userID, reason) })
}

// Ban bans a user, who need not be a member.
func (s *Scope) Ban(userID, reason string) error {
	return s.moderate(func(m Moderator) error { return m.Ban(s, s.GuildID, userID, reason) })
}

// Unban lifts a ban. If there is none, the error wraps [ErrNotFound].
func (s *Scope) Unban(userID, reason string) error {
	return s.moderate(func(m Moderator) error { return m.Unban(s, s.GuildID, userID, reason) })
}

// BanReason returns the reason of a user's ban. If there is none, the error wraps
// [ErrNotFound].
func (s *Scope) BanReason(userID string) (reason string, err error) {
	err = s.moderate(func(m Moderator) (err error) {
		reason, err = m.BanReason(s, s.GuildID, userID)
		return err
	})
	return reason, err
}

// GiveRole gives a member a role. Ask [Context.RequireOutranksRole] first.
func (s *Scope) GiveRole(userID, roleID, reason string) error {
	return s.moderate(func(m Moderator) error { return m.SetRole(s, s.GuildID, userID, roleID, true, reason) })
}

// TakeRole takes a role from a member.
func (s *Scope) TakeRole(userID, roleID, reason string) error {
	return s.moderate(func(m Moderator) error { return m.SetRole(s, s.GuildID, userID, roleID, false, reason) })
}

// RequireOutranks returns an error meant for the user unless both the sender and the bot
// rank above a user, by their highest roles as they are now. The guild's owner ranks
// above all, and someone who is no member below all.
func (c *Context) RequireOutranks(userID string) error {
	return c.compareRanks(func(guild *Guild, sender, bot int) error {
		member, err := c.Bot.adapter.Member(c, c.GuildID, userID)
		switch rank := guild.position(member); {
		case errors.Is(err, ErrNotFound):
			return nil
		case err != nil:
			return err
		case member.ID == c.arrival.message.Sender.ID:
			return UserErrorf("You cannot do that to yourself.")
		case member.ID == guild.OwnerID:
			return UserErrorf("<@%s> owns this server.", member.ID)
		case rank >= sender:
			return UserErrorf("<@%s> does not rank below you.", member.ID)
		case rank >= bot:
			return UserErrorf("<@%s> does not rank below me. An admin can move my role above theirs.", member.ID)
		}
		return nil
	})
}

// RequireOutranksRole returns an error meant for the user unless a role is below the
// highest of the sender and of the bot, and can be given by hand.
func (c *Context) RequireOutranksRole(roleID string) error {
	return c.compareRanks(func(guild *Guild, sender, bot int) error {
		at := slices.IndexFunc(guild.Roles, func(r Role) bool { return r.ID == roleID })
		switch rank := guild.position(Member{Roles: []string{roleID}}); {
		case at < 0:
			return notFound("This server has no role %s.", Code(roleID))
		case roleID == guild.ID || guild.Roles[at].Managed:
			return UserErrorf("<@&%s> is managed by Discord or an app, so nobody can give or take it.", roleID)
		case rank >= sender:
			return UserErrorf("<@&%s> does not rank below your highest role.", roleID)
		case rank >= bot:
			return UserErrorf("<@&%s> does not rank below my highest role. An admin can move my role above it.", roleID)
		}
		return nil
	})
}

func (c *Context) compareRanks(compare func(guild *Guild, sender, bot int) error) error {
	return c.moderate(func(m Moderator) error {
		guild, err := c.Bot.guild(c.GuildID)
		if err != nil {
			return err
		}
		self, err := m.Self(c, c.GuildID)
		if err != nil {
			return err
		}
		sender := guild.position(c.arrival.message.Sender)
		if c.arrival.message.Operator {
			sender = math.MaxInt
		}
		return compare(guild, sender, guild.position(self))
	})
}

// position is that of a member's highest role, counted from 0 for @everyone.
func (g *Guild) position(who Member) int {
	if who.ID != "" && who.ID == g.OwnerID {
		return math.MaxInt
	}
	if at := slices.IndexFunc(g.Roles, func(r Role) bool { return slices.Contains(who.Roles, r.ID) }); at >= 0 {
		return len(g.Roles) - 1 - at
	}
	return 0
}
