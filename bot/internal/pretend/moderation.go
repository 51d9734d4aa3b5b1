package pretend

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/internal/duration"
)

// As on Discord.
const (
	longestTimeOut = 28 * 24 * time.Hour
	longestReason  = 512
)

// botRank is that of the admins' role, so that a bot can act on all below it and on no
// admin. A role of the bots' own would change the lists of roles that tests expect.
func botRank(guild *framework.Guild) int { return len(guild.Roles) - 1 }

// Self names the role of botRank, which gives the bot nothing but that rank.
func (a *adapter) Self(ctx context.Context, guildID string) (framework.Member, error) {
	guild, err := a.guildOf(ctx, guildID, "")
	if err != nil {
		return framework.Member{}, err
	}
	self := a.user
	self.Roles = []string{guild.Roles[0].ID}
	return self, nil
}

func (a *adapter) TimeOut(ctx context.Context, guildID, userID string, until time.Time, reason string) error {
	member, err := a.below(ctx, guildID, userID, framework.PermissionTimeoutMembers)
	if err != nil {
		return err
	}
	if held, _ := a.MemberPermissions(ctx, guildID, "", member); held.Has(framework.PermissionAdministrator) {
		return framework.MissingPermission("", 0)
	}
	length := until.Sub(a.server.watcher.Now())
	if length > longestTimeOut {
		return fmt.Errorf("a timeout of %v is longer than Discord allows", length)
	}
	a.server.changeStanding(guildID, userID, func(st *Standing) { st.TimedOutUntil = until })
	a.server.announceMember(memberUpdate, guildID, userID)
	if length <= 0 {
		a.audit(reason, "ended the timeout of @%s", member.Name)
	} else {
		a.audit(reason, "timed out @%s for %s", member.Name, duration.Format(length.Round(time.Second)))
	}
	return nil
}

func (a *adapter) Kick(ctx context.Context, guildID, userID, reason string) error {
	member, err := a.below(ctx, guildID, userID, framework.PermissionKickMembers)
	if err == nil {
		a.server.remove(guildID, member)
		a.audit(reason, "kicked @%s", member.Name)
	}
	return err
}

func (a *adapter) Ban(ctx context.Context, guildID, userID, reason string) error {
	user, err := a.target(ctx, guildID, "", userID, framework.PermissionBanMembers)
	if err != nil {
		return err
	}
	if !a.server.Standing(guildID, userID).Absent {
		member, err := a.below(ctx, guildID, userID, framework.PermissionBanMembers)
		if err != nil {
			return err
		}
		a.server.remove(guildID, member)
	}
	a.server.changeStanding(guildID, userID, func(st *Standing) { st.Banned, st.banReason = true, cutReason(reason) })
	a.audit(reason, "banned @%s", user.Name)
	return nil
}

func (a *adapter) Unban(ctx context.Context, guildID, userID, reason string) error {
	if _, err := a.BanReason(ctx, guildID, userID); err != nil {
		return err
	}
	a.server.changeStanding(guildID, userID, func(st *Standing) { st.Banned, st.banReason = false, "" })
	a.audit(reason, "unbanned %s", a.server.Names()["<@"+userID+">"])
	return nil
}

func (a *adapter) BanReason(ctx context.Context, guildID, userID string) (string, error) {
	if err := a.need(ctx, guildID, "", framework.PermissionBanMembers); err != nil {
		return "", err
	}
	standing := a.server.Standing(guildID, userID)
	if !standing.Banned {
		return "", fmt.Errorf("ban of %q: %w", userID, framework.ErrNotFound)
	}
	return standing.banReason, nil
}

func (a *adapter) SetRole(ctx context.Context, guildID, userID, roleID string, held bool, reason string) error {
	member, err := a.target(ctx, guildID, guildID, userID, framework.PermissionManageRoles)
	if err != nil {
		return err
	}
	guild, _ := a.server.Guild(guildID)
	switch at := rank(guild, roleID); {
	case at <= 0:
		return fmt.Errorf("role %q: %w", roleID, framework.ErrNotFound)
	case at >= botRank(guild) || guild.Roles[len(guild.Roles)-1-at].Managed || member.Bot:
		return framework.MissingPermission("", 0)
	case held == slices.Contains(member.Roles, roleID):
		return nil
	}
	a.server.setRole(userID, roleID, held)
	a.server.announceMember(memberUpdate, guildID, userID)
	if role := a.server.Names()["<@&"+roleID+">"]; held {
		a.audit(reason, "gave %s to @%s", role, member.Name)
	} else {
		a.audit(reason, "took %s from @%s", role, member.Name)
	}
	return nil
}

// target returns the user with an ID, from among the members of a guild or of none,
// provided that the bot has the permission to act.
func (a *adapter) target(ctx context.Context, guildID, among, userID string, needed framework.Permission) (framework.Member, error) {
	if err := a.need(ctx, guildID, "", needed); err != nil {
		return framework.Member{}, err
	}
	member, err := a.server.FindAnyone(among, userID)
	if err != nil || member.ID != userID {
		return member, fmt.Errorf("user %q: %w", userID, framework.ErrNotFound)
	}
	return member, nil
}

// below is target for a member who must rank below the bot.
func (a *adapter) below(ctx context.Context, guildID, userID string, needed framework.Permission) (framework.Member, error) {
	member, err := a.target(ctx, guildID, guildID, userID, needed)
	if guild, _ := a.server.Guild(guildID); err == nil && (userID == guild.OwnerID || member.Bot || rank(guild, member.Roles...) >= botRank(guild)) {
		err = framework.MissingPermission("", 0)
	}
	return member, err
}

// rank is that of the highest of the roles: 0 for @everyone, or -1 if the guild has none of them.
func rank(guild *framework.Guild, roleIDs ...string) int {
	at := slices.IndexFunc(guild.Roles, func(r framework.Role) bool { return slices.Contains(roleIDs, r.ID) })
	if at < 0 {
		return -1
	}
	return len(guild.Roles) - 1 - at
}

func (a *adapter) audit(reason, format string, args ...any) {
	entry := fmt.Sprintf(format, args...)
	if reason != "" {
		entry += ": " + cutReason(reason)
	}
	a.server.watcher.Audited(a.user.Name, entry)
}

func cutReason(reason string) string { return fmt.Sprintf("%.*s", longestReason, reason) }
