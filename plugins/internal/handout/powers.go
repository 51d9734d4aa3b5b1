package handout

import (
	"errors"
	"slices"
	"strings"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

// powers are Discord's permissions to act on other people, or on the server.
const powers = framework.PermissionAdministrator | framework.PermissionKickMembers | framework.PermissionBanMembers |
	framework.PermissionTimeoutMembers | framework.PermissionManageServer | framework.PermissionManageChannels |
	framework.PermissionManageRoles | framework.PermissionManageMessages | framework.PermissionManageThreads |
	framework.PermissionManageNicknames | framework.PermissionManageWebhooks |
	1<<7 | // View Audit Log
	1<<17 | // Mention Everyone
	1<<22 | 1<<23 | 1<<24 | // Mute, Deafen and Move Members
	1<<30 | 1<<33 | // Manage Expressions and Events
	1<<51 // Pin Messages

// requireNoPermissions refuses a role that gives a power which everyone lacks, in the
// guild at large or in one channel.
func requireNoPermissions(s *framework.Scope, guild *framework.Guild, role framework.Role) error {
	gained := role.Permissions &^ guild.Roles[len(guild.Roles)-1].Permissions & powers
	if role.Admin {
		gained = framework.PermissionAdministrator
	}
	if gained != 0 {
		return framework.UserErrorf("I do not hand out <@&%s>, as it carries moderation powers: %s.", role.ID, gained)
	}
	reader, ok := s.Bot.Adapter().(framework.PermissionReader)
	if !ok {
		return nil
	}
	for _, channel := range guild.Channels {
		if channel.Kind == framework.KindThread || channel.Hidden {
			continue
		}
		with, err := reader.MemberPermissions(s, guild.ID, channel.ID, framework.Member{Roles: []string{role.ID}})
		without, plainErr := reader.MemberPermissions(s, guild.ID, channel.ID, framework.Member{})
		if err := errors.Join(err, plainErr); err != nil {
			return err
		}
		if gained := with &^ without & powers; gained != 0 {
			return framework.UserErrorf("I do not hand out <@&%s>, as it carries moderation powers in <#%s>: %s.", role.ID, channel.ID, gained)
		}
	}
	return nil
}

// requireNoNodes reads the rules, as a check would miss those for another place, time
// or condition.
func requireNoNodes(c *framework.Context, rules *permissions.Manager, roleID string) error {
	guild := c.Request().Scope
	groups, err := rules.GroupsOf(c, &permissions.Request{Scope: guild, User: "holder", Roles: []string{roleID}})
	if err != nil {
		return err
	}
	subjects := []permissions.Subject{{Kind: permissions.SubjectRole, ID: roleID}}
	for _, group := range groups {
		if group.Name == permissions.AdminGroup {
			return framework.UserErrorf("I do not hand out <@&%s>, as it is in the group `admin`.", roleID)
		}
		subjects = append(subjects, permissions.Subject{Kind: permissions.SubjectGroup, ID: group.Name})
	}
	for _, scope := range []permissions.Scope{guild, {Platform: guild.Platform}} {
		all, err := rules.Rules(c, scope)
		if err != nil {
			return err
		}
		for _, rule := range all {
			if rule.Allow && slices.Contains(subjects, rule.Subject) && !isOrdinary(rules, rule.Node) {
				return framework.UserErrorf("I do not hand out <@&%s>, as a rule allows it %s, which is not for ordinary members.", roleID, framework.Code(rule.Node))
			}
		}
	}
	return nil
}

// isOrdinary reports whether all that a rule's node reaches is a user-tier command, or
// everyone's by default. What reaches nothing here may be a power in another process.
func isOrdinary(rules *permissions.Manager, pattern string) bool {
	known := false
	for _, node := range rules.Nodes() {
		if node.OwnerOnly || !rules.Covers(pattern, node.Name) {
			continue
		}
		_, name, _ := strings.Cut(node.Name, ".")
		userCommand := strings.HasPrefix(name, "command.") && node.Tier == permissions.TierUser
		forEveryone := func(g permissions.Grant) bool { return g == permissions.Grant{Node: g.Node} }
		if known = true; !userCommand && !slices.ContainsFunc(rules.Defaults(node.Name), forEveryone) {
			return false
		}
	}
	return known
}
