package pm

import (
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/usher-bot/usher/builtin/internal/target"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

// namedGroup is the first argument of a command about a group that exists.
type namedGroup struct {
	Name groupName `arg:"name" help:"The group"`
}

func (namedGroup) completers(with completion) completers { return completers{"name": with.groups} }

type groupFlags struct {
	Priority *int    `arg:"priority,flag" help:"Among a member's groups, the highest wins"`
	Display  *string `arg:"display,flag" help:"A longer name to show, in quotes if it has spaces"`
	changeFlags
}

func (f groupFlags) edit(group *permissions.Group) {
	if f.Priority != nil {
		group.Priority = *f.Priority
	}
	if f.Display != nil {
		group.Display = *f.Display
	}
}

type createGroupArgs struct {
	Name groupName `arg:"name" help:"One word"`
	groupFlags
}

func createGroup(c *call, a createGroupArgs) error {
	if err := a.Name.checkNew(); err != nil {
		return err
	}
	group := permissions.Group{Name: string(a.Name)}
	a.edit(&group)
	return c.apply(change{
		Change: permissions.CreateGroup(group),
		dryRun: a.DryRun,
		next:   c.T("%s adds a member.\nRules name it as %s.", c.hint("pm group add "+group.Name+" <who>"), framework.Code("group:"+group.Name)),
	})
}

type setGroupArgs struct {
	namedGroup
	groupFlags
}

func setGroup(c *call, a setGroupArgs) error {
	if a.Priority == nil && a.Display == nil {
		return framework.UserErrorf("Say what to change: `--priority N` or `--display TEXT`.")
	}
	return c.apply(change{Change: permissions.EditGroup(string(a.Name), a.edit), dryRun: a.DryRun})
}

type renameGroupArgs struct {
	namedGroup
	NewName groupName `arg:"new-name" help:"One word"`
	changeFlags
}

func renameGroup(c *call, a renameGroupArgs) error {
	if err := a.NewName.checkNew(); err != nil {
		return err
	}
	from, to := framework.Code(string(a.Name)), framework.Code(string(a.NewName))
	summary := c.T("Renamed group %s to %s.", from, to)
	if a.DryRun {
		summary = c.T("Would rename group %s to %s.", from, to)
	}
	return c.apply(change{Change: permissions.RenameGroup(string(a.Name), string(a.NewName)), dryRun: a.DryRun, summary: summary})
}

type deleteGroupArgs struct {
	namedGroup
	changeFlags
}

func deleteGroup(c *call, a deleteGroupArgs) error {
	return c.apply(change{Change: permissions.DeleteGroup(string(a.Name)), dryRun: a.DryRun})
}

// membership names a group and one of its members.
type membership struct {
	namedGroup
	Who string `arg:"who" help:"A user, a role or group:NAME"`
}

func (membership) completers(with completion) completers {
	return completers{"name": with.groups, "who": with.members}
}

type addMemberArgs struct {
	membership
	For *time.Duration `arg:"for,flag" min:"1s" help:"How long the membership lasts, such as 7d"`
	changeFlags
}

func addMember(c *call, a addMemberArgs) error {
	who, err := c.target.FindSubject(a.Who)
	if err != nil {
		return err
	}
	return c.apply(change{
		Change: permissions.AddMember(permissions.Member{Group: string(a.Name), Subject: who, Until: c.after(a.For)}),
		dryRun: a.DryRun,
		ifNone: c.T("Nothing to change: %s is already in the group.", c.target.Name(who)),
	})
}

type removeMemberArgs struct {
	membership
	changeFlags
}

func removeMember(c *call, a removeMemberArgs) error {
	who, err := c.target.FindSubject(a.Who)
	if err != nil {
		return err
	}
	return c.apply(change{Change: permissions.RemoveMember(string(a.Name), who), dryRun: a.DryRun})
}

type listGroupsArgs struct {
	paging
	scopeFlags
}

func listGroups(c *call, _ listGroupsArgs) (framework.List, error) {
	groups, err := c.manager.Groups(c, c.target.Scope)
	if err != nil {
		return framework.List{}, err
	}
	lines := make([]string, len(groups))
	for i, group := range groups {
		members, err := c.manager.Members(c, c.target.Scope, group.Name)
		if err != nil {
			return framework.List{}, err
		}
		lines[i] = c.T("%s: %s", c.groupText(group), c.memberCount(group, members))
	}
	return c.pages(c.T("**%s**, highest first", c.groupCount(len(groups))), lines), nil
}

func (c *call) memberCount(group permissions.Group, members []permissions.Member) string {
	switch group.Name {
	case permissions.EveryoneGroup:
		return c.T("all members")
	case permissions.AdminGroup:
		return c.N("%d member beside the server's own admins", "%d members beside the server's own admins", len(members), len(members))
	}
	return c.N("%d member", "%d members", len(members), len(members))
}

type viewGroupArgs struct {
	namedGroup
	paging
	scopeFlags
}

func viewGroup(c *call, a viewGroupArgs) (list framework.List, err error) {
	group, err := c.manager.Group(c, c.target.Scope, string(a.Name))
	if err != nil {
		return list, err
	}
	rules, err := c.manager.GroupRules(c, c.target.Scope, group.Name)
	if err != nil {
		return list, err
	}
	members, err := c.manager.Members(c, c.target.Scope, group.Name)
	lines := []string{bold(c.ruleCount(len(rules)))}
	for _, rule := range rules {
		lines = append(lines, c.target.Rule(rule))
	}
	lines = append(lines, bold(capital(c.memberCount(group, members))))
	for _, member := range members {
		lines = append(lines, c.target.Ending(c.target.Name(member.Subject), member.Until))
	}
	return c.pages(capital(c.T("group %s", c.groupText(group))), lines), err
}

// groupName is the name of a group, which may also be typed as a rule spells it.
type groupName string

func (n *groupName) checkNew() error {
	if first, _ := utf8.DecodeRuneInString(string(*n)); unicode.Is(unicode.Dash, first) {
		return framework.UserErrorf("%s would pass for a flag. Begin the name with a letter.", framework.Code(string(*n)))
	}
	return nil
}

func (n *groupName) ParseArg(_ *framework.Context, text string) error {
	if isMention(text, "<@") {
		return framework.UserErrorf("Give the group's name first, then the member.")
	}
	if words := strings.Fields(text); len(words) > 1 {
		return framework.UserErrorf("A group's name is one word, such as %s.", framework.Code(strings.ToLower(strings.Join(words, "-"))))
	}
	name, _ := target.CutGroup(strings.ToLower(target.Plain(text)))
	*n = groupName(name)
	return nil
}
